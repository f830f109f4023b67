"""Small symmetric linear systems, for which a call into LAPACK costs more than the solution."""

import math

from tieline.arrays import Array
from tieline.compiled import inline


@inline
def factorize(symmetric: Array, shift: float, factor: Array) -> bool:
    """Cholesky factor of the lower triangle plus `shift` I, with its diagonal inverted.

    False if the matrix is not positive definite.
    """
    for i in range(len(symmetric)):
        for j in range(i):
            total = symmetric[i, j]
            for k in range(j):
                total -= factor[i, k] * factor[j, k]
            factor[i, j] = total * factor[j, j]
        total = symmetric[i, i] + shift
        for k in range(i):
            total -= factor[i, k] * factor[i, k]
        if not total > 1e-14 * (symmetric[i, i] + shift) or not total > 0:
            return False
        factor[i, i] = 1 / math.sqrt(total)
    return True


@inline
def factorize_shifted(symmetric: Array, factor: Array) -> float:
    """Factorize with about the least shift that works, so that Newton's step leads downhill."""
    shift = 0.0
    while not factorize(symmetric, shift, factor) and shift < 1e12:
        shift = 1e-3 if shift == 0 else 5 * shift
    return shift


@inline
def solve(factor: Array, values: Array) -> None:
    """Replace the right-hand side `values` with the solution."""
    size = len(values)
    for i in range(size):
        total = values[i]
        for k in range(i):
            total -= factor[i, k] * values[k]
        values[i] = total * factor[i, i]
    for i in range(size - 1, -1, -1):
        total = values[i]
        for k in range(i + 1, size):
            total -= factor[k, i] * values[k]
        values[i] = total * factor[i, i]
