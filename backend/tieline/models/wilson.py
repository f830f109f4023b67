"""Wilson: g^E/RT = −Σ_i x_i ln Σ_j x_j Λ_ij. It cannot form two liquids, so it is never fitted.

Wilson, J. Am. Chem. Soc. 86 (1964) 127, doi:10.1021/ja01056a002.
"""

import math

from tieline.arrays import Array
from tieline.compiled import inner, vector
from tieline.models.table import FACTOR


@inner
def _around(table: Array, x: Array, i: int) -> float:
    total = 0.0
    for j in range(len(x)):
        total += x[j] * table[FACTOR, i, j]
    return total


@inner
def excess(table: Array, x: Array) -> float:
    total = 0.0
    for i in range(len(x)):
        total -= x[i] * math.log(_around(table, x, i))
    return total


@inner
def activity(table: Array, x: Array, ln_gamma: Array, jacobian: Array) -> None:
    size = len(x)
    inverse = vector(size)
    for i in range(size):
        inverse[i] = 1 / _around(table, x, i)
    for i in range(size):
        ln_gamma[i] = 1 + math.log(inverse[i])
        for j in range(size):
            ln_gamma[i] -= x[j] * table[FACTOR, j, i] * inverse[j]
        for k in range(i + 1):
            total = 1 - table[FACTOR, i, k] * inverse[i] - table[FACTOR, k, i] * inverse[k]
            for j in range(size):
                total += x[j] * table[FACTOR, j, i] * table[FACTOR, j, k] * inverse[j] * inverse[j]
            jacobian[i, k] = jacobian[k, i] = total
