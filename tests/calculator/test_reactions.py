"""Chemical equilibrium, checked by its definition and by closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.calculator import peers, random_problems
from tests.calculator.support import REACTING, compositions, inputs_of, real_moles, solve
from tieline.calculator.solving import tangent_surface


def ideal(feed, *reactions):
    names = list("ABCDE"[: len(feed)])
    problem = {"components": names, "feed": feed, "feed_kind": "real", "model": {"kind": "ideal"}}
    return problem | {"reactions": list(reactions)}


@pytest.mark.parametrize("ln_k", [-150, -40, -3, 0, 3, 40, 150])
@pytest.mark.parametrize("feed", [[1, 1, 0, 0], [0, 0, 1, 1]])
def test_an_exchange_has_its_closed_form_from_either_side_whatever_k_is(ln_k, feed):
    result = solve(ideal(feed, {"nu": [-1, -1, 1, 1], "lnK": {"a": ln_k}}))
    x, root = compositions(result)[0], np.exp(ln_k / 2)
    assert_allclose(x, np.array([1, 1, root, root]) / (2 + 2 * root), rtol=1e-8, atol=1e-15)
    assert np.log(x) @ [-1, -1, 1, 1] == pytest.approx(ln_k, abs=1e-8)


def test_k_follows_the_temperature_and_an_inert_dilutes():
    terms = {"a": 1.5, "b": -900, "c": 0.2, "d": 3e4}
    result = solve(ideal([2, 0, 5], {"nu": [-2, 1, 0], "lnK": terms}) | {"T": 350})
    a, b, _ = compositions(result)[0]
    assert np.log(b / a**2) == pytest.approx(1.5 - 900 / 350 + 0.2 * np.log(350) + 3e4 / 350**2)
    assert_allclose(real_moles(result)[0] @ [[1, 0], [2, 0], [0, 1]], [2, 5])


def test_what_cannot_form_is_exactly_absent():
    reactions = {"nu": [-1, -1, 1, 0], "K": 1e9}, {"nu": [-1, 0, 0, 1], "K": 3}
    result = solve(ideal([1, 0, 0, 0], *reactions))
    assert_allclose(compositions(result), [[0.25, 0, 0, 0.75]], rtol=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_every_phase_meets_every_k_and_the_balances_close(seed):
    random = np.random.default_rng(seed)
    problem = random_problems.reacting(random, random_problems.cubic(random, 5), 1 + seed % 3)
    problem["feed"] = (np.array(problem["feed"]) + 0.01).tolist()
    result = solve(problem)
    nu = np.array([reaction["nu"] for reaction in problem["reactions"]])
    ln_activities = np.array([peers.cubic_ln_activities(problem, x) for x in compositions(result)])
    assert_allclose(ln_activities - ln_activities[0], 0, atol=1e-7)
    assert_allclose(nu @ ln_activities[0], [r["lnK"]["a"] for r in problem["reactions"]], atol=1e-7)
    made = real_moles(result).sum(axis=0) - problem["feed"]
    assert_allclose(made @ np.linalg.pinv(nu) @ nu, made, atol=1e-12)


def test_the_reference_component_does_not_change_the_real_phases():
    esterification = inputs_of("R4")
    expected = solve(esterification)
    # The transformed feeds of acid 0.05, alcohol 0.2 and water 0.75, of which some are negative.
    for reference, feed in enumerate([[0.15, 0.8, 0.05], [-0.15, 0.95, 0.2], [0.8, 0.95, -0.75]]):
        result = solve(esterification | {"feed": feed, "reference_components": [reference]})
        assert_allclose(real_moles(result), real_moles(expected), atol=1e-9)
        assert result.tpdf_min == pytest.approx(expected.tpdf_min, abs=1e-10)
        assert_allclose(sum(p.amount * np.array(p.X) for p in result.phases), feed, atol=1e-12)


def test_a_real_feed_is_the_transformed_one_and_a_reactant_can_be_the_reference():
    expected = solve(REACTING)
    assert expected.n_phases == 2
    real = REACTING | {"feed": [0.35, 0.25, 0.2], "feed_kind": "real"}
    for references in ([], [2], [1]):
        result = solve(real | {"reference_components": references})
        assert_allclose(real_moles(result), real_moles(expected), atol=1e-9)
    assert solve(real | {"reference_components": []}).g_min == pytest.approx(expected.g_min)


def test_the_lowest_distance_is_that_of_the_transformed_surface():
    result = solve(REACTING)
    surface = tangent_surface(result)
    assert (surface.names, surface.transformed) == (["A", "B"], True)
    assert 0 <= surface.distances.min() - result.tpdf_min < 1e-4
    assert_allclose(surface.points[surface.distances.argmin()], result.trial.X, atol=5e-3)
