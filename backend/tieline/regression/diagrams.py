"""The model's phase diagrams, in the form that a result stores them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.diagram import PhaseDiagram, whole_diagram
from tieline.equilibrium.pairs import pair_gaps
from tieline.equilibrium.split import ON_EDGE
from tieline.intake.orientation import usual_contrast
from tieline.measurements import Measurements
from tieline.models.mixture import Mixture, mixture_at
from tieline.models.parameters import ParameterSet
from tieline.regression.result import Branch, Diagram, Gap
from tieline.regression.soundness import Judgement
from tieline.regression.trust.records import phase_pair

MOST_DIAGRAMS = 8
CURVE_POINTS = 61


def diagrams(judgement: Judgement, measured: Array) -> list[Diagram]:
    temperatures = sorted(judgement.diagrams)
    picks = np.linspace(0, len(temperatures) - 1, min(len(temperatures), MOST_DIAGRAMS))
    chosen = [temperatures[round(pick)] for pick in picks]
    return [stored_diagram(t, judgement.diagrams[t], measured) for t in chosen]


def diagram_at(parameter_set: ParameterSet, temperature: float, measured: Array) -> Diagram:
    """A ternary's diagram at any temperature."""
    return stored_diagram(
        temperature, whole_diagram(mixture_at(parameter_set, temperature)), measured
    )


def stored_diagram(temperature: float, diagram: PhaseDiagram, measured: Array) -> Diagram:
    branches = [_as_measured(np.where(b < ON_EDGE, 0.0, b), measured) for b in diagram.branches]
    return Diagram(
        T=temperature,
        branches=[Branch(tie_lines=lines.tolist()) for lines in branches],
        plait_points=[point.tolist() for point in diagram.plait_points],
        three_liquids=[triangle.tolist() for triangle in diagram.three_liquid_regions()],
    )


def _as_measured(lines: Array, measured: Array) -> Array:
    """`lines` with their phases in the order of the measured ones."""
    contrast = (lines[:, 0] - lines[:, 1]).mean(axis=0)
    return lines if contrast @ usual_contrast(measured) >= 0 else lines[:, ::-1]


def solubility_curve(parameter_set: ParameterSet, measurements: Measurements) -> list[Gap]:
    if len(parameter_set.components) != 2:
        return []
    return gaps_over_range(partial(mixture_at, parameter_set), measurements)


def gaps_over_range(mixture: Callable[[float], Mixture], measurements: Measurements) -> list[Gap]:
    """Of a binary, between its coldest and hottest data."""
    temperatures, measured = measurements.temperatures, measurements.compositions
    spread = np.linspace(temperatures.min(), temperatures.max(), CURVE_POINTS)
    return [
        Gap(T=temperature, phases=phase_pair(_as_measured(phases[None], measured)[0]))
        for temperature in np.unique(spread).tolist()
        for phases in pair_gaps(mixture(temperature), shallowest=0.0)[0, 1]
    ]
