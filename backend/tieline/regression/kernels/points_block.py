"""What measured points on a binary add: bubble points, γ∞ or excess enthalpies."""

import math

from tieline.arrays import Array
from tieline.compiled import cube, inner, matrix, vector
from tieline.models.mixture import Mixture, activity
from tieline.models.table import LAYERS
from tieline.optimize.least_squares import add_soft_residual
from tieline.regression.kernels.limits import UNGUARDED, Guard, Limits
from tieline.regression.kernels.packing import FIRST_OF_KIND, Packed, integers_in, matrix_in
from tieline.regression.kernels.pair_limits import MISCIBLE, NO_GAP, guard_pair
from tieline.regression.kernels.sensitivity import gamma_slopes, isotherm_of

# ABOUT is the quantity, and 1 if the pair must mix at the first and the last temperature.
ROWS, ABOUT = range(FIRST_OF_KIND, FIRST_OF_KIND + 2)
BUBBLE_POINT, LN_GAMMA, ENTHALPY = range(3)
# A row. ROOT weighs the miss of the VALUE, and Y_ROOT that of Y; beyond KNEE they count less. The
# rest are pairs: each pure liquid's pressure of monomers over P, and √(P × its dimers' constant).
X, VALUE, ROOT, Y, Y_ROOT, KNEE, PURE, DIMERS, COLUMNS = 0, 1, 2, 3, 4, 5, 6, 8, 10


@inner
def add_points(
    packed: Packed, block: int, guard: Guard, values: Array, normal: Array, limits: Limits
) -> float:
    """Each point has its own temperature. An enthalpy has two, and its VALUE is their step in g."""
    rows, about = matrix_in(packed, block, ROWS), integers_in(packed, block, ABOUT)[0]
    count, cost, steps = normal.shape[1], 0.0, 2 if about[0] == ENTHALPY else 1
    mixture, slopes = Mixture(packed.model, cube(LAYERS, 2, 2)), vector(count)
    x, ln_gamma, jacobian, response = vector(2), vector(2), matrix(2, 2), matrix(count, 2)
    for p in range(len(rows)):
        row, miss = rows[p], -rows[p, VALUE]
        x[0], x[1] = row[X], 1 - row[X]
        for v in range(count):
            slopes[v] = 0.0
        for step in range(steps):
            isotherm = isotherm_of(packed, block, steps * p + step, values, count, mixture)
            activity(mixture, x, ln_gamma, jacobian)
            gamma_slopes(isotherm, x, response)
            if about[1] and guard.level > UNGUARDED and (p == 0 or p == len(rows) - 1):
                guard_pair(isotherm, 0, 1, guard.edge, MISCIBLE, NO_GAP, limits)
            for i in range(2):
                share = (2 * step - 1) * x[i] if about[0] == ENTHALPY else 1 - x[i]
                miss += share * ln_gamma[i]
                for v in range(count):
                    slopes[v] += row[ROOT] * share * response[v, i]
        if about[0] == BUBBLE_POINT:
            cost += _bubble_terms(row, x, ln_gamma, response, normal)
        else:
            cost += add_soft_residual(normal, row[ROOT] * miss, slopes, row[KNEE])
    return cost


@inner
def _bubble_terms(row: Array, x: Array, ln_gamma: Array, response: Array, normal: Array) -> float:
    """Monomers p_i, and dimers of every sort that add up to (Σ k_i p_i)², all over P."""
    first, second = (x[0] * math.exp(ln_gamma[0]), x[1] * math.exp(ln_gamma[1]))
    first, second = first * row[PURE], second * row[PURE + 1]
    paired = row[DIMERS] * first + row[DIMERS + 1] * second
    pressure, slopes, y_slopes = (
        first + second + paired**2,
        vector(len(response)),
        vector(len(response)),
    )
    bound, other_bound = 1 + 2 * row[DIMERS] * paired, 1 + 2 * row[DIMERS + 1] * paired
    y = first * bound / (first * bound + second * other_bound)
    for v in range(len(response)):
        one, other = first * response[v, 0], second * response[v, 1]
        slopes[v] = row[ROOT] * (one * bound + other * other_bound) / pressure
        growth = 2 * (row[DIMERS] * one + row[DIMERS + 1] * other)
        shift = growth * (row[DIMERS] / bound - row[DIMERS + 1] / other_bound)
        y_slopes[v] = row[Y_ROOT] * y * (1 - y) * (response[v, 0] - response[v, 1] + shift)
    cost = add_soft_residual(normal, row[ROOT] * math.log(pressure), slopes, row[KNEE])
    return cost + add_soft_residual(normal, row[Y_ROOT] * (y - row[Y]), y_slopes, row[KNEE])
