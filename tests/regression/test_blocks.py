"""A fit is a sum of blocks, which share a variable wherever they share a pair of substances."""

from dataclasses import replace

import numpy as np
import pytest

import tieline
from tests.regression import limit_rows, oracle, systems
from tieline.models.parameters import restricted
from tieline.progress import Tracker
from tieline.regression.blocks import TieLines
from tieline.regression.problem import Problem
from tieline.regression.search import best_fits

TRUTH = systems.parameter_set(
    [[0, 1.2, 4.2, 3.5], [-0.4, 0, 0.6, 0.3], [1.2, -0.3, 0, 0], [1.5, 0.2, 0, 0]]
)


def block(names, solutes=(0.03, 0.08, 0.13, 0.18, 0.22)):
    """Exact tie lines of carrier, solute and one solvent, with the components in this order."""
    usual = sorted(names, key=systems.NAMES.index)
    guess, lines = [[0.95, 0.03, 0.02], [0.05, 0.03, 0.92]], []
    for solute in solutes:
        feed = np.array([0.6 * (1 - solute), solute, 0.4 * (1 - solute)])
        guess = oracle.tie_line(restricted(TRUTH, usual), systems.TEMPERATURE, feed, guess)
        lines.append(guess[:, [usual.index(name) for name in names]])
    data = replace(systems.measurements_of(lines), components=tuple(map(tieline.Component, names)))
    return TieLines(data, np.ones(data.compositions.shape), {})


def family():
    return [block(["carrier", "solute", "solvent"]), block(["cosolvent", "carrier", "solute"])]


def test_the_objective_is_the_sum_over_the_blocks():
    with Problem(family(), tieline.FitOptions(), Tracker()) as problem:
        point = problem.encode_parameters(TRUTH) + np.random.default_rng(0).normal(0, 0.05, 12)
        moved, expected = problem.variables.decode(point), 0.0
        for each in problem.blocks:
            lines = oracle.calculated(restricted(moved, each.names), each.measurements)
            expected += ((lines - each.measurements.compositions) ** 2).sum()
        assert problem.cost_of(point) == pytest.approx(expected, rel=1e-7)


def test_a_blocks_limits_have_their_slopes_in_its_own_variables():
    blocks, options = family(), tieline.FitOptions()
    with Problem(blocks, options, Tracker()) as whole:
        point = whole.encode_parameters(TRUTH) / 4  # nothing splits, so every tie line has a limit
        rows, parameters = limit_rows.limits_at(whole, point), whole.variables.decode(point)
        pairs = [(v.first, v.second) for v in whole.variables.free]
    expected = []
    for each in blocks:
        with Problem([each], options, Tracker()) as alone:
            own = alone.encode_parameters(restricted(parameters, each.names))
            columns = [*(pairs.index((v.first, v.second)) for v in alone.variables.free), -1]
            for row in limit_rows.limits_at(alone, own):
                expected.append(np.zeros(rows.shape[1]))
                expected[-1][columns] = row
    assert len(expected) >= 10
    np.testing.assert_allclose(rows, expected, atol=1e-10)


def test_one_search_finds_the_parameters_of_two_systems_that_share_a_pair():
    with Problem(family(), tieline.FitOptions(), Tracker()) as problem:
        best = best_fits(problem)[0]
    assert best.sound
    assert max(each.rmsd for each in best.judgements) < 1e-5
    found, true = (systems.interactions(each)[:2] for each in (best.parameter_set, TRUTH))
    np.testing.assert_allclose(found, true, atol=0.02)
