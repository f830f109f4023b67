"""Two-suffix Margules: g^E/RT = ½ Σ_ij m_ij x_i x_j, with m symmetric."""

from tieline.arrays import Array
from tieline.compiled import inner, vector
from tieline.models.table import M


@inner
def excess(table: Array, x: Array) -> float:
    total = 0.0
    for i in range(len(x)):
        for j in range(i):
            total += table[M, i, j] * x[i] * x[j]
    return total


@inner
def activity(table: Array, x: Array, ln_gamma: Array, jacobian: Array) -> None:
    value, gradient = excess(table, x), vector(len(x))
    for i in range(len(x)):
        gradient[i] = 0.0
        for j in range(len(x)):
            gradient[i] += table[M, i, j] * x[j]
        ln_gamma[i] = gradient[i] - value
        for k in range(i + 1):
            jacobian[i, k] = jacobian[k, i] = table[M, i, k] - gradient[i] - gradient[k] + 2 * value


@inner
def coefficient_slopes(table: Array, x: Array, slopes: Array) -> None:
    size = len(x)
    for k in range(size):
        for j in range(size):
            row = k * size + j
            for i in range(size):
                slopes[row, i] = -x[k] * x[j] / 2
            slopes[row, k] += x[j] / 2
            slopes[row, j] += x[k] / 2
