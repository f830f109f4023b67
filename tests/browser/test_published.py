"""From an uploaded ternary, through the proposal, to a cited result; and the searches."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.tabs import navigate, open_tab
from tests.published.library import with_sample
from tests.servers import PATIENCE_SECONDS, Server
from tests.support import shared

TIE_LINES = "data/joint/process_ethanol_ethyl-acetate_water/tie-lines.csv"
SIDEWAYS = "document.documentElement.scrollWidth > innerWidth"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    directory = tmp_path_factory.mktemp("published")
    with_sample(directory / "data")
    with Server(directory) as running:
        yield running


def test_an_uploaded_ternary_becomes_a_cited_joint_fit(server, new_page):
    page = new_page()
    page.goto(server.url)
    upload = page.locator("main:not([data-loading]) #upload input[type=file]")
    upload.set_input_files(shared(TIE_LINES))
    page.wait_for_url(re.compile(r"/systems/\w+$"))
    expect(page.locator("#diagram-1 .legend")).to_contain_text("Resa 2006")
    expect(page.locator("#diagram-1 .legend")).not_to_contain_text("Toikka")
    card = page.locator("#published")
    expect(card).to_contain_text("these are your tie lines")
    ticked = card.locator("[type=checkbox]:checked")
    proposed = ticked.count()
    assert 5 <= proposed <= 9
    assert serious_findings(page) == []

    pair = card.get_by_role("group", name="ethanol + water", exact=True)
    pair.locator("li", has_text="for the change with temperature").locator("input").uncheck()
    pair.locator("summary").click()
    pair.locator("li", has_text="Vrbka 2005").locator("input").check()
    pair.get_by_role("link", name="Vrbka 2005").click()
    expect(page.locator("#take")).to_contain_text("doi:10.1016/j.fluid.2005.08.018")
    page.go_back()
    expect(pair.locator("li", has_text="Vrbka 2005").locator("input")).to_be_checked()
    expect(ticked).to_have_count(proposed)
    chosen = ticked.evaluate_all("boxes => boxes.map(box => box.value)")

    card.get_by_role("button", name="More options").click()
    expect(page.get_by_label("For a simulator")).to_be_checked()
    page.go_back()
    expect(ticked).to_have_count(proposed)
    card.get_by_role("button", name="Fit with published data").dblclick()
    expect(page.locator("#verdict")).to_contain_text("Sound fit", timeout=PATIENCE_SECONDS * 1000)
    assert len(server.api.get("/joint-fits").json()) == 1
    assert len(server.api.get("/systems").json()) == proposed + 1

    names = {"name": ["ethanol", "ethyl acetate", "water"]}
    sets = [s for s in server.api.get("/published", params=names).json() if s["id"] in chosen]
    assert len(sets) == proposed
    for each in sets:
        expect(page.locator("#tab-sets")).to_contain_text(each["source"])
    open_tab(page, "Binaries")
    expect(page.locator("#binaries").first).to_contain_text("in the fit")
    open_tab(page, "Download")
    with page.expect_download() as download:
        page.locator("a[href$='format=aspen']").click()
    aspen = download.value.path().read_text()
    assert all(each["doi"] in aspen for each in sets)


def test_a_set_is_found_previewed_and_taken_on_a_phone(server, new_page):
    page = new_page(viewport={"width": 360, "height": 800})
    page.goto(server.url)
    navigate(page, "Published data")
    page.get_by_label("Names, CAS numbers or a DOI").fill("n-heptane, 108-88-3, sulfol")
    page.get_by_label("Kind").select_option("tie lines")
    page.get_by_label("Lowest T / K").fill("70 °C")
    page.get_by_role("button", name="Search").click()
    page.locator("#found .notice").get_by_role("link", name="sulfolane").click()
    expect(page.get_by_label("Lowest T / K")).to_have_value("343.15")
    assert (serious_findings(page), page.evaluate(SIDEWAYS)) == ([], False)
    page.locator("#found li", has_text="10.1021/je700611f").get_by_role("link").first.click()
    expect(page.locator("#diagram .js-plotly-plot")).to_be_visible()
    before = len(server.api.get("/systems").json())
    for _ in range(2):
        page.get_by_role("button", name="Add to your systems").click()
        expect(page.locator("#notes")).to_contain_text("Source: Lin, Tsai, Lin and Yang")
        expect(page.locator("#published")).to_contain_text("these are your tie lines")
        assert not page.evaluate(SIDEWAYS)
        page.go_back()
    assert len(server.api.get("/systems").json()) == before + 1

    page.goto(f"{server.url}/published?search=water")
    page.get_by_label("Search these data sets").fill("j.fluid.2018.02.003 tie")
    expect(page.locator("#found li")).to_have_count(5)

    page.goto(f"{server.url}/published")
    page.get_by_role("link", name="find a solvent").click()
    page.get_by_label("Solute").fill("toluene")
    page.get_by_label("Carrier").fill("heptane")
    page.keyboard.press("Enter")
    expect(page.get_by_role("rowheader", name="sulfolane")).to_be_visible()
    assert (serious_findings(page), page.evaluate(SIDEWAYS)) == ([], False)
