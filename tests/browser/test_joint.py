"""From three uploads to a shared joint result and its Aspen file."""

import re

from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.test_jobs import api, press  # noqa: F401
from tests.kinds.joint_data import files
from tests.kinds.running import work

SIDEWAYS = "document.documentElement.scrollWidth > innerWidth"


def finish(stage, page):
    page.wait_for_url(re.compile(r"/joint-fits/\w+$"))
    job = work(stage.workspace.database, page.url.rsplit("/", 1)[1])
    expect(page.locator("#verdict")).to_be_visible()
    return job


def test_three_uploads_become_a_shared_joint_result(stage, api, new_page):  # noqa: F811
    page = new_page()
    for name, content in files().items():
        page.goto(f"{stage.url}/")
        upload = {"name": name, "mimeType": "text/csv", "buffer": content}
        page.locator("main:not([data-loading]) #upload input[type=file]").set_input_files(upload)
        page.wait_for_url(re.compile(r"/systems/\w+$"))
    page.goto(f"{stage.url}/")
    press(page, "Choose all")
    page.get_by_role("link", name="Fit together").click()
    expect(page.locator("#missing")).to_contain_text("acetone + methanol; toluene + methanol")
    match = page.get_by_label("“propanone” is acetone")
    match.uncheck()
    expect(page.locator("#components li")).to_have_count(5)
    match.check()
    expect(page.locator("#components li")).to_have_count(4)

    page.get_by_text("Vapour pressures of acetone and water").click()
    expect(page.locator("#vapour")).to_contain_text("up to 500 kPa")
    page.get_by_label("For a simulator").check()
    page.get_by_text("Options", exact=True).click()
    page.get_by_text("Weights, or only for checking").click()
    page.get_by_label("Weight", exact=True).nth(1).fill("0,5")
    page.keyboard.press("Tab")
    page.wait_for_function("() => JSON.stringify(history.state).includes('0.5')")
    page.reload()
    expect(page.get_by_label("Weight", exact=True).nth(1)).to_have_value("0.5")
    expect(page.get_by_label("Weight", exact=True).nth(1)).to_be_visible()
    assert serious_findings(page) == []
    page.get_by_role("button", name="Fit", exact=True).dblclick()
    job = finish(stage, page)
    [listed] = api.get("/joint-fits").json()
    asked = api.get(f"/joint-fits/{listed['id']}").json()["request"]
    assert (asked["aim"], asked["weights"]) == ("simulation", [1, 0.5, 1])
    assert (asked["distinct"], asked["vapour_pressures"]) == ([], {})
    page.go_back()
    expect(page.locator("#data-sets input:checked")).to_have_count(3)
    expect(page.locator("#components li")).to_have_count(4)
    page.go_forward()

    expect(page.locator("#tab-sets .js-plotly-plot")).to_have_count(3)
    expect(page.locator("#deviations")).to_contain_text("passes the point test")
    assert serious_findings(page) == []
    page.locator("#tabs").get_by_text("Parameters").click()
    expect(page.get_by_role("cell", name="No data, so no parameters")).to_have_count(2)
    press(page, "Run again with estimates")
    page.wait_for_url(lambda url: job not in url)
    finish(stage, page)
    expect(page.locator("#parameters th .badge")).to_have_text(["estimate (modified UNIFAC)"] * 2)

    press(page, "Create a share link")
    expect(page.locator("#share-link")).to_be_visible()
    reader = new_page(viewport={"width": 360, "height": 800})
    reader.goto(page.locator("#share-link").input_value())
    expect(reader.locator("#tab-sets .js-plotly-plot")).to_have_count(3)
    expect(reader.locator("[data-workbench], #estimate, a[href*='/systems/']")).to_have_count(0)
    assert not reader.evaluate(SIDEWAYS)
    reader.locator("#tabs").get_by_text("Download").click()
    with reader.expect_download() as download:
        reader.locator("a[href$='format=aspen']").click()
    aspen = download.value.path().read_text().lower()
    assert all(word in aspen for word in ("nrtl", "toluene", "methanol", "estimate"))

    press(page, "Open the workbench")
    expect(page.locator("h1")).to_have_text("Workbench: water + acetone + toluene")
