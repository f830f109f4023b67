"""The objective and the soundness limits of one set of variables, with their slopes."""

import math
from typing import NamedTuple

from tieline.arrays import Array, Indices
from tieline.compiled import cube, inner, matrix, vector
from tieline.equilibrium.lattice import Lattice, fill_gibbs
from tieline.equilibrium.split import SPLIT, TRACE, split
from tieline.models.mixture import Mixture, prepare
from tieline.models.table import LAYERS
from tieline.regression.kernels.curvature_limits import keep_phases_firm
from tieline.regression.kernels.diagram_limits import guard_diagram
from tieline.regression.kernels.limits import Limits
from tieline.regression.kernels.objectives import (
    BELOW_DETECTION,
    DISTRIBUTION,
    composition_terms,
    measured_terms,
)
from tieline.regression.kernels.pair_limits import DEEPEST_GAP, guard_pair
from tieline.regression.kernels.sensitivity import RESPONSE_LAYERS, Isotherm, respond
from tieline.regression.kernels.tie_line_limits import (
    demand_split,
    keep_inside,
    keep_rival_out,
    rival_clearance,
)

# How much of soundness is guarded: nothing; the measured tie lines and the binaries; everything.
UNGUARDED, TIE_LINES, DIAGRAM = range(3)


class Coefficients(NamedTuple):
    """At temperature t, the table is `base[t]` plus the variables, as `Isotherm` describes."""

    kind: int
    base: Array
    targets: Indices
    loads: Array


class Observations(NamedTuple):
    """Tie lines `starts[t]` up to `starts[t + 1]` share temperature t."""

    measured: Array
    weights: Array
    starts: Indices


class Guard(NamedTuple):
    """`watched[t]` is 1 where the pairs and the diagram are guarded, besides the tie lines."""

    level: int
    lattice: Lattice
    edge: Array
    declared: Indices
    watched: Indices
    cusp_margin: float


@inner
def evaluate(
    coefficients: Coefficients,
    data: Observations,
    guard: Guard,
    objective: int,
    variables: Array,
    ceiling: float,
    ln_ratios: Array,
    normal: Array,
    limits: Limits,
) -> float:
    """The objective; infinite once it passes `ceiling`. Slopes are skipped if `normal` is empty.

    `ln_ratios[k]` starts each flash (NaN: from the measurement) and receives its answer.
    """
    size, count, cost = data.measured.shape[2], normal.shape[1], 0.0
    mixture = Mixture(coefficients.kind, cube(LAYERS, size, size))
    response, energies = cube(RESPONSE_LAYERS, count, size), matrix(2, len(guard.lattice.points))
    phases, anchor, rival, allowed = matrix(2, size), matrix(2, size), vector(size), vector(3)
    limits.used[0] = 0
    for v in range(len(normal)):
        for u in range(count):
            normal[v, u] = 0.0

    for t in range(len(coefficients.base)):
        _fill_table(coefficients, t, variables, mixture)
        isotherm = Isotherm(mixture, coefficients.targets, coefficients.loads[t][:count])
        if guard.level > UNGUARDED:
            fill_gibbs(mixture, guard.lattice, energies[0])
        anchored = -math.inf
        for k in range(data.starts[t], data.starts[t + 1]):
            measured, weights, amount = data.measured[k], data.weights[k], 0.0
            if objective <= DISTRIBUTION or guard.level > UNGUARDED:
                amount = _calculate(isotherm, measured, ln_ratios[k], phases, response)
            if objective <= DISTRIBUTION:
                with_k = objective == DISTRIBUTION
                cost += composition_terms(measured, weights, phases, response, with_k, normal)
            else:
                cost += measured_terms(objective, isotherm, measured, weights, normal)
            if not cost <= ceiling:
                return math.inf
            if guard.level == UNGUARDED:
                continue
            if amount == 0:
                demand_split(isotherm, measured, limits)
                continue
            keep_inside(measured, phases, amount, response, limits)
            if size > 3:
                keep_phases_firm(isotherm, phases, response, limits)
            clearance = rival_clearance(isotherm, guard.lattice, energies, phases, False, rival)
            if clearance[0] < math.inf:
                keep_rival_out(isotherm, phases, rival, clearance, response, limits)
            if clearance[0] > anchored:
                anchored = clearance[0]
                for i in range(size):
                    anchor[0, i], anchor[1, i] = phases[0, i], phases[1, i]

        if guard.level == UNGUARDED or not guard.watched[t]:
            continue
        mapped = guard.level == DIAGRAM and size == 3 and anchored > -math.inf
        if mapped:
            guard_diagram(
                isotherm, guard.lattice, energies, anchor, guard.cusp_margin, allowed, limits
            )
        for j in range(size):
            for i in range(j):
                gap = allowed[3 - i - j] if mapped else DEEPEST_GAP
                if size == 2 and anchored > -math.inf:
                    gap = (anchor[0, 0] + anchor[1, 0]) / 2
                guard_pair(isotherm, i, j, guard.edge, guard.declared[i, j], gap, limits)
    return cost


@inner
def _fill_table(coefficients: Coefficients, t: int, variables: Array, mixture: Mixture) -> None:
    table, size = mixture.table, mixture.table.shape[1]
    for layer in range(LAYERS):
        for i in range(size):
            for j in range(size):
                table[layer, i, j] = coefficients.base[t, layer, i, j]
    for v in range(len(variables)):
        for k in range(2):
            target = coefficients.targets[v, k]
            if target >= 0:
                row = target // size
                table[row // size, row % size, target % size] += (
                    coefficients.loads[t, v] * variables[v]
                )
    prepare(mixture)


@inner
def _calculate(
    isotherm: Isotherm, measured: Array, ln_ratio: Array, phases: Array, response: Array
) -> float:
    """Split the midpoint, in the measured order. Returns phase I's amount, 0 without a split."""
    size = len(ln_ratio)
    feed = vector(size)
    for i in range(size):
        feed[i] = max((measured[0, i] + measured[1, i]) / 2, TRACE)
    for attempt in range(1 if math.isnan(ln_ratio[0]) else 0, 2):
        for i in range(size if attempt else 0):
            floor = min(BELOW_DETECTION, feed[i])
            ln_ratio[i] = math.log(max(measured[0, i], floor) / max(measured[1, i], floor))
        outcome, amount = split(isotherm.mixture, feed, ln_ratio, phases)
        if outcome != SPLIT:
            continue
        alignment = 0.0
        for i in range(size):
            alignment += (phases[0, i] - phases[1, i]) * (measured[0, i] - measured[1, i])
        if alignment < 0:
            amount = 1 - amount
            for i in range(size):
                phases[0, i], phases[1, i], ln_ratio[i] = phases[1, i], phases[0, i], -ln_ratio[i]
        respond(isotherm, phases, amount, response)
        return amount

    ln_ratio[0] = math.nan
    for i in range(size):
        phases[0, i] = phases[1, i] = feed[i]
        for v in range(response.shape[1]):
            response[0, v, i] = response[1, v, i] = 0.0
    return 0.0
