"""What the tie lines of one system add to the objective and to the soundness limits."""

import math

from tieline.arrays import Array
from tieline.compiled import cube, inner, matrix, vector
from tieline.equilibrium.lattice import Lattice, fill_gibbs
from tieline.equilibrium.split import SPLIT, TRACE, split
from tieline.models.mixture import Mixture
from tieline.models.table import LAYERS
from tieline.regression.kernels.curvature_limits import keep_phases_firm
from tieline.regression.kernels.diagram_limits import guard_diagram
from tieline.regression.kernels.limits import DIAGRAM, UNGUARDED, Guard, Limits, violation
from tieline.regression.kernels.objectives import (
    BELOW_DETECTION,
    DISTRIBUTION,
    composition_terms,
    measured_terms,
    trace_terms,
)
from tieline.regression.kernels.packing import (
    FIRST_OF_KIND,
    Packed,
    cube_in,
    integers_in,
    matrix_in,
)
from tieline.regression.kernels.pair_limits import DEEPEST_GAP, guard_pair
from tieline.regression.kernels.sensitivity import RESPONSE_LAYERS, Isotherm, isotherm_of, respond
from tieline.regression.kernels.tie_line_limits import (
    demand_split,
    keep_inside,
    keep_rival_out,
    rival_clearance,
)

# Tie lines STARTS[t] up to STARTS[t + 1] share temperature t.
MEASURED, WEIGHTS, STARTS, DECLARED = range(FIRST_OF_KIND, FIRST_OF_KIND + 4)
# The lattice. IDEAL ends with its spacing.
FRACTIONS, IDEAL, NEIGHBOURS = range(DECLARED + 1, DECLARED + 4)
# The weight of relative deviations, the last printed digit, and 1 for a probe.
SETTINGS = NEIGHBOURS + 1


@inner
def add_tie_lines(
    packed: Packed,
    block: int,
    guard: Guard,
    objective: int,
    values: Array,
    ceiling: float,
    memory: Array,
    normal: Array,
    limits: Limits,
) -> float:
    """`memory` has each tie line's ln K: it starts the flash (NaN: from the measurement)."""
    lines, all_weights = cube_in(packed, block, MEASURED), cube_in(packed, block, WEIGHTS)
    starts, declared = integers_in(packed, block, STARTS)[0], integers_in(packed, block, DECLARED)
    ideal, neighbours = matrix_in(packed, block, IDEAL)[0], integers_in(packed, block, NEIGHBOURS)
    lattice = Lattice(matrix_in(packed, block, FRACTIONS), ideal[:-1], neighbours, ideal[-1])
    size, count, cost = lines.shape[2], normal.shape[1], 0.0
    settings = matrix_in(packed, block, SETTINGS)[0]
    trace_weight, is_probe = settings[0], settings[2] > 0
    if is_probe and guard.level < DIAGRAM:
        return cost
    mixture = Mixture(packed.model, cube(LAYERS, size, size))
    response, energies = cube(RESPONSE_LAYERS, count, size), matrix(2, len(neighbours))
    phases, anchor, rival, allowed = matrix(2, size), matrix(2, size), vector(size), vector(3)

    for t in range(len(starts) - 1):
        isotherm = isotherm_of(packed, block, t, values, count, mixture)
        if guard.level > UNGUARDED:
            fill_gibbs(mixture, lattice, energies[0])
        anchored = -math.inf
        for k in range(starts[t], starts[t + 1]):
            measured, weights, amount = lines[k], all_weights[k], 0.0
            if objective <= DISTRIBUTION or guard.level > UNGUARDED:
                ln_ratio = memory[k * size : (k + 1) * size]
                amount = _calculate(isotherm, measured, ln_ratio, phases, response)
            if objective <= DISTRIBUTION:
                with_k = objective == DISTRIBUTION
                cost += composition_terms(measured, weights, phases, response, with_k, normal)
                if trace_weight > 0:
                    cost += trace_terms(measured, weights, phases, response, settings, normal)
            else:
                cost += measured_terms(objective, isotherm, measured, weights, normal)
            if not cost <= ceiling:
                return math.inf
            if guard.level == UNGUARDED:
                continue
            if amount == 0:
                if not is_probe:
                    demand_split(isotherm, measured, limits)
                continue
            if not is_probe:
                keep_inside(measured, phases, amount, response, limits)
            if size > 3:
                keep_phases_firm(isotherm, phases, response, limits)
            clearance = rival_clearance(isotherm, lattice, energies, phases, False, rival)
            if clearance[0] < math.inf:
                keep_rival_out(isotherm, phases, rival, clearance, response, limits)
            if clearance[0] > anchored:
                anchored = clearance[0]
                for i in range(size):
                    anchor[0, i], anchor[1, i] = phases[0, i], phases[1, i]

        if guard.level == UNGUARDED or (0 < t < len(starts) - 2 and not guard.everywhere):
            continue
        if cost + limits.weight * violation(limits) > ceiling:
            return math.inf
        mapped = guard.level == DIAGRAM and size == 3 and anchored > -math.inf
        if mapped:
            guard_diagram(isotherm, lattice, energies, anchor, guard.cusp_margin, allowed, limits)
        for j in range(size):
            for i in range(j):
                gap = allowed[3 - i - j] if mapped else DEEPEST_GAP
                if size == 2 and anchored > -math.inf:
                    gap = (anchor[0, 0] + anchor[1, 0]) / 2
                guard_pair(isotherm, i, j, guard.edge, declared[i, j], gap, limits)
    return cost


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
