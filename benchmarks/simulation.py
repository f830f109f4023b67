"""Tie lines simulated from known parameters."""

from typing import Literal

import numpy as np

import tieline
from tieline.arrays import Array
from tieline.models.parameters import Parameters

Noise = Literal["constant", "growing"]

TEMPERATURE = 298.15
TAU = np.array([[0.0, 1.2, 4.2], [-0.4, 0.0, 0.6], [1.2, -0.3, 0.0]])


def system_of(tau: Array) -> tieline.ParameterSet:
    return tieline.ParameterSet(
        components=["carrier", "solute", "solvent"],
        model="nrtl",
        parameters=Parameters(
            a=np.zeros((3, 3)).tolist(),
            b=(tau * TEMPERATURE).tolist(),
            alpha=np.full((3, 3), 0.2).tolist(),
        ),
    )


TRUTH = system_of(TAU)


def random_system(random: np.random.Generator) -> tuple[tieline.ParameterSet, float]:
    """One with a plait point, and the most solute in a feed whose tie line is half the longest."""
    amounts = np.linspace(0, 0.7, 36)
    while True:
        truth = system_of(TAU + random.uniform(-0.7, 0.7, (3, 3)) * (1 - np.eye(3)))
        lines = [true_phases(feed_with(amount), truth) for amount in amounts]
        lengths = np.array([np.ptp(line, axis=0).max() for line in lines])
        if max(map(len, lines)) == 2 and lengths[0] > 0.7 and lengths[-1] == 0:
            return truth, float(amounts[(lengths < lengths[0] / 2).argmax() - 1])


def feed_with(solute: float) -> Array:
    return np.array([0.6 * (1 - solute), solute, 0.4 * (1 - solute)])


def true_phases(feed: Array, truth: tieline.ParameterSet = TRUTH) -> Array:
    """The carrier's phase, then the solvent's."""
    phases = tieline.flash(truth, feed.tolist(), TEMPERATURE)
    return np.array(sorted((phase.x for phase in phases), reverse=True))


def exact_tie_lines(count: int) -> Array:
    return np.array([true_phases(feed_with(solute)) for solute in np.linspace(0.03, 0.25, count)])


def measured(exact: Array, noise: Noise, random: np.random.Generator) -> tieline.Measurements:
    """Each fraction is off by about 0.002, or by 0.0002 plus 1 % of itself."""
    scatter = 0.002 if noise == "constant" else 0.0002 + 0.01 * exact
    fractions = np.maximum(exact + scatter * random.normal(size=exact.shape), 0)
    components = tuple(map(tieline.Component, TRUTH.components))
    return tieline.Measurements(components, np.full(len(exact), TEMPERATURE), fractions)
