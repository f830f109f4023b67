"""The map of a ternary must account for everything that the referee's convex hull finds."""

import numpy as np
import pytest

from tests.support import referee
from tieline import ParameterSet
from tieline.equilibrium.diagram import map_diagram
from tieline.equilibrium.flash import Surface
from tieline.models.mixture import mixture_at

# Each has a plait point or three liquids, and an island that only a complete map shows.
WITH_ISLANDS = [
    ("nrtl", [[0, 4.91, -4.61], [1.02, 0, 6.29], [1.21, -2.66, 0]]),
    ("margules3", [[0, -13.159, -25.481], [-4.847, 0, 3.815], [-50, -2.232, 0]]),
]


def parameter_set(model, m):
    values = {"a": m, "b": np.zeros((3, 3)).tolist(), "Q": 31.938, "alpha": [[0.2] * 3] * 3}
    return ParameterSet(components=list("ABC"), model=model, parameters=values)


def random_sets(count):
    random = np.random.default_rng(3)
    for _ in range(count):
        yield parameter_set("nrtl", (random.uniform(-3, 8, (3, 3)) * (1 - np.eye(3))).tolist())


@pytest.mark.parametrize(("model", "m"), WITH_ISLANDS)
def test_an_island_is_found_beside_a_region_with_a_plait_point(model, m):
    diagram = map_diagram(Surface(mixture_at(parameter_set(model, m), 300)))
    assert len(diagram.regions()) == 2


def test_no_fault_that_the_referee_sees_is_missed():
    faulty = 0
    for candidate in random_sets(16):
        gibbs = referee().gibbs_of_mixing("nrtl", candidate.parameters.model_dump(), 300)
        truth = referee().topology(gibbs)
        diagram = map_diagram(Surface(mixture_at(candidate, 300)))
        ours = len(diagram.regions()) > 1 or bool(diagram.three_liquid_regions())
        assert ours == (truth["regions"] > 1 or truth["three_liquids"]), candidate.parameters.a
        faulty += ours
    assert 3 < faulty < 13  # both kinds were tried
