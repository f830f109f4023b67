"""Follow a ternary's tie lines from one to the next, until an edge or a plait point.

By Gibbs-Duhem, the change of ln a between neighbouring tie lines is normal to both phases, so it
is their cross product. That predicts the next midpoint, and `split` corrects it. Stability against
a third liquid is the caller's to test.
"""

import math

from tieline.arrays import Array
from tieline.compiled import inline, inner, kernel, matrix, shaped, vector, wide
from tieline.equilibrium.split import ON_EDGE, SPLIT, TRACE, split
from tieline.equilibrium.stability import curvature, separation
from tieline.models import nrtl
from tieline.models.mixture import NRTL, Mixture, activity
from tieline.models.table import LAYERS
from tieline.optimize.cholesky import factorize_shifted, solve

EDGE, PLAIT, STUCK, FULL = range(4)
MOST_HALVINGS = 5
ON_LINE = 1e-13
LONGEST_LN_K_STEP = 2.0


@inner
def _tangent(mixture: Mixture, phases: Array, sense: float, motion: Array, ln_k: Array) -> None:
    """Fill how both phases, and ln K, change along the binodal."""
    jacobian, hessian, factor, scratch = matrix(3, 3), matrix(3, 3), matrix(3, 3), vector(3)
    for i in range(3):
        ln_k[i] = 0.0
    for p in range(2):
        activity(mixture, phases[p], scratch, jacobian)
        curvature(shaped(phases[p], 3), jacobian, hessian)
        factorize_shifted(hessian, factor)
        for i in range(3):
            j, k = (i + 1) % 3, (i + 2) % 3
            cross = phases[0, j] * phases[1, k] - phases[0, k] * phases[1, j]
            scratch[i] = sense * cross * math.sqrt(phases[p, i])
        solve(factor, scratch)
        for k in range(3):
            motion[p, k] = scratch[k] * math.sqrt(phases[p, k])
            for i in range(3):
                ln_k[i] += (2 * p - 1) * jacobian[i, k] * motion[p, k]


@inner
def _reach(phases: Array, motion: Array, ln_k: Array, stride: float) -> tuple[float, bool]:
    """How far to go along the tangent, and whether the tie lines are getting shorter."""
    reach, square, growth = math.inf, 0.0, 0.0
    for i in range(3):
        reach = min(reach, LONGEST_LN_K_STEP / abs(ln_k[i]))
        square += (phases[0, i] - phases[1, i]) ** 2
        growth += (phases[0, i] - phases[1, i]) * (motion[0, i] - motion[1, i])
        for p in range(2):
            root = math.sqrt(phases[p, i])
            if motion[p, i] > 0:
                reach = min(reach, stride * (2 * root + stride) / motion[p, i])
            elif motion[p, i] < 0 and root > stride:
                reach = min(reach, stride * (stride - 2 * root) / motion[p, i])
    # Near a plait point the squared length is linear in the distance; stop short of its zero.
    return min(reach, (0.3 if growth < 0 else 1.0) * square / abs(growth)), growth < 0


@kernel
def trace(
    mixture: Mixture, sense: float, stride: float, shortest: float, lines: Array
) -> tuple[int, int]:
    """Continue from the tie line `lines[0]`, in the `sense` +1 or −1; return the count and ending.

    Phases move by about `stride` in √x. Where one side of the binodal folds back, which means
    three liquids, the trace leaps on.
    """
    motion, ln_k, feed, ln_ratio = matrix(2, 3), vector(3), vector(3), vector(3)
    for count in range(1, len(lines)):
        last, new = lines[count - 1], lines[count]
        _tangent(mixture, last, sense, motion, ln_k)
        reach, shrinking = _reach(last, motion, ln_k, stride)
        if shrinking and separation(last[0], last[1]) < shortest:
            return count, PLAIT
        to_edge, leaving = math.inf, 0
        for i in range(3):
            amount, change = last[0, i] + last[1, i], motion[0, i] + motion[1, i]
            if change < 0 and amount / -change < to_edge:
                to_edge, leaving = amount / -change, i
        if to_edge <= reach and last[0, leaving] + last[1, leaving] < ON_EDGE:
            return count, EDGE
        reach = min(reach, to_edge)

        found = False
        for attempt in range(MOST_HALVINGS + 4):
            leaping = attempt > MOST_HALVINGS
            length = reach * 0.5**attempt
            if leaping:
                length = min(reach * 3.0 ** (attempt - MOST_HALVINGS - 1), to_edge)
            for i in range(3):
                moved = last[0, i] + last[1, i] + length * (motion[0, i] + motion[1, i])
                feed[i] = TRACE if i == leaving and length == to_edge else max(moved / 2, TRACE)
                ln_ratio[i] = math.log(last[0, i] / last[1, i]) + min(length, reach) * ln_k[i]
            if split(mixture, feed, ln_ratio, new)[0] != SPLIT:
                continue
            jump = max(separation(last[0], new[0]), separation(last[1], new[1]))
            alignment = 0.0
            for i in range(3):
                alignment += (last[0, i] - last[1, i]) * (new[0, i] - new[1, i])
            if alignment > 0 and (leaping or jump < 1.6 * stride):
                found = True
                break
        if not found:
            return count, STUCK
    return len(lines), FULL


@inner
def lowest_curvature(mixture: Mixture, x: Array) -> float:
    """Of a ternary's g: 1 if ideal, negative inside the spinodal."""
    jacobian = matrix(3, 3)
    activity(mixture, x, vector(3), jacobian)
    return _lowest_of(x, jacobian)


@inline
def _lowest_of(x: Array, jacobian: Array) -> float:
    # √x J √x has the eigenvalue 0, so the other two follow from two invariants.
    total = minors = 0.0
    for i in range(3):
        k = (i + 1) % 3
        total += x[i] * jacobian[i, i]
        minors += x[i] * x[k] * (jacobian[i, i] * jacobian[k, k] - jacobian[i, k] ** 2)
    return 1 + total / 2 - math.sqrt(max(total * total / 4 - minors, 0.0))


@kernel
def mark_concave(mixture: Mixture, fractions: Array, convexity: Array) -> None:
    """Fill the `lowest_curvature` for each column of `fractions`."""
    x = vector(3)
    if mixture.kind == NRTL:
        return _mark_concave_nrtl(mixture.table, fractions, convexity)
    for p in range(len(convexity)):
        x[0], x[1], x[2] = fractions[0, p], fractions[1, p], fractions[2, p]
        convexity[p] = lowest_curvature(mixture, x)
    return None


@wide
def _mark_concave_nrtl(table: Array, fractions: Array, convexity: Array) -> None:
    own, x, ln_gamma = vector(LAYERS * 9), vector(3), vector(3)
    jacobian, work, flat = matrix(3, 3), matrix(4, 3), shaped(table, LAYERS * 9)
    for k in range(LAYERS * 9):  # a copy, which the stores below cannot be feared to change
        own[k] = flat[k]
    for p in range(len(convexity)):
        x[0], x[1], x[2] = fractions[0, p], fractions[1, p], fractions[2, p]
        nrtl.activity(shaped(own, LAYERS, 3, 3), x, ln_gamma, jacobian, work)
        convexity[p] = _lowest_of(x, jacobian)


@inner
def _turn(one: Array, other: Array, x: Array) -> float:
    """Twice the signed area of the triangle."""
    return float((other[0] - one[0]) * (x[1] - one[1]) - (other[1] - one[1]) * (x[0] - one[0]))


@inner
def _in_triangle(a: Array, b: Array, c: Array, x: Array) -> bool:
    for i in range(3):  # this also bounds a triangle of no area
        if not min(a[i], b[i], c[i]) - ON_LINE <= x[i] <= max(a[i], b[i], c[i]) + ON_LINE:
            return False
    one, two, three = _turn(a, b, x), _turn(b, c, x), _turn(c, a, x)
    return min(one, two, three) >= -ON_LINE or max(one, two, three) <= ON_LINE


@inner
def covering(lines: Array, x: Array, likeliest: int) -> int:
    """An s such that x lies between the tie lines s − 1 and s, or else 0.

    Either may be a single point. The search spreads out from the `likeliest` s.
    """
    for k in range(2 * max(likeliest, len(lines) - likeliest)):
        s = likeliest + (k + 1) // 2 if k % 2 else likeliest - k // 2
        for p in range(2 if 0 < s < len(lines) else 0):
            if _in_triangle(lines[s - p, 0], lines[s - p, 1], lines[s + p - 1, p], x):
                return s
    return 0


@kernel
def clear_covered(lines: Array, fractions: Array, convexity: Array) -> None:
    """Set the convexity to 0 at the concave columns of `fractions` that `lines` account for."""
    x, last = vector(3), 0
    for p in range(len(convexity)):
        if convexity[p] < 0:
            x[0], x[1], x[2] = fractions[0, p], fractions[1, p], fractions[2, p]
            found = covering(lines, x, last)
            if found:
                convexity[p], last = 0.0, found
