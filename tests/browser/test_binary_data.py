"""From the start page to the page of a data set that is not tie lines."""

from playwright.sync_api import expect

from tieline.intake.examples import template
from tieline.store.systems import list_systems, load_data_set


def upload(page, stage, content):
    page.goto(f"{stage.url}/")
    page.set_input_files(
        "[type=file]", {"name": "a.csv", "mimeType": "text/csv", "buffer": content}
    )


def test_a_clean_file_opens_its_page_at_once(stage, new_page):
    page = new_page()
    for kind, points in (("vle", 9), ("gamma-infinity", 3), ("excess-enthalpy", 5)):
        upload(page, stage, template(kind))
        expect(page.locator("#diagram .scatterlayer .point")).to_have_count(points)
        link = page.get_by_role("link", name="Use in a joint fit").get_attribute("href")
        assert link.endswith(f"/joint?with={list_systems(stage.workspace)[0].id}")


def test_a_missing_unit_and_names_are_asked_for(stage, new_page):
    page = new_page()
    upload(page, stage, b"T = 323.15 K\nx1,y1,P\n0.1,0.45,150\n0.5,0.66,225\n0.8,0.82,228\n")
    expect(page.locator("#findings")).to_contain_text("the pressure has no unit")
    page.get_by_label("Row 2, column 3").fill("P/mmHg")
    page.get_by_label("Name of component 1").fill("ethanol")
    page.get_by_label("Name of component 2").fill("water")
    expect(page.get_by_role("heading", name="3 vapour-liquid points at 323.15 K")).to_be_visible()
    page.get_by_role("button", name="Save and continue").first.click()
    expect(page.get_by_role("heading", name="Points as read")).to_be_visible()
    data = load_data_set(stage.workspace, list_systems(stage.workspace)[0].id)
    assert (data.names, data.y) == (["ethanol", "water"], [0.45, 0.66, 0.82])
    assert round(data.values[2], 4) == 30.3975
