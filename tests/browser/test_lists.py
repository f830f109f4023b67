"""A workspace of 200 systems, as its owner searches, names, corrects, chooses and deletes."""

from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.large_workspace import fill_workspace
from tests.pages import samples
from tieline.intake import read_bytes
from tieline.intake.examples import template
from tieline.store.jobs import list_jobs
from tieline.store.systems import count_systems, list_systems

NAME = "water + acetone + toluene"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(stage, systems, fits):
    data = read_bytes(template(), "a.csv")
    result = samples.result(data).model_dump(mode="json") | {"options": {}}
    fill_workspace(stage.workspace, systems, fits, [(template(), data, result)])


def test_one_system_is_found_among_200_and_then_worked_with(stage, new_page):
    fill(stage, 200, 200)
    page = new_page()
    page.goto(stage.url + "/")
    rows, search = page.locator("#systems .entry"), page.get_by_label("Search your systems")
    expect(rows).to_have_count(20)
    press(page, "Next")
    expect(page.locator(".pager")).to_contain_text("21–40 of 200")
    rows.first.get_by_role("checkbox").check()
    search.press_sequentially("toluene run-57")
    expect(rows).to_contain_text([f"{NAME}, 298.15 K, run-57.csv"])
    expect(rows).to_have_count(1)
    expect(page.get_by_text("1 chosen is not shown above")).to_be_visible()
    assert serious_findings(page) == []

    rows.get_by_role("link", name=NAME).click()
    press(page, "Rename or add a note")
    page.get_by_role("textbox", name="Name").fill(samples.MARKUP_NAME)
    page.get_by_role("textbox", name="Note").fill("the cloudy batch")
    press(page, "Save")
    expect(page.locator("h1")).to_have_text(samples.MARKUP_NAME)

    # The search and the choice survive Back.
    page.go_back()
    expect(search).to_have_value("toluene run-57")
    expect(rows).to_contain_text(["the cloudy batch"])
    rows.get_by_role("checkbox").check()
    page.get_by_role("link", name="Compare models", exact=True).click()
    expect(page.get_by_text("2 chosen are not shown above")).to_be_visible()
    page.get_by_label("Search systems").fill("run-3.csv")
    page.get_by_label("Search systems").press("Enter")
    page.get_by_label("run-3.csv").check()
    page.reload()
    expect(page.locator("#picker")).to_contain_text("3 chosen")
    press(page, "Start the study")
    expect(page.locator("h1")).to_contain_text("Study of")
    (study,) = list_jobs(stage.workspace, "study")
    files = {system.id: system.filename for system in list_systems(stage.workspace)}
    assert {files[each] for each in study.systems} == {"run-3.csv", "run-57.csv", "run-180.csv"}

    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(stage.url + "/?search=run-18")
    press(page, "Choose all")
    page.get_by_role("button", name="Delete…").dblclick()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("Delete 11 systems?")
    expect(dialog).to_contain_text("with its results on 2 other systems")
    assert serious_findings(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    press(page, "Keep them")
    assert count_systems(stage.workspace) == 200
    press(page, "Delete…")
    press(page, "Delete")
    expect(page.get_by_text("Nothing matches “run-18”.")).to_be_visible()
    expect(page.locator(".choice")).to_be_hidden()
    assert count_systems(stage.workspace) == 189


def test_two_fits_are_compared_and_their_data_corrected(stage, new_page):
    fill(stage, 1, 3)
    (system,), page = list_systems(stage.workspace), new_page()
    page.goto(f"{stage.url}/systems/{system.id}")
    compare = page.locator("#fits").get_by_role("link", name="Compare")
    page.get_by_label("Choose Fit 1").check()
    expect(compare).to_be_hidden()
    page.get_by_label("Choose Fit 3").check()
    compare.click()
    expect(page.locator("thead a")).to_contain_text(["Fit 1", "Fit 3"])

    page.go_back()
    press(page, "Edit a copy")
    page.locator("#status [data-action=save]").click()
    expect(page.locator("h1")).to_have_text(f"{NAME} (corrected)")
    page.locator("#correction a").click()
    expect(page.locator("#superseded")).to_be_visible()
    page.go_back()
    press(page, "It is no correction: keep both")
    expect(page.locator("#correction")).to_have_count(0)
    assert [each.corrected_by for each in list_systems(stage.workspace)] == [None, None]
