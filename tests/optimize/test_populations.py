"""The population optimizers, on functions whose minimum is known."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest
import scipy.optimize
import scipy.stats
from scipy.special import kl_div

from tieline.errors import InputError
from tieline.optimize.base import Task
from tieline.optimize.catalogue import METHODS
from tieline.optimize.differential import distinct_others
from tieline.optimize.options import Plan
from tieline.optimize.running import create, finish, run

each_method = pytest.mark.parametrize("method", METHODS)
# Foraging disperses within a short run, and ends with short moves.
BRISK = {"step": 0.05, "shrink": 0.01, "lifetime": 5, "generations": 2}


def sphere(points):
    return ((points - 1) ** 2).sum(axis=1)


def rastrigin(points):
    return sphere(points) + 10 * (1 - np.cos(2 * np.pi * points)).sum(axis=1)


def rosenbrock(points):
    return scipy.optimize.rosen(points.T)


def solve(method, function, seed=0, size=40, steps=150, variables=2, contest=None, stagnation=None):
    task = Task(function, np.array([[-5.0] * variables, [4.0] * variables]), contest)
    plan = Plan(method, size, steps, stagnation, BRISK if "bfo" in method else {})
    return run(create(task, plan, np.random.default_rng(seed)))


@each_method
@pytest.mark.parametrize("function", [sphere, rastrigin, rosenbrock])
def test_the_global_minimum_is_found(method, function):
    optimizer = solve(method, function, size=200)
    np.testing.assert_allclose(optimizer.best_point, [1, 1], atol=0.05)
    assert optimizer.best_value == function(optimizer.best_point[None])[0] < 1e-3


@pytest.mark.parametrize("method", ["jde", "jade", "code"])
def test_adaptive_evolution_solves_rastrigin_in_ten_variables(method):
    assert solve(method, rastrigin, steps=600, variables=10).best_value < 1e-6


@pytest.mark.parametrize("function", [sphere, rastrigin, rosenbrock])
def test_rand1_performs_like_scipys_rand1bin(function):
    def theirs(seed):
        return scipy.optimize.differential_evolution(
            lambda columns: function(columns.T),
            [(-5, 4)] * 4,
            strategy="rand1bin",
            maxiter=40,
            popsize=6,
            tol=0,
            mutation=0.5,
            recombination=0.9,
            rng=seed,
            polish=False,
            init="random",
            updating="deferred",
            vectorized=True,
        ).fun

    reference = [theirs(100 + seed) for seed in range(30)]
    ours = [solve("de-rand1", function, seed, 24, 40, 4).best_value for seed in range(30)]
    assert scipy.stats.mannwhitneyu(ours, reference).pvalue > 0.01
    assert 1 / 3 < np.median(ours) / np.median(reference) < 3


@each_method
def test_every_point_is_in_the_box_and_is_counted(method):
    seen = []

    def outward(points):
        seen.extend(points.copy())
        return points[:, 0] - points[:, 1]

    optimizer = solve(method, outward, size=METHODS[method].smallest_population + 1, steps=30)
    assert -5 <= np.min(seen) < np.max(seen) <= 4
    assert optimizer.evaluations == len(seen)
    assert optimizer.best_value == min(x - y for x, y in seen)


@each_method
@pytest.mark.filterwarnings("error")
def test_nan_is_never_the_best(method):
    holed = solve(method, lambda x: np.where(x[:, 0] < 0, np.nan, sphere(x)), steps=30)
    assert holed.best_value < 0.1
    hopeless = solve(method, lambda x: np.full(len(x), np.nan), steps=10)
    finish(hopeless, "quasi-newton")
    assert hopeless.best_value == np.inf


@each_method
def test_a_seed_repeats_a_run_and_another_does_not(method):
    one, again, other = (solve(method, rastrigin, seed, steps=5).points for seed in (1, 1, 2))
    assert np.array_equal(one, again)
    assert not np.array_equal(one, other)


@each_method
def test_a_contest_changes_no_result(method):
    def giving_up(points, to_beat):
        return np.where(rastrigin(points) < to_beat, rastrigin(points), np.inf)

    plain, spared = (solve(method, rastrigin, steps=20, contest=c) for c in (None, giving_up))
    for name in ("points", "values", "best_point", "best_iteration", "evaluations"):
        np.testing.assert_array_equal(getattr(plain, name), getattr(spared, name))


@each_method
def test_stagnation_ends_a_run(method):
    optimizer = solve(method, lambda x: np.floor(sphere(x) * 20), steps=500, stagnation=7)
    assert optimizer.iteration == optimizer.best_iteration + 7


@pytest.mark.parametrize("local", ["nelder-mead", "quasi-newton"])
def test_a_finish_reaches_the_minimum_inside_or_on_a_wall(local):
    for function, minimum in ((rosenbrock, 1), (lambda x: sphere(x - 5), 4)):
        optimizer = solve("pso-c", function, steps=2)
        finish(optimizer, local)
        np.testing.assert_allclose(optimizer.best_point, minimum, atol=1e-4)
        assert optimizer.evaluations > 3 * 40


@pytest.mark.parametrize("local", ["nelder-mead", "quasi-newton"])
def test_a_finish_does_not_stay_on_a_wall_beside_the_minimum(local):
    random = np.random.default_rng(0)
    for _ in range(10):
        minimum = random.uniform([0.97, 0.2, 0.2], [0.995, 0.8, 0.8])
        task = Task(lambda x, at=minimum: sphere(x - at + 1), np.array([[0.0] * 3, [1.0] * 3]))
        optimizer = create(task, Plan("pso-c", 4), random, np.full((4, 3), 0.1))
        finish(optimizer, local)
        np.testing.assert_allclose(optimizer.best_point, minimum, atol=1e-4)


@pytest.mark.parametrize("local", ["nelder-mead", "quasi-newton"])
@pytest.mark.parametrize("trace", [1e-2, 1e-3, 1e-4])
def test_a_finish_leaves_a_wall_for_a_trace_amount(local, trace):
    minimum = np.array([trace, 0.9, 3 * trace])
    task = Task(lambda x: kl_div(x, minimum).sum(axis=1), np.array([[0.0] * 3, [1.0] * 3]))
    optimizer = create(task, Plan("pso-c", 4), np.random.default_rng(0), [[0.0, 1.0, 0.0]] * 4)
    finish(optimizer, local)
    np.testing.assert_allclose(optimizer.best_point, minimum, rtol=0.01)


def test_every_choice_of_partners_is_equally_likely():
    random = np.random.default_rng(0)
    drawn = Counter(
        (trial % 5, *others)
        for trial, others in enumerate(distinct_others(random, 5, 3, 2000).T.tolist())
    )
    assert set(drawn) == set(permutations(range(5), 4))
    assert scipy.stats.chisquare(list(drawn.values())).pvalue > 0.01


@each_method
def test_every_bad_control_is_named(method):
    for name, control in METHODS[method].controls.items():
        for value in [control.low - 0.01, control.high + 1, np.nan] + [2.5] * control.whole:
            with pytest.raises(InputError, match=f"controls: {name} must be a .*number from"):
                Plan(method, controls={name: value})
    with pytest.raises(InputError, match=f"{method} has no 'speed'; it has "):
        Plan(method, controls={"speed": 1})
    with pytest.raises(InputError, match=f"population: {method} needs at least"):
        Plan(method, METHODS[method].smallest_population - 1)


@pytest.mark.parametrize(
    ("method", "controls", "cause"),
    [("pso-cf", {"c1": 2.5}, "above 4"), ("pso-d", {"c1_end": 4.5}, "c2 would turn negative")],
)
def test_controls_that_do_not_go_together(method, controls, cause):
    with pytest.raises(InputError, match=cause):
        Plan(method, controls=controls)
