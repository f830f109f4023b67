"""The options of a fit, as a new user finds them. No fit runs; the queued options are read."""

from playwright.sync_api import expect

from tests.pages.samples import measurements
from tieline.store.fits import list_fits


def open_options(stage, page, data, *folds):
    page.goto(f"{stage.url}/systems/{stage.add_system(data)}")
    for fold in ("Options", *folds):
        page.get_by_text(fold, exact=True).click()


def press_fit(page):
    page.get_by_role("button", name="Fit with these options").click()


def queued_options(stage, page):
    press_fit(page)
    expect(page.locator("#progress")).to_be_visible()
    [fit] = list_fits(stage.workspace)
    return fit.options


def test_constraints_pairs_and_weights_survive_a_refusal(stage, new_page, console_errors):
    page = new_page()
    folds = ("Fix or bound parameters", "Pairs known to mix or split", "Weights", "Further checks")
    open_options(stage, page, measurements(), *folds)
    page.get_by_label("Choice of α").select_option("Per pair")
    page.get_by_label("α of water + ketone").fill("3")
    page.get_by_role("button", name="Add a parameter").click()
    page.locator("#constraints select").select_option("a21 + b21/T")
    page.get_by_label("Or from").fill("0")
    page.locator("#pairs").get_by_label("water + acid").select_option("Miscible")
    page.locator("#pairs").get_by_label("water + ketone").select_option("Partly miscible")
    page.get_by_label("Tie line 2").fill("0.5")
    page.get_by_label("Solute").select_option("acid")
    press_fit(page)
    expect(page.get_by_role("alert")).to_contain_text("m21: give either a fixed value or both ends")
    page.get_by_label("Up to").fill("5")
    press_fit(page)
    expect(page.get_by_role("alert")).to_contain_text("alpha13 must be above 0")
    expect(page.get_by_role("alert")).to_be_in_viewport()
    assert "422" in console_errors.pop()

    page.get_by_label("α of water + ketone").fill("0.3")
    assert {
        "fixed": {"alpha13": 0.3},
        "ranges": {"m21": [0, 5]},
        "miscible": [[1, 2]],
        "partly_miscible": [[1, 3]],
        "tie_line_weights": [1, 0.5, 1],
        "phase_weights": None,
        "solute": "acid",
    }.items() <= queued_options(stage, page).items()


def test_uniquac_shows_its_sizes_and_asks_for_an_unknown_compound(stage, new_page):
    page = new_page(viewport={"width": 360, "height": 800})
    open_options(stage, page, measurements(["water", "acetone", "DES"]))
    page.get_by_label("Choice of α").select_option("Fitted")
    page.get_by_label("Model").select_option("UNIQUAC")
    expect(page.get_by_text("What are the missing r and q?")).to_be_visible()
    expect(page.get_by_label("Choice of α")).to_be_hidden()
    page.get_by_label("q of water").fill("1.5")
    press_fit(page)
    expect(page.get_by_label("r of DES")).to_be_focused()
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.get_by_label("r of DES").fill("5")
    page.get_by_label("q of DES").fill("4")
    options = queued_options(stage, page)
    assert (options["r"], options["q"]) == ([0.92, 2.5735, 5], [1.5, 2.336, 4])
    assert options["alpha"] == 0.2


def test_a_blend_renumbers_the_other_options_and_keeps_what_was_entered(stage, new_page):
    page = new_page()
    data = measurements("abcd", [298.15] * 4)
    open_options(stage, page, data, "Pairs known to mix or split", "Weights", "Solvent blend")
    page.get_by_label("Choice of α").select_option("Fitted")
    page.locator("#pairs").get_by_label("a + d").select_option("Partly miscible")
    page.locator("#component-weights").get_by_label("d", exact=True).fill("2")
    page.get_by_role("checkbox", name="b", exact=True).check()
    page.get_by_role("checkbox", name="c", exact=True).check()
    expect(page.locator("#component-weights")).to_contain_text("b + c (50:50 by mole)")
    assert {
        "alpha": "fit",
        "blend": [2, 3],
        "partly_miscible": [[1, 3]],
        "component_weights": [1, 1, 2],
    }.items() <= queued_options(stage, page).items()


def test_a_preset_fills_the_form_and_only_the_chosen_optimizers_controls_count(stage, new_page):
    page = new_page(viewport={"width": 360, "height": 800})
    open_options(stage, page, measurements(), "Search")
    expect(page.get_by_label("Finish")).to_be_hidden()
    page.get_by_label("Optimizer").select_option("JADE")
    expect(page.locator("[name=iterations]")).to_have_attribute("placeholder", "1000")
    page.get_by_role("button", name="GA, as for 20 ionic").click()
    expect(page.locator("[name=objective]")).to_have_value("one-step")
    page.get_by_role("button", name="PSO, Hebboul").click()
    expect(page.get_by_label("Lowest a + b/T")).to_have_value("-15")
    inertia = page.get_by_role("spinbutton", name="w inertia")
    expect(inertia).to_have_value("0.729")
    inertia.fill("0.5")
    page.get_by_label("Optimizer").select_option("jDE")
    page.get_by_label("tau1").fill("0.3")
    page.get_by_label("Optimizer").select_option("PSO-I")
    page.get_by_label("Finish").select_option("nelder-mead")
    page.get_by_label("Stop after idle").fill("50")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert {
        "optimizer": "pso-i",
        "objective": "composition",
        "controls": {"w": 0.5, "c1": 1.494, "c2": 1.494, "neighbourhood": 1},
        "population": 200,
        "bounds": [-15, 15],
        "stagnation": 50,
        "finish": "nelder-mead",
        "allow_unsound": True,
    }.items() <= queued_options(stage, page).items()
