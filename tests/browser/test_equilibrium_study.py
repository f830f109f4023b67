"""A study on equilibrium problems, from its form to its result. The test is the worker."""

import json
import re

from playwright.sync_api import expect

from tests.browser.test_equilibrium import inspect, press
from tests.kinds.running import work
from tests.kinds.samples import SAMPLES
from tests.pages.samples import MARKUP_NAME


def test_a_file_is_refused_corrected_studied_and_reopened(stage, new_page, console_errors):
    page = new_page(viewport={"width": 360, "height": 740})
    page.goto(f"{stage.url}/studies")
    page.get_by_role("link", name="compared on equilibrium problems").click()

    def add(content):
        file = {"name": "p.json", "mimeType": "text/plain", "buffer": json.dumps(content).encode()}
        with page.expect_file_chooser() as chooser:
            press(page, "Add a problem file")
        chooser.value.set_files(file)

    problem = SAMPLES["equilibrium"](MARKUP_NAME)["problem"]
    add([problem, problem | {"feed": [1]}])
    expect(page.get_by_role("alert")).to_contain_text("p.json: entry 2: feed")
    assert "422" in console_errors.pop()
    add([problem, problem])
    expect(page.locator("[name=problems]:checked")).to_have_count(2)

    press(page, "Use Bonilla-Petriciolet’s design (2010)")
    expect(page.get_by_label("Stop after idle")).to_have_value("never, 25")
    expect(page.get_by_label("pso-di")).to_be_checked()
    for label, value in (("Iterations", "4"), ("Repeats", "2"), ("Controls", "w=0.5")):
        page.get_by_label(label, exact=True).fill(value)
    for finish in ("nelder-mead", "quasi-newton"):
        page.get_by_label(finish).uncheck()
    expect(page.locator("#run-count")).to_have_text(
        "Up to 80 runs: 2 problems × 2 minimisations × 10 variants × 2 repeats"
    )
    inspect(page)
    press(page, "Start the study")
    expect(page.locator("#progress")).to_be_visible()
    work(stage.workspace.database, page.url.rpartition("/")[2])

    expect(page.locator("#verdict")).to_contain_text(re.compile("of 8 runs|No run succeeded"))
    expect(page.get_by_role("heading", name="Over 4 cases")).to_be_visible()
    expect(page.locator("#overall tbody tr")).to_have_count(10)
    page.locator("#cases .plot").first.scroll_into_view_if_needed()
    expect(page.locator("#cases .legendtext", has_text="pso-cf").first).to_be_visible()
    inspect(page)

    page.get_by_role("link", name="Change and run again").click()
    expect(page.locator("[name=problems]:checked")).to_have_count(2)
    expect(page.get_by_label("Controls")).to_have_value("w=0.5")
    expect(page.get_by_label("Stop after idle")).to_have_value("never, 25")
