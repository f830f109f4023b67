"""From a result and an article to a held pair and a simulator file."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.tabs import open_tab
from tests.kinds.running import work
from tests.pages import samples
from tieline.intake.examples import EXAMPLES, template
from tieline.intake.reading import read_bytes
from tieline.jobs.kinds.joint import JOINT
from tieline.jobs.kinds.tie_lines import FIT
from tieline.store.pairs import list_pairs, save_pair
from tieline.web.pairs.sources import ArticlePair, from_article


def check_page(page):
    assert serious_findings(page) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def type_an_article(page):
    page.get_by_text("Type a pair from an article").click()
    page.get_by_label("Component 1").fill("water")
    page.get_by_label("Component 2").fill("ethanol")
    page.get_by_label("Unit").select_option("cal/mol")
    for field, text in zip(
        page.locator("[name='values.A']").all(), ("1332,3", "−109.6"), strict=True
    ):
        field.fill(text)
    page.get_by_label("α").fill("0.3")
    page.get_by_label("Holds from").fill("351")
    page.get_by_label("Source").fill(samples.MARKUP_NAME)
    page.get_by_role("button", name="Show as read").click()
    expect(page.locator("#as-read")).to_contain_text("A12 = 1332.3 cal/mol")
    expect(page.locator("#as-read")).to_contain_text("670.437")


def test_from_saving_to_holding_to_an_aspen_file(stage, new_page):
    earlier = samples.measurements(("ethanoic acid", "H2O", "toluene"), (313.15,) * 3)
    fit = stage.add_result(stage.add_system(earlier), samples.result(earlier))
    page = new_page(viewport={"width": 375, "height": 800})
    page.goto(f"{stage.url}/fits/{fit}")
    open_tab(page, "Parameters")
    page.get_by_role("button", name="Save ethanoic acid + H2O").dblclick()
    page.get_by_role("button", name="Save H2O + toluene").click()
    expect(page.locator("#save-pairs .badge:visible")).to_have_count(2)
    check_page(page)

    page.get_by_role("link", name="Your pairs").click()
    page.get_by_role("button", name="Delete H2O + toluene").click()
    page.locator("#confirm-delete").click()
    expect(page.locator("#saved-pairs h2")).to_have_text(["ethanoic acid + H2O"])
    type_an_article(page)
    check_page(page)
    page.get_by_role("button", name="Save this pair").dblclick()
    expect(page.locator("#saved-pairs h2")).to_have_count(2)
    expect(page.locator("#saved-pairs")).to_contain_text(samples.MARKUP_NAME)
    assert len(list_pairs(stage.workspace)) == 2

    example = EXAMPLES["acetic-acid"]
    system = stage.add_system(read_bytes(example.content(), example.filename))
    page.goto(f"{stage.url}/systems/{system}")
    expect(page.locator(".held")).to_contain_text("outside the range of ethanoic acid + H2O")
    page.get_by_label("Hold water + acetic acid").check()
    check_page(page)
    page.get_by_role("button", name="Fit", exact=True).click()
    page.wait_for_url("**/fits/*")
    work(stage.workspace.database, page.url.rsplit("/", 1)[1])
    expect(page.locator("#verdict")).to_be_visible()
    open_tab(page, "Parameters")
    held = page.locator("#unit-1 tbody").first
    expect(held.locator("td")).to_contain_text(["0", "0", "110.5", "101.5", "0.2", "alpha12"])

    page.goto(f"{stage.url}/workspace")
    page.get_by_role("link", name="Open your pairs").click()
    page.get_by_role("link", name="Assemble a file").click()
    page.get_by_label("Components").fill("water\nacetic acid\nethanol")
    page.get_by_role("button", name="Assemble").click()
    expect(page.locator("#gaps")).to_contain_text("acetic acid + ethanol")
    check_page(page)
    page.get_by_role("button", name="Save and use the estimate").click()
    expect(page.locator("#slots h3").last).to_contain_text("Estimate")
    expect(page.locator("#gaps")).to_have_count(0)
    with page.expect_download() as started:
        page.get_by_role("link", name="Aspen Plus").click()
    aspen = Path(started.value.path()).read_text()
    assert "BPVAL C1 C2 0.0 110.5 0.2" in aspen
    assert "BPVAL C2 C1 0.0 101.5 0.2" in aspen
    words = " ".join(aspen.replace("\n;", "").split())
    assert "never judged together" in words
    assert "acetic acid + ethanol: Modified UNIFAC. An estimate" in words

    page.get_by_label("Components").fill("water\nethanol")
    expect(page.locator("#downloads")).to_be_hidden()


def test_a_joint_fit_holds_a_pair_that_no_data_inform_and_saves_its_own(stage, new_page):
    contents = EXAMPLES["acetic-acid"].content(), template()
    systems = [stage.add_system(read_bytes(content, "data.csv")) for content in contents]
    article = ArticlePair(
        components=("toluene", "ethanoic acid"),
        unit="K",
        values={"A": (420.5, 35.5)},
        alpha=0.3,
        temperatures=(290, 300),
        source="An article",
    )
    save_pair(stage.workspace, from_article(article))
    page = new_page(viewport={"width": 375, "height": 800})
    page.goto(f"{stage.url}/joint?with={systems[0]}")
    expect(page.locator("#held")).to_be_hidden()
    page.locator(f"[name='use.{systems[1]}']").check()
    expect(page.locator("#missing")).to_contain_text("acetic acid + toluene")
    page.get_by_label("Hold acetic acid + toluene").check()
    expect(page.locator("#missing")).not_to_contain_text("acetic acid + toluene")
    page.reload()
    expect(page.get_by_label("Hold acetic acid + toluene")).to_be_checked()
    check_page(page)
    page.get_by_role("button", name="Fit", exact=True).click()
    page.wait_for_url("**/joint-fits/*")
    job = work(stage.workspace.database, page.url.rsplit("/", 1)[1])
    values = JOINT.load_result(stage.workspace, job).parameters
    assert (values.b[4][1], values.b[1][4], values.alpha[1][4]) == (420.5, 35.5, 0.3)

    open_tab(page, "Parameters")
    expect(page.get_by_role("button", name="Save MIBK + toluene")).to_have_count(0)
    page.get_by_role("button", name="Save water + toluene").click()
    expect(page.locator("#save-pairs .badge:visible")).to_have_text("Saved")
    check_page(page)
    saved = list_pairs(stage.workspace)[0]
    assert (saved.origin, saved.parameters.b[0][1]) == ("joint", values.b[0][4])


def test_one_of_two_entries_is_chosen_for_a_fit_and_for_a_file(stage, new_page):
    for energy, source in ((100, "First"), (200, "Second")):
        article = ArticlePair(
            components=("acetic acid", "water"),
            model="uniquac",
            r=(2.25, 0.92),
            unit="K",
            values={"A": (energy, 50)},
            temperatures=(290, 300),
            source=source,
        )
        save_pair(stage.workspace, from_article(article))
    system = stage.add_system(read_bytes(EXAMPLES["acetic-acid"].content(), "data.csv"))
    page = new_page()
    page.goto(f"{stage.url}/systems/{system}")
    page.get_by_text("Options", exact=True).click()
    expect(page.locator(".held")).to_be_hidden()
    page.locator("[name=model]").select_option("uniquac")
    page.get_by_label("Source: Second").check()
    page.get_by_label("Source: First").check()
    expect(page.get_by_label("Source: Second")).not_to_be_checked()
    page.get_by_role("button", name="Fit", exact=True).click()
    page.wait_for_url("**/fits/*")
    asked = FIT.listed(stage.workspace)[0].request
    assert (asked.fixed["b21"], asked.r[:2]) == (-100, [0.92, 2.25])

    page.goto(f"{stage.url}/pairs/file")
    page.get_by_role("button", name="Assemble").click()
    expect(page.locator("#refusal")).to_contain_text("has 2 saved pairs")
    page.get_by_label("Entry for acetic acid + water").select_option(index=1)
    with page.expect_download() as started:
        page.get_by_role("link", name="JSON").click()
    assert json.loads(Path(started.value.path()).read_text())["parameters"]["b"][0][1] == -200
    page.go_back()
    expect(page.locator("#refusal")).to_be_visible()
    expect(page.get_by_label("Entry for acetic acid + water")).to_have_value("")
