"""The aim `simulation`, and what a user knows, on tie lines made from modified UNIFAC."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import scipy.optimize
from pydantic import ValidationError
from thermo import unifac

import tieline
from tests.regression import oracle, systems
from tieline.progress import Tracker
from tieline.regression import search, selection
from tieline.regression.blocks import Binary, TieLines
from tieline.regression.problem import Batch, Problem

NAMES, T = ["water", "ethanol", "toluene"], 298.15
GROUPS = [{16: 1}, {1: 1, 2: 1, 14: 1}, {9: 5, 11: 1}]


def true_gammas(x, temperature=T):
    model = unifac.UNIFAC.from_subgroups(
        temperature, list(x), GROUPS, unifac.DOUFSG, unifac.DOUF2IP, version=1
    )
    return np.array(model.gammas())


def true_tie_line(feed, temperature):
    ratio = np.array([1e-2, 0.3, 1e3])
    for _ in range(300):
        share = scipy.optimize.brentq(
            lambda b, k=ratio: feed @ ((k - 1) / (1 + b * (k - 1))), 1e-9, 1 - 1e-9
        )
        first = feed / (1 + share * (ratio - 1))
        ratio = true_gammas(first, temperature) / true_gammas(first * ratio, temperature)
    return first, first * ratio


@cache
def data(temperatures=(T,), names=tuple(NAMES)):
    feeds = [np.array([0.6 * (1 - x), x, 0.4 * (1 - x)]) for x in np.linspace(0.04, 0.24, 6)]
    lines = np.array([true_tie_line(feed, t) for t in temperatures for feed in feeds])
    lines *= 1 + 0.01 * np.random.default_rng(1).normal(size=lines.shape)
    components = tuple(map(tieline.Component, names))
    return tieline.Measurements(components, np.repeat(temperatures, len(feeds)), lines)


@cache
def simulated(model="nrtl"):
    return systems.fit(data(), aim="simulation", model=model)


def binary_gammas(result, i, j, x, temperature=T):
    fractions = np.full(len(result.components), 1e-12)
    fractions[[i, j]] += x, 1 - x
    return np.exp(oracle.ln_gamma(result, temperature, fractions))[[i, j]]


def worst_miss(result):
    """In ln γ∞, over the two miscible pairs."""
    misses = []
    for i, j in [(0, 1), (1, 0), (1, 2), (2, 1)]:
        true = true_gammas(np.eye(3)[j] + 1e-12)[i]
        misses.append(abs(np.log(binary_gammas(result, i, j, 0)[0] / true)))
    return max(misses)


@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
def test_the_binaries_come_out_right_for_little_rmsd(model):
    result, closest = simulated(model), systems.fit(data(), model=model)
    assert (result.aim, closest.aim, closest.prior) == ("simulation", "closest", None)
    assert result.sound
    assert worst_miss(result) < min(np.log(1.6), worst_miss(closest))
    assert result.rmsd < 0.008
    assert result.prior.rmsd <= result.rmsd
    assert "modified UNIFAC" in result.prior.statements[0]
    expected = oracle.calculated(result, data())
    np.testing.assert_allclose(systems.tie_lines_of(result), expected, atol=1e-7)


def test_alpha_is_fitted_within_the_usual_range_unless_it_is_given():
    alphas = np.array(simulated().parameters.alpha)[np.triu_indices(3, 1)]
    assert ((alphas >= 0.2 - 1e-12) & (alphas <= 0.47 + 1e-12)).all()
    assert np.ptp(alphas) > 0.01
    assert not np.any(simulated().parameters.a)
    held = systems.fit(data(), aim="simulation", alpha=0.2, fixed={"b12": 500})
    assert (held.parameters.alpha[1][2], held.parameters.b[0][1]) == (0.2, 500)


def test_neither_threads_nor_the_order_of_components_nor_the_scale_of_weights_matter():
    options = tieline.FitOptions(aim="simulation")
    assert tieline.fit(data(), options, threads=1).parameters == simulated().parameters
    turned = replace(
        data(), components=data().components[::-1], compositions=data().compositions[:, :, ::-1]
    )
    b = np.array(simulated().parameters.b)
    np.testing.assert_allclose(np.flip(tieline.fit(turned, options).parameters.b), b, atol=25)
    heavy = systems.fit(data(), aim="simulation", tie_line_weights=[100] * 6)
    np.testing.assert_allclose(heavy.parameters.b, b, atol=25)


def test_an_unknown_compound_does_not_block_the_fit():
    result = systems.fit(data(names=("water", "ethanol", "our solvent B7")), aim="simulation")
    assert result.sound
    assert any(
        "no estimate" in s and "ethanol + our solvent B7" in s for s in result.prior.statements
    )


def test_the_prior_narrows_the_standard_errors():
    def errors(result):
        return {e.name: e.standard_error or np.inf for e in result.uncertainty.estimates}

    few = replace(
        data(), temperatures=data().temperatures[:4], compositions=data().compositions[:4]
    )
    free, pulled = (
        errors(systems.fit(few, aim=aim, alpha="fit")) for aim in ("closest", "simulation")
    )
    assert np.isfinite(list(pulled.values())).sum() > np.isfinite(list(free.values())).sum()
    assert max(pulled[name] for name in pulled if name.startswith("b")) < 2 * T


def test_two_close_isotherms_predict_a_distant_one():
    result = systems.fit(data((T, T + 6)), aim="simulation")
    distant = tieline.check(data((T + 40,)), result)
    assert distant.sound
    assert distant.rmsd < 0.02
    assert np.abs(result.parameters.b).max() < 4000


def test_the_azeotrope_of_ethanol_and_water_survives_a_fit_at_room_temperature():
    """It boils at 351.3 K with 89.4 mol % ethanol."""
    (azeotrope,) = simulated().binaries[0].azeotropes
    assert pytest.approx(351.3, abs=0.5) == azeotrope.T
    assert 1 - azeotrope.x == pytest.approx(0.894, abs=0.04)


@pytest.mark.parametrize("base", ["nrtl", "uniquac"])
@pytest.mark.parametrize(("model", "alpha"), [("nrtl", "fit"), ("uniquac", 0.2)])
def test_a_study_gives_each_model_the_aims_own_alpha(base, model, alpha):
    study = tieline.StudyOptions(
        fit={"aim": "simulation", "model": base}, compare={"model": [model]}
    )
    assert study.options_of({"model": model}).alpha == alpha


def test_a_population_optimizer_takes_the_aim():
    search = {"optimizer": "jade", "population": 30, "iterations": 60, "finish": "least-squares"}
    result = systems.fit(data(), aim="simulation", **search)
    assert result.objective_rmsd == pytest.approx(simulated().objective_rmsd, rel=0.1)


@pytest.mark.parametrize("aim", ["closest", "simulation"])
def test_a_known_gamma_infinity_outranks_the_estimate(aim):
    result = systems.fit(data(), aim=aim, known_gamma_infinity=[("ethanol", "water", 8.0, 310)])
    assert binary_gammas(result, 1, 0, 0, 310)[0] == pytest.approx(8.0, rel=0.05)
    assert any("You gave γ∞ = 8" in note for note in result.notes)


@pytest.mark.parametrize(("i", "j", "x"), [(2, 0, 2e-5), (0, 2, 0.006)])
def test_a_known_solubility_is_kept(i, j, x):
    result = systems.fit(data(), aim="simulation", known_solubility=[(i + 1, j + 1, x, T)])
    line = oracle.tie_line(result, T, np.array([0.5, 1e-12, 0.5]), [[1, 0, 1e-4], [3e-3, 0, 1]])
    assert line[:, i].min() == pytest.approx(x, rel=0.1)


def test_a_known_azeotrope_is_kept():
    """Ethanol and water boil at 351.3 K; the pure liquids then have 100.6 and 43.9 kPa."""
    result = systems.fit(data(), aim="simulation", known_azeotrope=[(2, 1, 0.894, 351.3)])
    pressures = binary_gammas(result, 1, 0, 0.894, 351.3) * [100.6, 43.9]
    np.testing.assert_allclose(pressures, 101.325, rtol=0.015)


def test_a_value_that_the_model_cannot_hold_is_warned_of():
    twice = [("ethanol", "water", gamma, T) for gamma in (2.0, 20.0)]
    result = systems.fit(data(), known_gamma_infinity=twice)
    assert any(warning.startswith("The fit misses γ∞") for warning in result.warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"aim": "simulation", "model": "margules2"}, "simulation is for nrtl and uniquac"),
        ({"aim": "simulation", "objective": "activity"}, "need composition or distribution"),
        ({"known_gamma_infinity": [(1, 1, 2, 300)]}, "paired with itself"),
        ({"known_gamma_infinity": [(1, 2, 2, 25)]}, "greater than or equal to 150"),
        ({"known_solubility": [(1, 2, 0.1, 300)], "miscible": [(2, 1)]}, "declared miscible"),
        ({"known_azeotrope": [(1, 2, 0.1, 160)]}, "cannot boil at 160 K"),
    ],
)
def test_what_cannot_be_meant_is_refused(options, message):
    with pytest.raises((tieline.InputError, ValidationError), match=message):
        systems.fit(data(), **options)


@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
def test_a_binary_block_has_the_cost_and_slopes_of_its_residuals(model):
    random, truth = np.random.default_rng(3), systems.TRUTHS[model]
    block = Binary(["solvent", "carrier"], [300, 340], np.array([0, 0.4, 1]), knee=np.inf)
    block.wanted[:], block.roots[:] = random.random((2, *block.wanted.shape))
    block.carried[1], block.roots[:, block.ALPHA] = 0.8, 1.0 * (model == "nrtl")
    lines = systems.measurements_of(systems.ternary(model).compositions, np.linspace(290, 330, 6))
    sizes = {"r": truth.parameters.r, "q": truth.parameters.q}
    options = tieline.FitOptions(model=model, alpha="fit" if model == "nrtl" else 0.2, **sizes)

    def residuals(parameters):
        features = [
            [
                *(np.log(binary_gammas(parameters, 2, 0, x, t)) for x in block.fractions),
                systems.interactions(parameters, t)[[2, 0], [0, 2]],
                [(parameters.parameters.alpha or np.zeros((3, 3)))[0][2]],
            ]
            for t in block.temperatures
        ]
        rows = np.array([np.concatenate(row) for row in features])
        return (block.roots * (rows - block.carried * rows[0] - block.wanted)).ravel()

    with Problem([TieLines(lines, np.ones((6, 2, 3)), {})], options, Tracker()) as whole:
        point, decode = whole.encode_parameters(truth), whole.variables.decode
    with Problem([block], options, Tracker(), variables=whole.variables) as problem:
        assert problem.cost_of(point) == pytest.approx((residuals(decode(point)) ** 2).sum())
        slopes = scipy.optimize.approx_fprime(point, lambda p: residuals(decode(p)), 1e-7)
        np.testing.assert_allclose(problem.normal_matrix(point), slopes.T @ slopes, atol=1e-4)


def test_a_search_that_the_prior_leads_astray_starts_again_from_the_closest_fit(monkeypatch):
    whole = search.search

    def astray(problem, *arguments, **keywords):
        """With the prior, every start ends where nothing splits."""
        if problem.options.aim == "closest":
            return whole(problem, *arguments, **keywords)
        return Batch(problem.centre[None], np.ones(1), np.ones(1))

    def stuck(problem, point, *rest):
        is_astray = np.array_equal(point, problem.centre)
        return (
            selection.candidate_at(problem, point) if is_astray else polish(problem, point, *rest)
        )

    polish = selection.polish
    monkeypatch.setattr(search, "search", astray)
    monkeypatch.setattr(selection, "polish", stuck)
    result = systems.fit(data(), aim="simulation")
    assert result.sound
    assert result.rmsd < 0.008
