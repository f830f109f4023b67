"""How ln γ, g and a tie line change with the variables of a fit."""

import math
from typing import NamedTuple

from tieline.arrays import Array, Indices
from tieline.compiled import inner, kernel, matrix, vector
from tieline.equilibrium.split import scaled_hessian
from tieline.models.mixture import Mixture, activity, coefficient_slopes, prepare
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
    targets, table = integers_in(packed, block, TARGETS), mixture.table.reshape((len(base),))
    for coefficient in range(len(base)):
        table[coefficient] = base[coefficient]
    for v in range(len(values)):
        for k in range(2):
            if targets[v, k] >= 0:
                table[targets[v, k]] += loads[v] * values[v]
    prepare(mixture)
    return Isotherm(mixture, targets, loads[:count])


@inner
def gamma_slopes(isotherm: Isotherm, x: Array, slopes: Array) -> None:
    """Fill `slopes[v, i]` = ∂ ln γ_i / ∂variable v."""
    if len(isotherm.loads) == 0:
        return
    by_coefficient = matrix(2 * len(x) * len(x), len(x))
    coefficient_slopes(isotherm.mixture, x, by_coefficient)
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
    size, rest = phases.shape[1], 1 - amount
    jacobian_one, jacobian_two = matrix(size, size), matrix(size, size)
    hessian, factor, scale, moved = (
        matrix(size, size),
        matrix(size, size),
        vector(size),
        vector(size),
    )
    activity(isotherm.mixture, phases[0], scale, jacobian_one)
    activity(isotherm.mixture, phases[1], scale, jacobian_two)
    for i in range(size):
        one, other = amount * phases[0, i], rest * phases[1, i]
        scale[i] = math.sqrt(one * (other / (one + other)))
    scaled_hessian(amount, rest, jacobian_one, jacobian_two, scale, 0.0, hessian)
    factorize_shifted(hessian, factor)
    gamma_slopes(isotherm, phases[0], response[POTENTIAL])
    gamma_slopes(isotherm, phases[1], response[1])

    for v in range(len(isotherm.loads)):
        for i in range(size):
            moved[i] = scale[i] * (response[1, v, i] - response[POTENTIAL, v, i])
        solve(factor, moved)
        total = 0.0
        for i in range(size):
            moved[i] *= scale[i]
            total += moved[i]
        response[AMOUNT, v, 0] = total
        for i in range(size):
            response[0, v, i] = (moved[i] / phases[0, i] - total) / amount
            response[1, v, i] = (total - moved[i] / phases[1, i]) / rest
            response[POTENTIAL, v, i] += response[0, v, i]
            for k in range(size):
                response[POTENTIAL, v, i] += jacobian_one[i, k] * moved[k] / amount
