"""The equilibrium calculator as a user works it, under a path prefix. The test is the worker."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.tabs import navigate
from tests.kinds.running import work
from tests.pages import samples
from tieline.jobs.kinds.equilibrium import EQUILIBRIUM
from tieline.store.jobs import list_jobs


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, group, label):
    return page.get_by_role("group", name=group, exact=True).get_by_label(label, exact=True)


def calculate(stage, page, verdict):
    press(page, "Calculate")
    expect(page.locator("#progress")).to_be_visible()
    job = work(stage.workspace.database, page.url.rpartition("/")[2])
    expect(page.get_by_role("heading", name=verdict)).to_be_visible()
    expect(page.locator("#tangent-plane .legendtext", has_text="Feed")).to_be_visible()
    return EQUILIBRIUM.open(stage.workspace, job).result


def inspect(page):
    assert serious_findings(page) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    expect(page.locator("main img")).to_have_count(0)


def test_a_problem_is_typed_on_a_phone_refused_solved_and_shared(stage, new_page, console_errors):
    page = new_page(viewport={"width": 360, "height": 740})
    page.goto(f"{stage.url}/")
    navigate(page, "Equilibrium")
    page.get_by_label("Model of the mixture").select_option("SRK")
    for number, name in enumerate(("methane", "propane"), 1):
        page.get_by_role("textbox", name=f"Component {number}").fill(name)
        field(page, f"Component {number}", "Feed / mol").fill("1")
    expect(field(page, "propane", "Tc / K")).to_have_value("369.89")
    page.get_by_label("Temperature / K").fill("-20")
    page.get_by_label("Pressure / kPa").fill("3000")
    press(page, "Calculate")
    expect(field(page, "methane (1) + propane (2)", "k1,2")).to_be_focused()
    press(page, "Set the empty pairs to 0")
    press(page, "Calculate")
    expect(page.locator("#problem [role=alert]")).to_contain_text("Temperature / K: give")
    assert "422" in console_errors.pop()

    page.reload()
    expect(page.get_by_label("Pressure / kPa")).to_have_value("3000")
    page.get_by_label("Temperature / K").fill("250")
    inspect(page)
    result = calculate(stage, page, "The feed splits into a vapour and a liquid")
    cells = page.locator("#phases").get_by_role("row", name="methane").get_by_role("cell")
    expect(cells).to_have_text([*(f"{phase.x[0]:.4f}" for phase in result.phases), "0.5000"])
    inspect(page)

    press(page, "Create a share link")
    expect(page.get_by_text("The link is ready.")).to_be_visible()
    reader = new_page()
    reader.goto(page.get_by_label("Share link").input_value())
    expect(reader.locator("#tangent-plane .legendtext", has_text="Phases")).to_be_visible()

    page.get_by_role("link", name="Change and run again").click()
    page.get_by_label("Temperature / K").fill("400")
    assert calculate(stage, page, "The feed is a single").problem.model == result.problem.model
    press(page, "Delete this calculation")
    press(page, "Delete")
    expect(page.locator("#saved").get_by_role("link")).to_have_text(["methane + propane"])
    assert len(list_jobs(stage.workspace, EQUILIBRIUM.name)) == 1


def test_a_slip_stops_the_form_and_marks_the_result_and_the_form_clears(stage, new_page):
    page = new_page()
    page.goto(f"{stage.url}/equilibrium?example=two-liquids")
    tau, anyway = field(page, "carrier (1) + solute (2)", "τ1,2"), page.get_by_label("anyway")
    tau.fill("357")
    press(page, "Calculate")
    expect(anyway).to_be_focused()
    anyway.check()
    tau.fill("443")
    press(page, "Calculate")
    expect(page.locator("#doubts")).to_contain_text("τ is 443 for carrier with solute")
    expect(anyway).not_to_be_checked()
    press(page, "Clear the form")
    expect(page.get_by_role("textbox", name="Component 1")).to_have_value("")
    page.reload()
    press(page, "Bring back what was cleared")
    expect(tau).to_have_value("443")
    anyway.check()
    inspect(page)
    calculate(stage, page, "Check the input")
    expect(page.locator("#parameters").get_by_role("cell", name="443")).to_be_visible()
    inspect(page)


def test_a_file_gets_a_reaction_and_a_fit_opens_the_form(stage, new_page, console_errors):
    names = [samples.MARKUP_NAME, "%{b}", "c", "d"]
    problem = {"components": names, "feed": [1, 1, 0, 1], "model": {"kind": "ideal"}}
    page = new_page()
    page.goto(f"{stage.url}/equilibrium")
    for given, message in ((problem | {"feed": [1]}, "1 entries for 4"), (problem, "now holds")):
        file = {"name": "p.json", "mimeType": "text/plain", "buffer": json.dumps(given).encode()}
        page.set_input_files("[type=file]", file)
        expect(page.locator("#beginnings")).to_contain_text(message)
    assert "422" in console_errors.pop()
    press(page, "Add a reaction")
    expect(field(page, "Reaction 1", names[0])).to_be_focused()
    for label, text in ((names[0], "-1"), (names[1], "-1"), ("c", "1"), ("K", "4")):
        field(page, "Reaction 1", label).fill(text)
    field(page, "Reference components", "c").check()
    inspect(page)
    result = calculate(stage, page, "The reacting mixture is a single liquid")
    assert result.problem.reference_components == [2]
    [phase] = result.phases
    assert phase.x[2] / (phase.x[0] * phase.x[1]) == pytest.approx(4)
    expect(page.locator("#tangent-plane .xtitle")).to_contain_text("<img src=x")
    inspect(page)

    data = samples.measurements()
    page.goto(f"{stage.url}/fits/{stage.add_result(stage.add_system(data), samples.result(data))}")
    page.get_by_role("link", name="Calculate an equilibrium").click()
    expect(page.locator("#model")).to_contain_text("measured at 298.15 K")
