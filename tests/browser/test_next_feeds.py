"""What to measure next, on a phone and through a share link."""

from dataclasses import replace

from playwright.sync_api import expect

import tieline
from tests.browser.accessibility import serious_findings
from tests.browser.tabs import open_tab
from tests.pages.samples import MARKUP_NAME
from tieline.intake.examples import template
from tieline.jobs.kinds.tie_lines import FIT
from tieline.store.jobs import share_job


def test_feeds_are_weighed_once_a_molar_mass_is_given(stage, new_page, console_errors, tmp_path):
    (tmp_path / "data.csv").write_bytes(template())
    data = tieline.read(tmp_path / "data.csv")
    data = replace(data, components=(*data.components[:2], tieline.Component(MARKUP_NAME)))
    result = tieline.fit(data)
    fit = stage.add_result(stage.add_system(data), result)
    page = new_page(viewport={"width": 360, "height": 740})
    page.goto(f"{stage.url}/shared/{share_job(stage.workspace, FIT.name, fit)}")
    open_tab(page, "Measure next")
    card = page.locator("#next-feeds")
    expect(card).to_contain_text("the distribution coefficient of acetone should narrow")
    expect(card.get_by_role("row", name="acetone, mole fraction")).to_be_visible()

    def enter(label, text):
        card.get_by_label(label).fill(text)
        card.get_by_label(label).press("Tab")

    enter("Molar mass of", "unknown")
    expect(card.get_by_role("alert")).to_contain_text("neither a number nor a known formula")
    assert "422" in console_errors.pop()
    enter("Molar mass of", "92")
    card.get_by_label("Band to narrow").select_option("Binodal")
    enter("Grams in a feed", "50")
    options = tieline.FeedOptions(goal="binodal", grams=50, molar_masses={MARKUP_NAME: 92})
    grams = [f"{feed.grams[0]:.3f}" for feed in tieline.suggest_feeds(result, options).feeds]
    cells = card.get_by_role("row", name="water / g").get_by_role("cell")
    expect(cells).to_have_text(["water / g", *grams])
    expect(card.locator(".legendtext", has_text="Feed")).to_be_attached()
    expect(page.locator("main img")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert serious_findings(page) == []
