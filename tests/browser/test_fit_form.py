"""The options of a fit, as a new user finds them. No fit runs; the queued options are read."""

import re

from playwright.sync_api import expect

from tests.optimize.test_option_fields import Extended
from tests.pages.samples import measurements, result
from tieline import FitOptions, StudyOptions
from tieline.jobs.kinds.tie_lines import FIT, STUDY
from tieline.store.jobs import list_jobs
from tieline.web.pages import rendering


def open_options(stage, page, data, *folds):
    page.goto(f"{stage.url}/systems/{stage.add_system(data)}")
    for fold in ("Options", *folds):
        page.get_by_text(fold, exact=True).click()


def press_fit(page):
    page.get_by_role("button", name="Fit with these options").click()


def queued_options(stage, page):
    press_fit(page)
    expect(page.locator("#progress")).to_be_visible()
    [fit] = list_jobs(stage.workspace, FIT.name)
    return fit.options


def test_stated_uncertainties_are_offered_as_weights(stage, new_page):
    page, data = new_page(), measurements()
    tick = page.get_by_label("Weight by the stated uncertainties")
    open_options(stage, page, data, "Weights")
    expect(tick).to_have_count(0)
    open_options(stage, page, data.with_stated(None, data.compositions / 100), "Weights")
    tick.check()
    assert queued_options(stage, page)["uncertainty_weights"] is True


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
    page.locator("#fit-form").get_by_label("Solute").select_option("acid")
    press_fit(page)
    expect(page.get_by_role("alert")).to_contain_text("b21/T, Up to: give either a fixed value")
    page.get_by_label("Up to").fill("5")
    press_fit(page)
    expect(page.get_by_role("alert")).to_contain_text("alpha13 must be above 0")
    expect(page.get_by_label("α of water + ketone")).to_be_focused()
    expect(page.locator("#number-note", has_text="must be above 0")).to_be_in_viewport()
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
    inertia = page.get_by_role("textbox", name="w inertia")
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


def show_given(monkeypatch, **context):
    for name, value in context.items():
        monkeypatch.setitem(rendering._templates.globals, name, value)


def sent(page, button):
    """What the form posts. The request is answered here, so no job is queued."""
    page.route("**/api/v1/**", lambda route: route.fulfill(status=202, json={"id": "x"}))
    page.route(re.compile("/x$"), lambda route: route.fulfill(body=""))
    with page.expect_request("**/api/v1/**") as posted:
        page.get_by_role("button", name=button).click()
    return posted.value.post_data_json


def test_a_new_field_has_its_control_on_both_forms(stage, new_page, monkeypatch):
    study = StudyOptions.model_construct(fit=Extended())
    show_given(monkeypatch, default_options=Extended(), default_study=study)
    expected = Extended(extras=["y"], mood="bold", restarts=3, polish=False)

    def choose(page):
        page.get_by_role("group", name="Extra letters").get_by_label("y").check()
        page.get_by_label("Mood").select_option("bold")
        expect(page.get_by_label("Mood")).to_have_accessible_description("How daring the fit is.")
        page.get_by_label("Restarts").fill("3")
        page.get_by_label("Polish").uncheck()

    page = new_page()
    open_options(stage, page, measurements(), "Search")
    choose(page)
    assert Extended(**sent(page, "Fit with these options")) == expected

    page = new_page()
    page.goto(f"{stage.url}/studies")
    page.get_by_text("Settings for all runs").click()
    choose(page)
    assert Extended(**sent(page, "Start the study")["fit"]) == expected


def test_given_options_are_shown_and_sent_again(stage, new_page):
    kept = {
        "model": "uniquac",
        "objective": "one-step",
        "optimizer": "jade",
        "controls": {"p": 0.2},
        "population": 30,
        "finish": "least-squares",
        "bounds": (0, 9),
        "seed": 0,
        "allow_unsound": True,
        "leave_one_out": True,
        "r": [1, 2, 3],
        "q": [1.5, 2.5, 3.5],
        "fixed": {"b12": 0},
        "tie_line_weights": [1, 0, 2],
        "phase_weights": (1, 3),
        "component_weights": [2, 1, 1],
        "solute_phase": "II",
    }
    given = FitOptions(
        **kept,
        ranges={"tau21": (0, 5)},
        miscible=[("acid", "1")],
        partly_miscible=[(1, 3)],
        solute=2,
    )
    fit = stage.queue_fit(stage.add_system(measurements()), **given.model_dump())
    page = new_page()
    page.goto(f"{stage.url}/fits/{fit}/edit")
    # Other components are fetched for each model, and nothing given may be lost by that.
    for model in ("nrtl", "uniquac"):
        with page.expect_response("**/systems/**"):
            page.get_by_label("Model").select_option(model)
    assert FitOptions(**sent(page, "Fit with these options")) == FitOptions(
        **kept, ranges={"m21": (0, 5)}, miscible=[(1, 2)], partly_miscible=[(1, 3)], solute="acid"
    )


def test_a_given_study_is_shown_and_sent_again(stage, new_page):
    given = StudyOptions(
        compare={"model": ["nrtl", "margules2"], "bounds": [(-5, 5), (0, 9.5)]},
        fit={"optimizer": "jde", "population": 12, "alpha": "fit", "finish": "nelder-mead"},
        repeats=2,
        tolerance=0.05,
    )
    _, second = (stage.add_system(measurements(names)) for names in ("abc", "def"))
    study = STUDY.add(stage.workspace, given, {second: measurements("def")})
    page = new_page()
    page.goto(f"{stage.url}/studies/{study.id}/edit")
    expect(page.locator("#run-count")).to_have_text(re.compile("^8 runs"))
    posted = sent(page, "Start the study")
    assert posted.pop("systems") == [second]
    assert StudyOptions(**posted) == given


def test_a_reopened_form_names_the_options_that_it_cannot_hold(stage, new_page):
    system, page = stage.add_system(measurements()), new_page()
    fit = stage.queue_fit(system, initial=result().parameters)
    page.goto(f"{stage.url}/fits/{fit}/edit")
    expect(page.locator("#fit-form")).to_contain_text("this one searches afresh")
    given = StudyOptions(fit={"seed": 3, "alpha": 0.3, "fixed": {"b12": 0}})
    study = STUDY.add(stage.workspace, given, {system: measurements()})
    page.goto(f"{stage.url}/studies/{study.id}/edit")
    expect(page.locator("#study-form .tone-warning code")).to_have_text(["fixed"])
