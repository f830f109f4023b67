"""How ln γ, g and a tie line change with the variables of a fit."""

import math
from typing import NamedTuple

from tieline.arrays import Array, Indices
from tieline.compiled import cube, inline, inner, kernel, matrix, shaped, vector
from tieline.equilibrium.split import scaled_hessian
from tieline.models.mixture import (
    NRTL,
    Mixture,
    activity_inline,
    coefficient_slopes,
    is_nrtl,
    prepare,
)
from tieline.models.table import LAYERS
from tieline.optimize.cholesky import factorize_shifted, solve
from tieline.regression.kernels.packing import BASE, LOADS, TARGETS, Packed, integers_in, matrix_in

# Layers of a tie line's response, after those for ln x of phases 0 and 1.
POTENTIAL, AMOUNT = 2, 3
RESPONSE_LAYERS = 4


class Isotherm(NamedTuple):
    """A mixture, and how it depends on the variables.

    Variable v adds `loads[v]` times its value to the coefficients `targets[v]` (−1: no second one).
    With empty `loads`, no slopes are calculated.
    """

    mixture: Mixture
    targets: Indices
    loads: Array


@inner
def isotherm_of(
    packed: Packed, block: int, t: int, values: Array, count: int, mixture: Mixture
) -> Isotherm:
    """Fill `mixture` for the block's temperature t. Slopes will be in the first `count` values."""
    base, loads = matrix_in(packed, block, BASE)[t], matrix_in(packed, block, LOADS)[t]
    targets, table = integers_in(packed, block, TARGETS), shaped(mixture.table, len(base))
    for coefficient in range(len(base)):
        table[coefficient] = base[coefficient]
    for v in range(len(values)):
        for k in range(2):
            if targets[v, k] >= 0:
                table[targets[v, k]] += loads[v] * values[v]
    prepare(mixture)
    return Isotherm(mixture, targets, loads[:count])


@inline
def _layers(isotherm: Isotherm, size: int) -> int:
    """How many layers of the table the variables reach into."""
    last = 0
    for v in range(len(isotherm.loads)):
        last = max(last, isotherm.targets[v, 0])
    return 2 if last >= size * size else 1


@inner
def gamma_slopes(isotherm: Isotherm, x: Array, slopes: Array) -> None:
    """Fill `slopes[v, i]` = ∂ ln γ_i / ∂variable v."""
    if len(isotherm.loads) == 0:
        return
    by_coefficient = matrix(2 * len(x) * len(x), len(x))
    coefficient_slopes(isotherm.mixture, x, _layers(isotherm, len(x)), by_coefficient)
    for v in range(len(isotherm.loads)):
        one, other = isotherm.targets[v, 0], isotherm.targets[v, 1]
        for i in range(len(x)):
            both = by_coefficient[one, i] + (by_coefficient[other, i] if other >= 0 else 0.0)
            slopes[v, i] = isotherm.loads[v] * both


@inner
def add_gibbs_slopes(isotherm: Isotherm, x: Array, weight: float, row: Array) -> None:
    slopes = matrix(len(isotherm.loads), len(x))
    gamma_slopes(isotherm, x, slopes)
    for v in range(len(slopes)):
        for i in range(len(x)):
            row[v] += weight * x[i] * slopes[v, i]


@kernel
def respond(isotherm: Isotherm, phases: Array, amount: float, response: Array) -> None:
    """Fill `response[layer, v, i]` for a tie line at fixed feed, by implicit differentiation.

    The layers are ln x of each phase, ln activity, and the `amount` of phase 0 (in column 0).
    """
    if len(isotherm.loads) == 0:
        return
    mixture = isotherm.mixture
    if is_nrtl(mixture, 3):
        sized = Mixture(NRTL, shaped(mixture.table, LAYERS, 3, 3))
        _respond(sized, isotherm, phases, amount, response)
    elif is_nrtl(mixture, 4):
        sized = Mixture(NRTL, shaped(mixture.table, LAYERS, 4, 4))
        _respond(sized, isotherm, phases, amount, response)
    else:
        _respond(mixture, isotherm, phases, amount, response)


@inline
def _respond(
    mixture: Mixture, isotherm: Isotherm, phases: Array, amount: float, response: Array
) -> None:
    size, rest, targets = mixture.table.shape[1], 1 - amount, isotherm.targets
    jacobians, by_coefficient = cube(2, size, size), cube(2, 2 * size * size, size)
    hessian, factor, work = matrix(size, size), matrix(size, size), matrix(size + 1, size)
    scale, moved, per_x = vector(size), vector(size), matrix(2, size)
    unit, layers = matrix(AMOUNT, size), _layers(isotherm, size)
    for p in range(2):
        activity_inline(mixture, phases[p], scale, jacobians[p], work)
        coefficient_slopes(mixture, phases[p], layers, by_coefficient[p])
    for i in range(size):
        one, other = amount * phases[0, i], rest * phases[1, i]
        scale[i] = math.sqrt(one * (other / (one + other)))
        per_x[0, i], per_x[1, i] = 1 / phases[0, i], 1 / phases[1, i]
    scaled_hessian(amount, rest, jacobians[0], jacobians[1], scale, 0.0, hessian)
    factorize_shifted(hessian, factor)

    per_amount, per_rest, total = 1 / amount, 1 / rest, 0.0
    for v in range(len(isotherm.loads)):
        target, mirror = targets[v, 0], targets[v, 1]
        if v == 0 or target != targets[v - 1, 0]:  # the terms of one m differ only in their load
            for i in range(size):
                own, facing = by_coefficient[0, target, i], by_coefficient[1, target, i]
                if mirror >= 0:
                    own += by_coefficient[0, mirror, i]
                    facing += by_coefficient[1, mirror, i]
                unit[POTENTIAL, i], moved[i] = own, scale[i] * (facing - own)
            solve(factor, moved)
            total = 0.0
            for i in range(size):
                moved[i] *= scale[i]
                total += moved[i]
            for i in range(size):
                unit[0, i] = (moved[i] * per_x[0, i] - total) * per_amount
                unit[1, i] = (total - moved[i] * per_x[1, i]) * per_rest
                pulled = 0.0
                for k in range(size):
                    pulled += jacobians[0, i, k] * moved[k]
                unit[POTENTIAL, i] += unit[0, i] + pulled * per_amount
        load = isotherm.loads[v]
        response[AMOUNT, v, 0] = load * total
        for layer in range(AMOUNT):
            for i in range(size):
                response[layer, v, i] = load * unit[layer, i]
