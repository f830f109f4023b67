"""Soave-Redlich-Kwong, as γ_i = φ_i(mixture) / φ_i(pure), on the densest or the lightest root.

Soave, Chem. Eng. Sci. 27 (1972) 1197, doi:10.1016/0009-2509(72)80096-4. The derivatives are those
of the residual Helmholtz energy F = −ln(1 − B/Z) − A f, with f = ln(1 + B/Z) / B, as in Michelsen
and Mollerup, Thermodynamic Models (2007), chapter 3.
"""

import math

from tieline.arrays import Array
from tieline.compiled import exposed, inner, vector
from tieline.models.table import SHAPE, M

# Layer M holds A_ij, and these rows of SHAPE hold B_i and ln φ_i(pure).
COVOLUME, PURE = 0, 1
MOST_ITERATIONS = 100


@inner
def _cubic(z: float, linear: float, constant: float) -> float:
    return ((z - 1) * z + linear) * z - constant


@inner
def _root(a: float, b: float, dense: bool) -> float:
    """The lowest root above B if `dense`, else the highest.

    Newton's method cannot overshoot from outside, and unlike Cardano's formula it keeps the digits
    of a liquid at low pressure.
    """
    linear, constant = a - b - b * b, a * b
    spread = math.sqrt(max(1 - 3 * linear, 0.0))
    crest, trough = min(linear / (1 + spread), 1 / 3), (1 + spread) / 3
    has_low = b < crest and _cubic(crest, linear, constant) >= 0
    from_below = has_low and (dense or _cubic(trough, linear, constant) > 0)
    z = b if from_below else 1 + b
    for _ in range(MOST_ITERATIONS):
        step = -_cubic(z, linear, constant) / ((3 * z - 2) * z + linear)
        if not 1e-16 * z < (step if from_below else -step) < math.inf:
            break
        z += step
    return z


compressibility = exposed(_root)


@inner
def _mix(table: Array, x: Array, attraction: Array) -> tuple[float, float]:
    """Fill ∂A/∂x_i, and return A and B."""
    a = b = 0.0
    for i in range(len(x)):
        total = 0.0
        for j in range(len(x)):
            total += x[j] * table[M, i, j]
        attraction[i] = 2 * total
        a += x[i] * total
        b += x[i] * table[SHAPE, COVOLUME, i]
    return a, b


@inner
def excess(table: Array, x: Array, dense: bool) -> float:
    a, b = _mix(table, x, vector(len(x)))
    z = _root(a, b, dense)
    total = z - 1 - math.log(z - b) - a / b * math.log1p(b / z)
    for i in range(len(x)):
        total -= x[i] * table[SHAPE, PURE, i]
    return total


@inner
def activity(table: Array, x: Array, dense: bool, ln_gamma: Array, jacobian: Array) -> None:
    attraction, push = vector(len(x)), vector(len(x))  # push_i = ∂ ln P/∂n_i at constant volume
    a, b = _mix(table, x, attraction)
    z = _root(a, b, dense)
    crowding, f, f_z = 1 / (z - b), math.log1p(b / z) / b, -1 / (z * (z + b))
    f_b, f_zz = -(f + z * f_z) / b, (2 * z + b) * f_z * f_z
    f_bz = -(2 * f_z + z * f_zz) / b
    f_bb = -(2 * f_b + z * f_bz) / b
    stiffness, ln_crowding = crowding * crowding - a * f_zz, math.log(crowding)
    for i in range(len(x)):
        own = table[SHAPE, COVOLUME, i]
        push[i] = crowding + (crowding * crowding + a * f_bz) * own + f_z * attraction[i]
        ln_phi = ln_crowding + (crowding - a * f_b) * own - f * attraction[i]
        ln_gamma[i] = ln_phi - table[SHAPE, PURE, i]
        for k in range(i + 1):
            other = table[SHAPE, COVOLUME, k]
            total = 1 + crowding * (own + other) - 2 * f * table[M, i, k]
            total -= f_b * (own * attraction[k] + other * attraction[i])
            total += (crowding * crowding - a * f_bb) * own * other
            jacobian[i, k] = jacobian[k, i] = total - push[i] * push[k] / stiffness
