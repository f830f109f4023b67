"""The tabs, figures and downloads of a result, with real results and hostile names."""

import struct

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.tabs import open_tab
from tests.pages import samples
from tests.regression import systems
from tests.report import results
from tests.report.results import HOSTILE_NAMES
from tieline import check
from tieline.jobs.kinds.tie_lines import FIT
from tieline.models.catalogue import R_JOULES
from tieline.store.jobs import share_job


@pytest.fixture
def show(stage, new_page):
    def show(result, shared=False, width=1280):
        fit = stage.add_result(stage.add_system(samples.measurements()), result)
        path = f"shared/{share_job(stage.workspace, FIT.name, fit)}" if shared else f"fits/{fit}"
        page = new_page(viewport={"width": width, "height": 900})
        page.goto(f"{stage.url}/{path}")
        return page

    return show


def inspect(page):
    expect(page.locator(".plot:visible:empty, .panels:visible:empty, [aria-busy]")).to_have_count(0)
    assert serious_findings(page) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    expect(page.locator("main img")).to_have_count(0)


def saved(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value.path().read_bytes()


def set_temperature(card, kelvin):
    card.get_by_label("Temperature / K").fill(str(kelvin))
    card.get_by_label("Temperature / K").press("Enter")


def test_the_diagram_follows_its_controls_and_saves(show, console_errors):
    page = show(results.with_hostile_names(results.ternary()))
    card = page.locator("#diagram")
    corners = card.locator(".annotation-text")
    expect(corners).to_contain_text(["=1+1 (2)", "<img src=x", 'a"b (3)'])
    inspect(page)

    card.get_by_label("Top corner").select_option("3")
    expect(corners).to_contain_text(['a"b (3)', "<img src=x", "=1+1 (2)"])
    card.get_by_label("Basis").select_option("mass")
    card.get_by_label("Shape").select_option("right")
    expect(card.locator(".xtitle")).to_have_text("Mass fraction of=1+1 (2)")

    card.get_by_label("Slide the temperature").press("End")
    expect(card.get_by_label("Temperature / K")).to_have_value("350")
    expect(corners).to_have_text(["Extrapolatedto 350 K"])
    vector = saved(page, card.get_by_role("button", name="as SVG")).decode()
    assert vector.startswith("<svg")
    assert "to 350 K" in vector
    picture = saved(page, card.get_by_role("button", name="as PNG"))
    assert (picture[1:4], *struct.unpack(">I", picture[16:20])) == (b"PNG", 3840)

    set_temperature(card, 25)
    expect(card.get_by_role("alert")).to_contain_text("Temperature / K: give at least")
    assert "422" in console_errors.pop()
    set_temperature(card, 300)
    expect(card.get_by_role("alert")).to_be_hidden()
    expect(corners).to_have_count(0)


def test_a_share_link_on_a_phone_draws_each_tab_only_when_it_is_opened(show):
    result = results.with_hostile_names(results.ternary())
    page = show(result, shared=True, width=360)
    expect(page.locator(".panels figure")).to_have_count(1)

    page.get_by_role("radio", name="Diagram").press("ArrowRight")
    page.locator("#parameters").get_by_text("J/mol", exact=True).click()
    cell = page.locator("#parameters table:visible td").nth(2)
    assert float(cell.inner_text()) == pytest.approx(R_JOULES * result.parameters.b[0][1])
    inspect(page)
    expect(page.locator(".panels figure")).to_have_count(1)

    page.get_by_role("radio", name="Parameters").press("ArrowRight")
    expect(page.locator("#residuals figure")).to_have_count(2)
    page.get_by_role("radio", name="Tie lines").press("ArrowRight")
    expect(page.locator("#boiling figure")).to_have_count(1)
    inspect(page)
    expect(page.locator(".panels figure")).to_have_count(4)

    open_tab(page, "Tie lines")
    page.locator("#residuals").get_by_label("Basis").select_option("mass")
    expect(page.locator("#residuals .xtitle")).to_have_text(["Measured mass fraction", "Tie line"])
    inspect(page)

    open_tab(page, "Distribution")
    expect(page.locator("#coefficient")).to_contain_text("The extract is phase II,")
    page.locator("#coefficient").get_by_label("Solvent").select_option("1")
    expect(page.locator("#coefficient")).to_contain_text("phase I, which is richer in <img")
    inspect(page)

    open_tab(page, "Gibbs energy")
    page.get_by_label("Pair").and_(page.locator("select")).select_option("1")
    expect(page.locator("#pair-energy")).to_contain_text("mixes in all proportions")
    page.locator("[name=tie_line]").select_option("4")
    expect(page.locator("#tie-line-energy figcaption")).to_contain_text("Tie line 4 at 300 K")
    inspect(page)

    open_tab(page, "Empirical lines")
    page.reload()
    captions = page.locator("#empirical figcaption:visible")
    expect(captions).to_contain_text(["Othmer-Tobias", "Hand", "Bachman"])
    expect(page.get_by_text("prove no thermodynamic consistency")).to_be_visible()
    inspect(page)


def test_a_quaternary_turns_and_flattens(show):
    page = show(results.with_hostile_names(results.quaternary()))
    card = page.locator("#diagram")
    expect(card.locator(".legendtext")).to_contain_text(["<img src=x", "=1+1", 'a"b', "50%_&"])
    before = card.locator(".plot").get_attribute("data-figure")
    card.get_by_label("Turn the tetrahedron").press("PageUp")
    expect(card.locator(".plot")).not_to_have_attribute("data-figure", before)
    inspect(page)
    card.get_by_label("Shape").select_option(label="Pseudo-ternary")
    expect(card.locator(".ternary .point")).to_have_count(12)
    expect(card.get_by_label("Turn the tetrahedron")).to_be_hidden()


def test_a_binary_is_extrapolated_and_a_refused_format_explained(show):
    margules = systems.parameter_set([[0, 3], [3, 0]], "margules2")
    page = show(check(systems.binary(), margules))
    set_temperature(page.locator("#diagram"), 400)
    page.get_by_label("Horizontal axis").select_option("2")
    expect(page.locator("#diagram .xtitle")).to_contain_text("solute (2)")
    expect(page.locator("#diagram .legend")).to_contain_text("Extrapolated")

    open_tab(page, "Download")
    expect(page.get_by_role("link", name="Aspen Plus")).to_be_disabled()
    expect(page.locator("#downloads")).to_contain_text("Aspen Plus format holds NRTL or UNIQUAC")
    inspect(page)


def test_the_report_opens_offline_with_all_its_figures(show, new_page, tmp_path):
    page, file = show(results.with_hostile_names(results.ternary())), tmp_path / "report.html"
    open_tab(page, "Download")
    file.write_bytes(saved(page, page.get_by_role("link", name="Report")))
    reader = new_page(offline=True)
    reader.goto(file.as_uri())
    expect(reader.get_by_role("heading", level=1)).to_contain_text(HOSTILE_NAMES[0])
    expect(reader.locator(".plot img")).to_have_count(10)
    assert reader.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True] * 10
    assert serious_findings(reader) == []
