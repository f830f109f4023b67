"""Tie lines simulated from known parameters."""

from typing import Literal

import numpy as np

import tieline
from tieline.arrays import Array
from tieline.models.parameters import Parameters

Noise = Literal["constant", "growing"]

TEMPERATURE = 298.15
TAU = np.array([[0.0, 1.2, 4.2], [-0.4, 0.0, 0.6], [1.2, -0.3, 0.0]])
TRUTH = tieline.ParameterSet(
    components=["carrier", "solute", "solvent"],
    model="nrtl",
    parameters=Parameters(
        a=np.zeros((3, 3)).tolist(),
        b=(TAU * TEMPERATURE).tolist(),
        alpha=np.full((3, 3), 0.2).tolist(),
    ),
)


def true_phases(feed: Array) -> Array:
    """The carrier's phase, then the solvent's."""
    phases = tieline.flash(TRUTH, feed.tolist(), TEMPERATURE)
    return np.array(sorted((phase.x for phase in phases), reverse=True))


def exact_tie_lines(count: int) -> Array:
    solute = np.linspace(0.03, 0.25, count)
    feeds = np.column_stack([0.6 * (1 - solute), solute, 0.4 * (1 - solute)])
    return np.array([true_phases(feed) for feed in feeds])


def measured(exact: Array, noise: Noise, random: np.random.Generator) -> tieline.Measurements:
    """Each fraction is off by about 0.002, or by 0.0002 plus 1 % of itself."""
    scatter = 0.002 if noise == "constant" else 0.0002 + 0.01 * exact
    fractions = np.maximum(exact + scatter * random.normal(size=exact.shape), 0)
    components = tuple(map(tieline.Component, TRUTH.components))
    return tieline.Measurements(components, np.full(len(exact), TEMPERATURE), fractions)
