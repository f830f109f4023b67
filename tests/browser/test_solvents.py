"""From a system's roles to a comparison of solvents, as a process engineer goes."""

import csv

from playwright.sync_api import expect

import tieline
from tests.browser.accessibility import serious_findings
from tests.browser.tabs import open_tab
from tests.extraction import samples
from tests.pages.samples import MARKUP_NAME
from tieline.jobs.kinds.tie_lines import FIT
from tieline.measurements import RoleNames
from tieline.report.extraction_tables import comparison_table


def add(stage, result):
    system = stage.add_system(result.measurements())
    return system, stage.add_result(system, result)


def inspect(page):
    assert serious_findings(page) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    expect(page.locator("main img")).to_have_count(0)


def test_roles_are_changed_once_and_followed_everywhere(stage, new_page):
    (_, fit), page = add(stage, samples.light()), new_page()
    page.goto(f"{stage.url}/fits/{fit}")
    open_tab(page, "Distribution")
    page.get_by_role("link", name="Change the system's solute").click()
    expect(page.locator("#roles summary")).to_have_text("MIBK extracts acetic acid from water")
    page.locator("#roles [name=solvent]").select_option("water")
    expect(page.locator("#roles [name=carrier]")).to_have_value("MIBK")
    inspect(page)
    page.get_by_role("button", name="Save roles").dblclick()
    expect(page.locator("#roles summary")).to_have_text("water extracts acetic acid from MIBK")

    assert FIT.load_result(stage.workspace, fit).roles == RoleNames("acetic acid", "MIBK", "water")
    download = page.request.get(f"{stage.url}/api/v1/fits/{fit}/export?format=csv").text()
    assert "Solvent,water" in download
    page.goto(f"{stage.url}/fits/{fit}")
    open_tab(page, "Distribution")
    expect(page.locator("#coefficient figcaption").first).to_contain_text("richer in water")
    page.get_by_role("link", name="Design an extraction").click()
    expect(page.locator("#recovery")).to_be_visible()
    expect(page.locator("[name=solvent1]")).to_have_value("1")


def test_solvents_are_compared_from_a_result(stage, new_page, console_errors):
    results = samples.light(), samples.named(samples.heavy(), MARKUP_NAME, "acetic acid", "H2O")
    (_, fit), _ = (add(stage, result) for result in results)
    page = new_page(viewport={"width": 360, "height": 740})
    page.goto(f"{stage.url}/fits/{fit}")
    open_tab(page, "Distribution")
    page.get_by_role("link", name="Compare solvents").click()
    expect(page.locator("#side-by-side th")).to_have_text(["Solvent", "MIBK", MARKUP_NAME])

    page.get_by_label("Solute in feed").fill("120")
    page.get_by_role("button", name="Compare", exact=True).click()
    expect(page.locator("#solvents-form [role=alert]")).to_contain_text("Solute in feed")
    assert "422" in console_errors.pop()
    page.get_by_label("Solute in feed").fill("20")
    page.get_by_role("button", name="Compare", exact=True).dblclick()
    expect(page.locator("#side-by-side h2")).to_contain_text("20 mass %")
    page.reload()
    expect(page.locator("#side-by-side h2")).to_contain_text("20 mass %")
    expect(page.get_by_label("Solute in feed")).to_have_value("20")

    duty = tieline.Duty(basis="mass", solute_fraction=0.2, feed_flow=1000, flow_unit="kg/h")
    expected = comparison_table(tieline.compare_solvents(results, duty)).rows
    expect(page.locator("#side-by-side td")).to_have_text([c for row in expected for c in row])
    expect(page.locator("#stages .scatterlayer .trace")).to_have_count(4)
    inspect(page)
    with page.expect_download() as saving:
        page.get_by_role("link", name="Download with the stream tables").click()
    rows = [*csv.reader(saving.value.path().read_text("utf-8-sig").splitlines())]
    assert all(row in rows for row in expected)
