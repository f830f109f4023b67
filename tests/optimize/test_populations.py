"""The population optimizers, on functions whose minimum is known."""

import numpy as np
import pytest

from tieline.optimize.differential import DifferentialEvolution, distinct_others
from tieline.optimize.swarm import ParticleSwarm

BOUNDS = np.array([[-5.0, -5.0], [5.0, 4.0]])
each_optimizer = pytest.mark.parametrize("kind", [DifferentialEvolution, ParticleSwarm])


def rastrigin(points):
    return ((points - 1) ** 2 + 10 * (1 - np.cos(2 * np.pi * points))).sum(axis=1)


def run(kind, function, seed=0, steps=200):
    random = np.random.default_rng(seed)
    optimizer = kind(function, BOUNDS, random.uniform(*BOUNDS, (40, 2)), random)
    for _ in range(steps):
        optimizer.step()
    return optimizer


@each_optimizer
def test_the_global_minimum_is_found_among_many(kind):
    optimizer = run(kind, rastrigin)
    np.testing.assert_allclose(optimizer.best_point, [1, 1], atol=1e-3)
    assert optimizer.evaluations == 40 * 201


@each_optimizer
def test_no_point_leaves_the_box(kind):
    def outward(points):
        assert ((BOUNDS[0] <= points) & (points <= BOUNDS[1])).all()
        return -points.sum(axis=1)

    assert run(kind, outward).best_value < run(kind, outward, steps=0).best_value


def test_differential_evolution_reaches_a_corner():
    """PSO-C need not: without inertia, it stalls on a slope."""
    optimizer = run(DifferentialEvolution, lambda points: -points.sum(axis=1))
    np.testing.assert_allclose(optimizer.best_point, BOUNDS[1], atol=1e-2)


@each_optimizer
def test_nan_is_never_the_best(kind):
    optimizer = run(kind, lambda points: np.where(points[:, 0] < 0, np.nan, rastrigin(points)))
    np.testing.assert_allclose(optimizer.best_point, [1, 1], atol=1e-3)


@each_optimizer
def test_a_seed_repeats_a_run_and_another_does_not(kind):
    one, again, other = (run(kind, rastrigin, seed, steps=5).points for seed in (1, 1, 2))
    assert np.array_equal(one, again)
    assert not np.array_equal(one, other)


def test_partners_differ_from_each_other_and_from_their_target():
    random = np.random.default_rng(0)
    for size in (4, 5, 30):
        chosen = np.vstack([np.arange(size), distinct_others(random, size, 3)])
        assert all(len(set(column)) == 4 for column in chosen.T)
        assert 0 <= chosen.min() <= chosen.max() < size
