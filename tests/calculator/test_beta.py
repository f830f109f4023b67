"""The paper's formulation in β variables."""

from typing import get_args

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.calculator import random_problems
from tests.calculator.support import REACTING, compositions, inputs_of, published, solve
from tieline.calculator.beta import GibbsEnergy, TangentPlaneDistance, objectives_of
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.system import PhaseSystem, find_minima
from tieline.optimize.catalogue import PopulationMethod


def objectives(problem):
    system = PhaseSystem(EquilibriumProblem.model_validate(problem))
    minima = find_minima(system)
    return TangentPlaneDistance(system, minima), GibbsEnergy(system, minima)


@pytest.mark.parametrize("name", ["NR3", "R1", "R4", "R5", "R6", "TES4a", "HB6.2.5"])
def test_the_known_phases_in_beta_variables_give_the_known_minima(name):
    distance, energy = objectives(inputs_of(name))
    expected, feed = published()[name]["expected"], np.array(published()[name]["feed"])
    trial = expected["trial"].get("X", expected["trial"]["x"]) / feed
    assert distance.values(trial[None] / trial.max()) == pytest.approx(expected["tpdf_min"])
    moles = np.array([p["amount"] * np.array(p.get("X", p["x"])) for p in expected["phases"]])
    left = np.cumsum(moles[::-1], axis=0)[::-1]
    assert energy.values((moles / left)[:-1].reshape(1, -1)) == pytest.approx(expected["g_min"])


@pytest.mark.parametrize("name", ["NR1", "NR4", "R2", "R9", "TES4b"])
def test_no_point_of_the_box_or_its_corners_is_below_the_minimum(name):
    for objective in objectives(inputs_of(name)):
        betas = np.random.default_rng(0).uniform(-0.3, 1.3, (400, objective.task.bounds.shape[1]))
        assert objective.values(betas.clip(0, 1)).min() > objective.lowest - 1e-12


@pytest.mark.parametrize("name", ["NR5", "NR6", "NR9", "TES1a"])
def test_the_trivial_solution_never_succeeds_however_shallow_the_minimum(name):
    for objective in objectives(inputs_of(name)):
        trivial = objective.values(np.full((1, objective.task.bounds.shape[1]), 0.4))[0]
        assert trivial == pytest.approx(objective.trivial, abs=1e-12)
        assert objective.lowest < objective.target < trivial


@pytest.mark.parametrize("optimizer", get_args(PopulationMethod))
def test_every_optimizer_solves_a_reacting_split_with_a_finish(optimizer):
    result = solve(
        REACTING, optimizer=optimizer, population=40, iterations=15, finish="nelder-mead"
    )
    assert result.shortfall.success
    assert_allclose(compositions(result), compositions(solve(REACTING)), atol=1e-4)


def test_a_search_that_misses_says_so_and_keeps_the_true_verdict():
    result = solve(inputs_of("NR5"), optimizer="pso-c", iterations=3)
    assert not result.stable
    assert not result.shortfall.success
    assert "Do not rely on these phases" in result.notes[0]


def test_a_stable_feed_stays_one_phase():
    result = solve(REACTING | {"feed": [0.99, 0.01]}, optimizer="pso-c", finish="quasi-newton")
    assert (result.stable, result.n_phases, result.shortfall.success) == (True, 1, True)


def test_a_negative_transformed_feed_is_searched_in_real_moles():
    problem = inputs_of("R4") | {"feed": [0.8, 0.95, -0.75], "reference_components": [2]}
    result = solve(
        problem, optimizer="de-rand1", population=60, iterations=300, finish="quasi-newton"
    )
    assert result.shortfall.success
    assert_allclose(compositions(result), compositions(solve(problem)), atol=2e-3)


@pytest.mark.parametrize("seed", range(12))
def test_reacting_minima_are_within_reach_and_nothing_lies_below_them(seed):
    """Fed without products, so that transformed amounts cancel in the feed."""
    random = np.random.default_rng(seed)
    a = random_problems.symmetric(random.uniform(0, 4, (5, 5)))
    problem = {
        "components": list("ABCDE"),
        "feed": [*random.uniform(0.2, 1, 2), random.choice([0, 1e-7]), 0, random.choice([0, 0.5])],
        "feed_kind": "real",
        "model": {"kind": "Margules", "A": a.tolist()},
        "reactions": [{"nu": [-1, -random.choice([1, 2]), 1, 1, 0], "K": random.uniform(0.1, 20)}],
    }
    system = PhaseSystem(EquilibriumProblem.model_validate(problem))
    for objective in objectives_of(system, find_minima(system)):
        assert objective.is_reachable
        betas = random.uniform(-0.2, 1.2, (300, objective.task.bounds.shape[1])).clip(0, 1)
        assert objective.values(betas).min() > objective.lowest - 1e-9
