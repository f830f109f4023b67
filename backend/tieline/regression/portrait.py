"""The model's phase diagrams, in the form that a result stores them."""

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.diagram import PhaseDiagram
from tieline.equilibrium.pairs import pair_gaps
from tieline.models.mixture import mixture_at
from tieline.models.parameters import ParameterSet
from tieline.regression.result import Branch, Diagram, Gap, PhasePair
from tieline.regression.soundness import Verdict

MOST_DIAGRAMS = 8
CURVE_POINTS = 61
DECIMALS = 10


def phase_pair(phases: Array) -> PhasePair:
    return phases[0].tolist(), phases[1].tolist()


def diagrams(verdict: Verdict) -> list[Diagram]:
    temperatures = sorted(verdict.diagrams)
    picks = np.linspace(0, len(temperatures) - 1, min(len(temperatures), MOST_DIAGRAMS))
    chosen = [temperatures[round(pick)] for pick in picks]
    return [_diagram(temperature, verdict.diagrams[temperature]) for temperature in chosen]


def _diagram(temperature: float, diagram: PhaseDiagram) -> Diagram:
    return Diagram(
        T=temperature,
        branches=[Branch(tie_lines=lines.round(DECIMALS).tolist()) for lines in diagram.branches],
        plait_points=[point.tolist() for point in diagram.plait_points],
        three_liquids=[triangle.tolist() for triangle in diagram.three_liquid_regions()],
    )


def solubility_curve(parameter_set: ParameterSet, temperatures: Array) -> list[Gap]:
    if len(parameter_set.components) != 2:
        return []
    spread = np.linspace(temperatures.min(), temperatures.max(), CURVE_POINTS)
    return [
        Gap(T=temperature, phases=phase_pair(phases))
        for temperature in np.unique(spread).tolist()
        for phases in pair_gaps(mixture_at(parameter_set, temperature), shallowest=0.0)[0, 1]
    ]
