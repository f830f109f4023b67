"""Three-suffix Margules: g^E/RT = Σ_ij m_ij x_i x_j² + (½ Σ_ij m_ij − Q) x_1 x_2 x_3.

For two or three components; a binary has no last term.
"""

from tieline.arrays import Array
from tieline.compiled import inner, vector
from tieline.models.table import FACTOR, SHAPE, M


@inner
def prepare(table: Array) -> None:
    ternary = -table[SHAPE, 0, 0]
    for i in range(table.shape[1]):
        for j in range(table.shape[1]):
            ternary += table[M, i, j] / 2
    table[FACTOR, 0, 0] = ternary


@inner
def excess(table: Array, x: Array) -> float:
    total = table[FACTOR, 0, 0] * x[0] * x[1] * x[2] if len(x) == 3 else 0.0
    for i in range(len(x)):
        for j in range(len(x)):
            total += table[M, i, j] * x[i] * x[j] * x[j]
    return total


@inner
def activity(table: Array, x: Array, ln_gamma: Array, jacobian: Array) -> None:
    size = len(x)
    value, gradient = excess(table, x), vector(size)
    for i in range(size):  # the Hessian of the cubic first; by Euler's theorem it gives the rest
        own = 0.0
        for k in range(size):
            own += 2 * table[M, k, i] * x[k]
            jacobian[i, k] = 2 * (table[M, i, k] * x[k] + table[M, k, i] * x[i])
            if size == 3 and k != i:
                jacobian[i, k] += table[FACTOR, 0, 0] * x[3 - i - k]
        jacobian[i, i] = own
        gradient[i] = 0.0
        for k in range(size):
            gradient[i] += jacobian[i, k] * x[k] / 2
    for i in range(size):
        ln_gamma[i] = gradient[i] - 2 * value
        for k in range(size):
            jacobian[i, k] += 6 * value - 2 * (gradient[i] + gradient[k])


@inner
def coefficient_slopes(table: Array, x: Array, slopes: Array) -> None:
    size = len(x)
    q_row = size * size
    for i in range(size):
        others = x[(i + 1) % 3] * x[(i + 2) % 3] if size == 3 else 0.0
        slopes[q_row, i] = others * (2 * x[i] - 1)
    for k in range(size):
        for j in range(size):
            row = k * size + j
            for i in range(size):
                slopes[row, i] = -2 * x[k] * x[j] * x[j] - slopes[q_row, i] / 2
            slopes[row, k] += x[j] * x[j]
            slopes[row, j] += 2 * x[k] * x[j]
