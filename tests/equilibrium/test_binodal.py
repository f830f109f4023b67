"""The traced binodal and its plait point, against activities computed elsewhere."""

import numpy as np
import pytest

from tests.regression import oracle
from tests.regression.systems import TEMPERATURE, TRUTHS, parameter_set
from tieline.equilibrium.diagram import map_diagram
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.spinodal import spinodal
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


def derivatives(parameters, point, step=1e-4):
    """The lowest second derivative of g, and the third in that direction."""
    moves = np.array([[1, 0, -1], [0, 1, -1]])

    def slope(x):
        return moves @ oracle.ln_activity(parameters, TEMPERATURE, x)

    hessian = [(slope(point + step * d) - slope(point - step * d)) / (2 * step) for d in moves]
    values, vectors = np.linalg.eigh(hessian)
    flat = step * vectors[:, 0] @ moves
    third = vectors[:, 0] @ (slope(point + flat) - 2 * slope(point) + slope(point - flat)) / step**2
    return values[0], third


@pytest.mark.parametrize("model", TRUTHS)
def test_the_plait_point_is_critical(model):
    (plait,) = diagram_of(TRUTHS[model]).plait_points
    lowest, third = derivatives(TRUTHS[model], plait)
    assert abs(lowest) < 1e-4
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


SHAPES = {
    "type 1": (TRUTHS["nrtl"], 1),
    "type 2": (parameter_set([[0, 0.5, 4.2], [0.3, 0, 3.0], [1.5, 1.0, 0]]), 0),
    # Every pair mixes, but one so eagerly that it drives out the third component.
    "island": (parameter_set([[0, -7, 1.2], [-7, 0, 0.6], [1.2, 0.6, 0]], "margules2"), 2),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_type_of_diagram_is_in_equilibrium_and_critical_where_it_closes(shape):
    parameters, plait_count = SHAPES[shape]
    diagram = diagram_of(parameters)
    (branch,) = diagram.branches
    assert len(branch) > 20
    assert (branch.min() > 1e-3) == (shape == "island")
    for line in branch:
        one, other = (oracle.ln_activity(parameters, TEMPERATURE, x) for x in line)
        np.testing.assert_allclose(one, other, atol=1e-7)
    assert len(diagram.plait_points) == plait_count
    for plait in diagram.plait_points:
        lowest, third = derivatives(parameters, plait)
        assert abs(lowest) < 1e-4
        assert abs(third) < 1e-3


@pytest.mark.parametrize("shape", SHAPES)
def test_the_spinodal_has_no_curvature_and_touches_each_plait_point(shape):
    parameters, _ = SHAPES[shape]
    paths = spinodal(mixture_at(parameters, TEMPERATURE))
    assert len(paths) == (2 if shape == "type 2" else 1)
    for path in paths:
        assert np.abs(np.diff(path, axis=0)).max() < 0.03
        assert np.array_equal(path[0], path[-1]) == (shape == "island")
        inner = path[path.min(axis=1) > 0.02][::10]
        assert max(abs(derivatives(parameters, x)[0]) for x in inner) < 1e-3
    for plait in diagram_of(parameters).plait_points:
        assert np.abs(paths[0] - plait).max(axis=1).min() < 0.01
