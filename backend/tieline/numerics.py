"""The few special functions that every fit needs.

SciPy has them, and the tests compare with it, but importing it takes longer than a fit.
"""

import math
from statistics import NormalDist

import numpy as np

from tieline.arrays import Array

_PRECISION = 1e-14


def x_ln_x(x: Array) -> Array:
    """With its limit, 0, at x = 0."""
    return x * np.log(np.where(x == 0, 1.0, x))


def f_tail(ratio: float, first: float, second: float) -> float:
    """The chance that Fisher's F, with these degrees of freedom, exceeds `ratio`."""
    if not 0 < ratio < math.inf:
        return math.nan if math.isnan(ratio) else float(ratio <= 0)
    a, b = second / 2, first / 2
    x, rest = a / (a + b * ratio), b * ratio / (a + b * ratio)
    if not (x and rest):
        return x
    front = math.exp(a * math.log(x) + b * math.log(rest) - _ln_beta(a, b))
    if x < (a + 1) / (a + b + 2):
        return front / (a * _beta_fraction(a, b, x))
    return 1 - front / (b * _beta_fraction(b, a, rest))


def student_limit(confidence: float, freedom: float) -> float:
    """The t that Student's distribution stays within, on both sides, with this confidence."""
    # Newton's method rises to the answer from the normal limit, as the tail is convex.
    t = NormalDist().inv_cdf((1 + confidence) / 2)
    peak = math.exp(-_ln_beta(freedom / 2, 0.5)) / math.sqrt(freedom)
    for _ in range(100):
        density = peak * (1 + t * t / freedom) ** (-(freedom + 1) / 2)
        step = (f_tail(t * t, 1, freedom) - (1 - confidence)) / (2 * density)
        t += step
        if not step > 1e-10 * t:
            break
    return t


def _ln_beta(a: float, b: float) -> float:
    return math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)


def _beta_fraction(a: float, b: float, x: float) -> float:
    """The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method."""
    value, upper, lower = 1.0, 1.0, 0.0
    for k in range(1, 10_000):
        m = k // 2
        top = -(a + m) * (a + b + m) if k % 2 else m * (b - m)
        term = top * x / ((a + k - 1) * (a + k))
        upper, lower = (1 + term / upper) or 1e-300, 1 / ((1 + term * lower) or 1e-300)
        value *= upper * lower
        if k % 2 and abs(upper * lower - 1) < _PRECISION:
            break
    return value
