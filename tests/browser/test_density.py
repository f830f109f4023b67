"""Densities as a user fits them, under a path prefix. The test is the worker."""

import json
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.browser.tabs import open_tab
from tests.browser.test_equilibrium import field, inspect, press
from tests.density.samples import FAULTS, NEARLY_PURE, measured, result_of
from tests.kinds.running import work
from tests.pages import samples
from tieline.jobs.kinds.density import DENSITY
from tieline.store.jobs import list_jobs


def choose(page, **contents):
    files = [{"name": f"{k}.csv", "mimeType": "text/csv", "buffer": v} for k, v in contents.items()]
    page.set_input_files("[type=file]", files)


def onward(page):
    page.get_by_role("button", name="Continue to the density fit").first.click()


def fit(stage, page):
    press(page, "Fit")
    expect(page.locator("#progress")).to_be_visible()
    job = work(stage.workspace.database, page.url.rpartition("/")[2])
    expect(page.locator("#isotherms .ytitle").last).to_contain_text("Excess volume")
    return DENSITY.open(stage.workspace, job).result


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).click()
    return started.value.path()


def test_a_file_is_refused_corrected_fitted_downloaded_and_shared(stage, new_page, console_errors):
    page = new_page(viewport={"width": 360, "height": 740})
    page.goto(f"{stage.url}/")
    choose(page, mine=measured())
    expect(page.locator("#status")).to_contain_text("12 density points")
    onward(page)
    expect(page.get_by_role("group", name="mine.csv")).to_contain_text("12 points")
    press(page, "Remove mine.csv")
    page.get_by_role("button", name="try an example").click()
    expect(page.locator("#files")).to_contain_text("3 mixtures, 132 points")
    page.get_by_label("Equation").select_option("li")
    field(page, "water", "Tc / K").fill("650")

    for content, message in FAULTS.items():
        choose(page, mine=content)
        expect(page.locator("#reading")).to_contain_text(f"mine.csv: {message}")
        press(page, "Fit")
        expect(page.locator("#options [role=alert]")).to_contain_text(f"mine.csv: {message}")
    assert "422" in console_errors.pop()
    assert list_jobs(stage.workspace, DENSITY.name) == []

    choose(page, mine=measured().replace(b"density/(kg/m3)", b"density"))
    press(page, "Answer mine.csv")
    page.get_by_label("Unit of density").select_option("kg/m3")
    onward(page)
    expect(page.locator("#preview")).to_contain_text("298.15 to 308.15")
    field(page, "water", "Pc / MPa").fill("22064")
    press(page, "Fit")
    expect(field(page, "water", "Pc / MPa")).to_be_focused()
    field(page, "water", "Pc / MPa").clear()
    page.reload()
    expect(field(page, "water", "Tc / K")).to_have_value("650")
    expect(field(page, "water", "Tc / K")).to_have_accessible_description("your own")
    expect(field(page, "water", "Pc / MPa")).to_have_accessible_description("chemicals (HEOS)")
    inspect(page)

    result = fit(stage, page)
    assert (result.model, result.points, result.constants[1].Tc) == ("li", 12, 650)
    assert float(page.inner_text("#aad")) == pytest.approx(result.aad_percent, rel=0.005)
    expect(page.locator("#deviations")).to_contain_text("With the textbook's constants")
    expect(page.locator("#comparison tbody")).to_have_count(5)
    inspect(page)
    assert json.loads(download(page, "JSON").read_bytes()) == result.model_dump(mode="json")
    script = subprocess.run([sys.executable, "-I", download(page, "Python")], capture_output=True)
    assert script.returncode == 0, script.stderr
    reproduced = script.stdout.splitlines()[0].removeprefix(b"AAD in %:")
    assert float(reproduced) == pytest.approx(result.aad_percent)

    press(page, "Create a share link")
    expect(page.get_by_text("The link is ready.")).to_be_visible()
    reader = new_page()
    reader.goto(page.get_by_label("Share link").input_value())
    reader.get_by_label("Fraction of ethanol", exact=True).fill("0.4")
    reader.get_by_label("Temperature / K").fill("298.15")
    press(reader, "Calculate")
    expected = result.mixtures[0].calculated[2]
    expect(reader.locator("#estimate")).to_contain_text(f"{expected:.1f} kg/m³")
    reader.get_by_label("Temperature / K").fill("350")
    expect(reader.locator("#estimate")).to_be_empty()
    press(reader, "Calculate")
    expect(reader.locator("#estimate")).to_contain_text("350 K is outside the data")

    page.get_by_role("link", name="Change and run again").click()
    expect(field(page, "water", "Tc / K")).to_have_value("650")
    page.get_by_label("Compare with").uncheck()
    page.get_by_label("Equation").select_option("network")
    page.get_by_text("Options", exact=True).click()
    page.get_by_label("Optimizer").select_option("ibfo")
    for label, text in (("Population", "8"), ("Iterations", "5"), ("Seed", "7")):
        page.get_by_label(label, exact=True).fill(text)
    page.locator("[name='controls.ibfo.swims']").fill("2")
    page.get_by_label("Finish a search").uncheck()
    network = fit(stage, page)
    options = network.options
    assert (network.data, options.seed, options.controls) == (result.data, 7, {"swims": 2})
    assert (options.population, options.iterations, options.finish) == (8, 5, False)
    shown = float(page.inner_text("#aad"))
    assert shown == pytest.approx(network.validation.test.aad_percent, rel=0.005)


def test_questions_are_answered_for_a_family(stage, new_page):
    content = b"T/K,x %s,x water,rho\n300,0,1,0.997\n300,0.5,0.5,0.9\n300,1,0,0.8\n"
    page = new_page()
    page.goto(f"{stage.url}/density")
    choose(page, a=content % samples.MARKUP_NAME.encode(), b=content % b"ethanol", c=b"junk")
    press(page, "Answer a.csv")
    page.get_by_label("Unit of density").select_option("g/cm3")
    page.get_by_label(f"Molar mass of {samples.MARKUP_NAME}").fill("C3H8O")
    onward(page)
    expect(page.locator("#files")).to_be_visible()
    page.go_back()
    expect(page.get_by_label("Unit of density")).to_have_value("g/cm3")
    inspect(page)
    onward(page)
    press(page, "Answer the other files the same way")
    expect(page.get_by_role("group", name="b.csv")).to_contain_text("3 points")
    press(page, "Remove c.csv")
    expect(page.locator("#preview tbody").first).to_contain_text("800 to 997")
    expect(page.locator("#preview tbody").first).to_contain_text("60.09")
    expect(page.locator("#preview .xtitle")).to_contain_text("<img src=x")
    expect(page.locator("main img")).to_have_count(0)


def test_which_liquid_floats_is_fetched_when_opened(stage, new_page):
    page, asked = new_page(viewport={"width": 360, "height": 740}), []
    page.on("request", lambda request: asked.append(request.url))
    system = stage.add_system(samples.measurements())

    def open_result(solvent):
        result = samples.result(samples.measurements(["water", solvent]))
        lines = result_of(["water", solvent], NEARLY_PURE).tie_lines
        result = result.model_copy(update={"tie_lines": lines})
        asked.clear()
        page.goto(f"{stage.url}/fits/{stage.add_result(system, result)}")
        expect(page.locator("#diagram .xtitle")).to_be_visible()
        assert not [url for url in asked if "figure=floats" in url]
        open_tab(page, "Which floats")

    for solvent, top in (("toluene", "toluene"), ("chloroform", "water")):
        open_result(solvent)
        expect(page.locator("#on-top strong")).to_contain_text(f"richer in {top}")
    open_result("oil")
    page.get_by_label("Density of oil").fill("1200")
    page.get_by_label("Molar mass of oil").fill("300")
    press(page, "Estimate again")
    expect(page.locator("#on-top strong")).to_contain_text("richer in water")
    page.reload()
    expect(page.locator("#density-sources")).to_contain_text(
        "oil, 1200 ± 6 kg/m³ at 298.15 K: given"
    )
    inspect(page)
