"""The traced binodal and its plait point, against activities computed elsewhere."""

import numpy as np
import pytest

from tests.regression import oracle
from tests.regression.systems import TEMPERATURE, TRUTHS, parameter_set
from tieline.equilibrium.diagram import map_diagram
from tieline.equilibrium.flash import Surface
from tieline.models.mixture import mixture_at


def diagram_of(parameters):
    return map_diagram(Surface(mixture_at(parameters, TEMPERATURE)))


@pytest.mark.parametrize("model", TRUTHS)
def test_the_binodal_runs_in_equilibrium_from_the_edge_to_the_plait_point(model):
    diagram = diagram_of(TRUTHS[model])
    (branch,), (plait,) = diagram.branches, diagram.plait_points
    for line in branch:
        one, other = (oracle.ln_activity(TRUTHS[model], TEMPERATURE, x) for x in line)
        np.testing.assert_allclose(one, other, atol=1e-7)
    edge, tip = sorted(branch[[0, -1]], key=lambda line: line[0, 1])
    assert edge[:, 1].max() < 1e-15
    np.testing.assert_allclose(tip, [plait, plait])
    assert np.abs(np.diff(branch, axis=0)).max() < 0.05


@pytest.mark.parametrize("model", TRUTHS)
def test_the_plait_point_is_critical(model):
    (plait,), step = diagram_of(TRUTHS[model]).plait_points, 1e-4
    moves = np.array([[1, 0, -1], [0, 1, -1]])

    def slope(x):
        return moves @ oracle.ln_activity(TRUTHS[model], TEMPERATURE, x)

    hessian = [(slope(plait + step * d) - slope(plait - step * d)) / (2 * step) for d in moves]
    values, vectors = np.linalg.eigh(hessian)
    flat = step * vectors[:, 0] @ moves
    third = vectors[:, 0] @ (slope(plait + flat) - 2 * slope(plait) + slope(plait - flat)) / step**2
    assert abs(values[0]) < 1e-4
    assert abs(third) < 1e-3


def test_a_symmetric_mixture_has_its_plait_point_where_theory_says():
    """With only m13 = A, the liquids merge at x1 = x3 = 1/A."""
    diagram = diagram_of(parameter_set([[0, 0, 3], [0, 0, 0], [3, 0, 0]], "margules2"))
    np.testing.assert_allclose(diagram.plait_points, [[1 / 3] * 3], atol=1e-6)


def test_two_partly_miscible_pairs_give_a_band_without_a_plait_point():
    diagram = diagram_of(parameter_set([[0, 0, 3.5], [0, 0, 2.8], [3.5, 2.8, 0]], "margules2"))
    (branch,) = diagram.branches
    assert not diagram.plait_points
    assert {int(line[0].argmin()) for line in branch[[0, -1]]} == {0, 1}
