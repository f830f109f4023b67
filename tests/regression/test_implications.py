"""What a result says of its binaries, of other temperatures and of small fractions."""

import json
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq, fsolve
from thermo.nrtl import NRTL_gammas
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

import tieline
from tests.regression import systems
from tieline.cli import main
from tieline.errors import ConvergenceError
from tieline.intake.lookup.substances import ATMOSPHERE, substances_of
from tieline.models.mixture import mixture_at
from tieline.regression.result_building import judged_result
from tieline.regression.soundness import judge
from tieline.regression.trust import outlook
from tieline.regression.trust.boiling import boiling_curve
from tieline.regression.trust.traces import trace_errors
from tieline.report.figures.gallery import draw
from tieline.report.figures.view import View
from tieline.report.implications import implication_tables
from tieline.report.templating import template_environment

T = systems.TEMPERATURE
NAMES = ["water", "ethanol", "ethyl acetate"]
PLAUSIBLE = [[0, 2.3, 4.2], [-0.45, 0, 0.5], [0.1, 0.5, 0]]


def nrtl(names, m, **extra):
    return systems.parameter_set(m, **extra).model_copy(update={"components": names})


def gammas(parameters, x, temperature):
    values = parameters.parameters
    return np.array(NRTL_gammas(list(x), values.at(temperature).tolist(), values.alpha))


def partial_pressures(parameters, substances, x, temperature):
    pure = np.exp([s.vapour.ln_kilopascals(temperature) for s in substances]) / ATMOSPHERE
    return np.array([x, 1 - x]) * gammas(parameters, [x, 1 - x], temperature) * pure


def curve_of(names, m):
    parameters, substances = nrtl(names, m), substances_of([*map(tieline.Component, names)])
    points = [substance.boiling_point for substance in substances]
    curve = boiling_curve(partial(mixture_at, parameters), substances, points)
    return curve, partial(partial_pressures, parameters, substances)


def tie_lines(parameters, feeds, temperatures=(T,)):
    lines = [
        sorted((phase.x for phase in tieline.flash(parameters, feed, t)), reverse=True)
        for t in temperatures
        for feed in feeds
    ]
    components = tuple(map(tieline.Component, parameters.components))
    return tieline.Measurements(components, np.repeat(temperatures, len(feeds)), np.array(lines))


def checked(m, names=NAMES, **options):
    parameters = nrtl(names, m)
    data = tie_lines(parameters, [[0.7 - x, x, 0.3] for x in (0.001, 0.02, 0.04)])
    return judged_result(
        data, parameters, judge(data, parameters, {}), tieline.FitOptions(**options)
    )


@pytest.mark.parametrize(
    ("names", "m", "kinds"),
    [
        (["ethanol", "water"], [[0, -0.5], [2.4, 0]], ["minimum-boiling"]),
        (["acetone", "chloroform"], [[0, -0.4], [-0.5, 0]], ["maximum-boiling"]),
        (["methanol", "water"], [[0, 0.1], [0.5, 0]], []),
        (["water", "ethylene glycol"], [[0, 0.1], [-0.2, 0]], []),
    ],
)
def test_bubble_points_and_azeotropes_of_one_liquid_match_scipy_on_thermo(names, m, kinds):
    curve, pressures = curve_of(names, m)
    for x, y, temperature in zip(curve.x, curve.y, curve.T, strict=True):
        exact = brentq(lambda t, x=x: pressures(x, t).sum() - 1, 280, 500)
        assert temperature == pytest.approx(exact, abs=0.01)
        assert y == pytest.approx(pressures(x, exact)[0], abs=2e-4)
    assert [azeotrope.kind for azeotrope in curve.azeotropes] == kinds
    for found in curve.azeotropes:
        exact = fsolve(lambda v: pressures(*v) / [v[0], 1 - v[0]] - 1, [found.x, found.T])
        assert found.x == pytest.approx(exact[0], abs=0.002)
        assert pytest.approx(exact[1], abs=0.03) == found.T


@pytest.mark.parametrize(
    ("names", "m", "kinds"),
    [
        (["water", "1-butanol"], [[0, 5.0], [-0.5, 0]], ["heterogeneous"]),
        (["water", "toluene"], [[0, 9.0], [5.0, 0]], ["heterogeneous"]),
        (["pentane", "aniline"], [[0, 1.7], [1.7, 0]], []),
    ],
)
def test_two_liquids_boil_where_scipy_finds_three_phases(names, m, kinds):
    curve, pressures = curve_of(names, m)
    (k,) = np.flatnonzero(np.diff(curve.T) == 0)

    def conditions(v):
        one, other = pressures(np.exp(v[0]), v[2]), pressures(1 - np.exp(v[1]), v[2])
        return [*np.log(one / other), one.sum() - 1]

    poor, rich, temperature = fsolve(
        conditions,
        [*-np.log([gammas(nrtl(names, m), np.eye(2)[1 - i], 340)[i] for i in (0, 1)]), 340],
    )
    assert [curve.x[k], 1 - curve.x[k + 1]] == pytest.approx(np.exp([poor, rich]), rel=1e-3)
    assert curve.T[k] == pytest.approx(temperature, abs=0.01)
    assert [azeotrope.kind for azeotrope in curve.azeotropes] == kinds
    for found in curve.azeotropes:
        assert found.x == pytest.approx(pressures(np.exp(poor), temperature)[0], abs=1e-3)


def test_plausible_binaries_have_thermos_figures_and_no_doubt():
    result = checked(PLAUSIBLE)
    assert [binary.doubts for binary in result.binaries] == [[], [], []]
    first, split, _ = result.binaries
    limits = gammas(result, [0, 1, 0], T)[0], gammas(result, [1, 0, 0], T)[1]
    assert first.gamma_infinity == pytest.approx(limits)
    groups = [{16: 1}, {1: 1, 2: 1, 14: 1}]
    oracle = UNIFAC.from_subgroups(T, [1e-12, 1 - 1e-12], groups, DOUFSG, DOUFIP2016, version=1)
    assert first.estimate.gamma_infinity[0] == pytest.approx(oracle.gammas()[0])
    water, ester = split.solubilities
    liquids = np.array([[water, 0, 1 - water], [1 - ester, 0, ester]])
    one, other = (x * gammas(result, x, T) for x in liquids)
    assert one == pytest.approx(other)
    assert (first.solubilities, first.gamma_factors) == (None, None)


def test_a_wrong_binary_is_doubted_unless_the_user_knows_it_to_be_so():
    m = [[0, 1.9, 4.2], [-0.5, 0, -0.8], [0.1, -0.8, 0]]
    wrong = checked(m).binaries[2]
    assert "but modified UNIFAC gives" in wrong.doubts[0]
    assert "maximum-boiling azeotrope" in wrong.doubts[-1]
    one, other = wrong.gamma_infinity
    known = checked(m, known_gamma_infinity=[(2, 3, one, T), (3, 2, other, T)]).binaries[2]
    assert not known.doubts
    assert "what you gave outranks" in known.remarks[0]
    missed = checked(PLAUSIBLE, known_gamma_infinity=[(2, 3, one, T)]).binaries[2]
    assert "The fit misses γ∞" in missed.doubts[0]


def test_a_measured_solubility_outranks_the_estimate_and_a_missed_one_is_a_doubt():
    parameters = nrtl(["water", "toluene"], [[0, 4.0], [3.0, 0]])
    data = tie_lines(parameters, [[0.5, 0.5]])
    (binary,) = tieline.check(data, parameters).binaries
    assert not binary.doubts
    assert "the measured solubility outranks" in binary.remarks[0]
    (binary,) = tieline.check(data, nrtl(data.names, [[0, 7.5], [3.0, 0]])).binaries
    assert "misses the measured solubility of toluene in water" in " ".join(binary.doubts)


@pytest.mark.parametrize(
    ("names", "options", "words"),
    [
        (["water", "acetic acid", "ethyl acetate"], {}, "carboxylic acids form dimers"),
        (["water", "my extract", "ethyl acetate"], {}, "There is no estimate for my extract"),
        (["water", "my extract", "ethyl acetate"], {}, "no vapour pressure is known for my ex"),
        (NAMES, {"aim": "simulation"}, "no independent check"),
    ],
)
def test_remarks_say_what_the_comparison_is_worth(names, options, words):
    first, second, _ = checked(PLAUSIBLE, names, **options).binaries
    assert words in " ".join(first.remarks)
    assert (words in " ".join(second.remarks)) == bool(options)


def test_the_limits_of_gamma_cover_the_truth_and_widen_where_the_data_say_nothing():
    truth = np.array([gammas(systems.TRUTHS["nrtl"], x, T) for x in np.eye(3)])
    for binary, (i, j) in zip(systems.usual_fit().binaries, [(0, 1), (0, 2), (1, 2)], strict=True):
        errors = np.abs(np.log(binary.gamma_infinity / truth[[j, i], [i, j]]))
        assert (errors < np.log(binary.gamma_factors)).all()
    assert max(systems.usual_fit().binaries[1].gamma_factors) < 2  # the pair that was measured
    # With traces of solute only, nothing shows how the others behave in it.
    dilute = tie_lines(
        systems.TRUTHS["nrtl"], [[0.6 - x, x, 0.4] for x in (1e-3, 2e-3, 3e-3, 4e-3)]
    )
    noise = 1e-3 * np.random.default_rng(0).random(dilute.compositions.shape)
    loose = systems.fit(replace(dilute, compositions=dilute.compositions + noise)).binaries[0]
    assert loose.gamma_factors[0] > 10
    assert loose.doubts


def margules(a, b):
    return systems.parameter_set([[0, b / T], [b / T, 0]], "margules2", a=[[0, a], [a, 0]])


@pytest.mark.parametrize(("critical", "side"), [(283.0, "below"), (312.0, "above")])
def test_the_outlook_finds_the_critical_temperature_where_margules_constant_is_2(critical, side):
    b = 0.4 / (1 / T - 1 / critical)
    parameters = margules(2 - b / critical, b)
    found = tieline.check(tie_lines(parameters, [[0.5, 0.5]]), parameters).outlook
    words = f"carrier + solute becomes fully miscible {side} about {critical:.0f} K."
    assert (found.examined, found.changes) == ((275, 325), [words])
    expected = (critical, 325) if side == "below" else (275, critical)
    assert found.steady == pytest.approx(expected, abs=1)


def test_a_gap_that_closes_between_the_measured_temperatures_is_not_steady():
    # m = 1.88 + (T − 300)² / T, which is 2 at about 294.06 and 306.06 K.
    plain = margules(1.88 - 600, 9e4)
    values = plain.parameters.model_copy(update={"f": [[0, 1.0], [1.0, 0]]})
    parameters = plain.model_copy(update={"parameters": values})
    found = tieline.check(tie_lines(parameters, [[0.5, 0.5]], (285, 315)), parameters).outlook
    assert found.steady is None
    assert found.changes == [
        "carrier + solute becomes fully miscible above about 294 K.",
        "carrier + solute splits into two liquids above about 306 K.",
    ]


def test_a_third_liquid_is_announced_where_a_flash_finds_it():
    m = 2.55 * (1 - np.eye(3))
    parameters = systems.parameter_set(m * 3, "margules2", a=-2 * m)
    found = tieline.check(tie_lines(parameters, [[0.5, 0.49, 0.01]]), parameters).outlook
    (words,) = (change for change in found.changes if "third liquid appears below" in change)
    limit = float(words.split()[-2])
    feeds = [[x, x, 1 - 2 * x] for x in np.linspace(0.2, 0.45, 26)]
    most = [max(len(tieline.flash(parameters, z, limit + d)) for z in feeds) for d in (-3, 6)]
    assert most == [3, 2]


def test_a_failed_outlook_says_so_and_claims_nothing(monkeypatch):
    assert checked(PLAUSIBLE).outlook.steady == (275, 325)

    def fail(*_):
        raise ConvergenceError("lost")

    monkeypatch.setattr(outlook, "map_diagram", fail)
    found = checked(PLAUSIBLE).outlook
    assert found.steady == (T, T)
    assert [change.startswith("The calculation failed") for change in found.changes] == [True] * 2


@pytest.mark.parametrize("masses", [None, (18.0, 100.0)])
def test_trace_errors_skip_zeros_and_allow_for_the_last_printed_digit(masses):
    def lines(first, second):
        printed = np.array([[[1 - x, x], [y, 1 - y]] for x, y in zip(first, second, strict=True)])
        moles = printed / (masses or 1)
        return moles / moles.sum(axis=2, keepdims=True)

    components = tuple(map(tieline.Component, "AB", masses or (None, None)))
    measured = lines([0.0001, 0.0002, 0.0, 0.0013], [0.0011, 0.0021, 0.0010, 0.0])
    calculated = lines([0.00014, 0.00016, 0.01, 0.0013], [0.00021, 0.0021, 0.0021, 0.01])
    data = tieline.Measurements(components, np.full(4, T), measured)
    missed, kept = trace_errors(data, calculated)
    assert (kept.component, kept.phase, kept.count, kept.worst_factor) == ("B", "I", 3, 1)
    assert (missed.component, missed.phase, missed.count) == ("A", "II", 3)
    assert (missed.median_factor, missed.worst_factor) == pytest.approx((2, 5), rel=0.01)


@pytest.mark.parametrize(("temperature", "count"), [(300.3, 0), (320.0, 1), (290.0, 1)])
def test_flash_and_extract_say_when_they_extrapolate(temperature, count, tmp_path, capsys):
    result, feed = systems.usual_fit(), [0.5, 0.1, 0.4]
    notes = [f"The fit is to data at 300 K, so {temperature:g} K is an extrapolation."] * count
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        phases = tieline.flash(result, feed, temperature)
        bare = tieline.ParameterSet.model_validate(result.model_dump())
        assert tieline.flash(bare, feed, temperature) == phases
    assert [str(w.message) for w in caught if w.category is tieline.ExtrapolationWarning] == notes
    streams = {"feed": [0.9, 0.1, 0], "solvent": [0, 0, 1], "solvent_ratio": 1, "solute": 2}
    task = tieline.ExtractionTask(temperature=temperature, **streams)
    assert tieline.extract(result, task).notes == notes
    path = tmp_path / "fit.json"
    for lines, expected in ((result.model_dump()["tie_lines"], notes), (["see table 2"], [])):
        path.write_text(json.dumps(bare.model_dump() | {"tie_lines": lines}))
        main(["flash", str(path), "--feed=.5,.1,.4", f"--temperature={temperature}", "--json"])
        printed = capsys.readouterr()
        assert json.loads(printed.out)["notes"] == printed.err.splitlines() == expected


def test_tables_and_figures_show_the_records_and_keep_names_as_text():
    result = checked(PLAUSIBLE, ["water", "<b>mine", "ethyl acetate"])
    old = result.model_copy(update={"binaries": [], "outlook": None, "trace_errors": []})
    template = template_environment().get_template("result/binaries.html")
    page = template.render(result=result)
    assert "&lt;b&gt;mine" in page
    assert "<b>" not in page
    assert (template.render(result=old).strip(), implication_tables(old)) == ("", [])
    (azeotrope,) = result.binaries[1].azeotropes
    assert f"{azeotrope.T:.1f} K" in page
    assert f"{azeotrope.T:.1f} K" in str(implication_tables(result)[0].rows)
    boiling, _ = draw(old, "binaries", View(pair=2))
    assert min(boiling.figure.data[0].y) == pytest.approx(azeotrope.T, abs=0.03)
    (activities,) = draw(result, "binaries", View(pair=1))
    assert np.exp(activities.figure.data[0].y[0]) == pytest.approx(
        result.binaries[0].gamma_infinity[0]
    )
    assert "<b>mine" not in activities.figure.layout.xaxis.title.text
