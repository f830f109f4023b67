"""Constant activity coefficients: 1 in an ideal solution, and P/Psat_i in an ideal gas."""

from tieline.arrays import Array
from tieline.compiled import inner
from tieline.models.table import SHAPE

LN_GAMMA = 0


@inner
def excess(table: Array, x: Array) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i] * table[SHAPE, LN_GAMMA, i]
    return total


@inner
def activity(table: Array, x: Array, ln_gamma: Array, jacobian: Array) -> None:
    for i in range(len(x)):
        ln_gamma[i] = table[SHAPE, LN_GAMMA, i]
        for k in range(len(x)):
            jacobian[i, k] = 0.0
