"""The two-liquid split nearest to a starting guess: Newton on the Gibbs energy in ln(n_I/n_II).

These variables need no special case for a solubility of 1e-9. The split is a local minimum only;
`flash` adds the stability test that makes it the equilibrium.
"""

import math

from tieline.arrays import Array
from tieline.compiled import inline, kernel, matrix, shaped, vector
from tieline.models.mixture import NRTL, Mixture, activity_inline, is_nrtl
from tieline.models.table import LAYERS
from tieline.optimize.cholesky import factorize_shifted, solve

SPLIT, TRIVIAL, NO_SPLIT, NOT_CONVERGED = range(4)

# Stands for "absent", so that every logarithm exists.
TRACE = 1e-30
ON_EDGE = 1e-20
# The last Newton step is taken unchecked, so the error is about the square of this.
STEP_TOLERANCE = 1e-5
SMALLEST_AMOUNT = 1e-12
SAME_PHASE_LN_K = 1e-3
LONGEST_STEP = 12.0
LARGEST_LN_RATIO = 300.0
MOST_EVALUATIONS = 120
ROUNDING = 1e-14


@inline
def divide(feed: Array, ln_ratio: Array, phases: Array) -> tuple[float, float]:
    """Fill both compositions and return both amounts."""
    first = second = 0.0
    for i in range(len(feed)):
        ratio = math.exp(ln_ratio[i])
        phases[1, i] = feed[i] / (1 + ratio)
        phases[0, i] = phases[1, i] * ratio
        first += phases[0, i]
        second += phases[1, i]
    for i in range(len(feed)):
        phases[0, i] /= first
        phases[1, i] /= second
    return first, second


@inline
def scaled_hessian(
    first: float,
    second: float,
    jacobian_one: Array,
    jacobian_two: Array,
    scale: Array,
    damping: float,
    hessian: Array,
) -> None:
    """∂²G/∂n_I², scaled to a unit ideal part. `damping` restrains only the phases' amounts."""
    per_first, per_second = 1 / first, 1 / second
    common = (damping - 1) * (per_first + per_second)
    for i in range(len(scale)):
        for k in range(i + 1):
            both = jacobian_one[i, k] * per_first + jacobian_two[i, k] * per_second + common
            hessian[i, k] = scale[i] * scale[k] * both
        hessian[i, i] += 1


@kernel
def split(mixture: Mixture, feed: Array, ln_ratio: Array, phases: Array) -> tuple[int, float]:
    """Improve `ln_ratio` in place and fill `phases`. Returns the outcome and phase I's amount."""
    if is_nrtl(mixture, 3):
        return _split(Mixture(NRTL, shaped(mixture.table, LAYERS, 3, 3)), feed, ln_ratio, phases)
    if is_nrtl(mixture, 4):
        return _split(Mixture(NRTL, shaped(mixture.table, LAYERS, 4, 4)), feed, ln_ratio, phases)
    return _split(mixture, feed, ln_ratio, phases)


@inline
def _split(mixture: Mixture, feed: Array, ln_ratio: Array, phases: Array) -> tuple[int, float]:
    size = mixture.table.shape[1]
    feed, phases, work = shaped(feed, size), shaped(phases, 2, size), matrix(size + 1, size)
    ln_gamma, mismatch = matrix(2, size), vector(size)
    jacobian_one, jacobian_two = matrix(size, size), matrix(size, size)
    hessian, factor = matrix(size, size), matrix(size, size)
    scale, step, accepted = vector(size), vector(size), vector(size)
    lowest, length, first = math.inf, 1.0, 0.5

    for _ in range(MOST_EVALUATIONS):
        first, second = divide(feed, ln_ratio, phases)
        activity_inline(mixture, phases[0], ln_gamma[0], jacobian_one, work)
        activity_inline(mixture, phases[1], ln_gamma[1], jacobian_two, work)
        ln_amounts = math.log(first / second)
        energy = contrast = imbalance = unrest = 0.0
        for i in range(size):
            ln_k = ln_ratio[i] - ln_amounts
            mismatch[i] = ln_k + ln_gamma[0, i] - ln_gamma[1, i]
            energy += feed[i] * (math.log(phases[1, i]) + ln_gamma[1, i])
            energy += first * phases[0, i] * mismatch[i]
            contrast = max(contrast, abs(ln_k))
            shared = phases[0, i] * phases[1, i] / feed[i]
            imbalance += shared * mismatch[i]
            scale[i] = math.sqrt(first * second * shared)

        if energy <= lowest + ROUNDING:
            if contrast < SAME_PHASE_LN_K:
                return TRIVIAL, first
            # A phase that is nearly gone, would lower G by going, and has found its composition.
            for i in range(size):
                unrest += scale[i] * scale[i] * (mismatch[i] - imbalance) ** 2
            leaving = imbalance * ln_amounts < 0 and unrest < 0.01 * first * second * imbalance**2
            if min(first, second) < (1e-3 if leaving else SMALLEST_AMOUNT):
                return NO_SPLIT, first
            lowest = energy
            damping = min(1.0, abs(imbalance) / 3)
            scaled_hessian(first, second, jacobian_one, jacobian_two, scale, damping, hessian)
            shift = factorize_shifted(hessian, factor)
            for i in range(size):
                step[i] = -scale[i] * mismatch[i]
            solve(factor, step)
            longest = 0.0
            for i in range(size):
                step[i] /= scale[i]
                accepted[i] = ln_ratio[i]
                longest = max(longest, abs(step[i]))
            if longest < STEP_TOLERANCE and shift == 0:
                for i in range(size):
                    ln_ratio[i] += step[i]
                return SPLIT, divide(feed, ln_ratio, phases)[0]
            length = min(1.0, LONGEST_STEP / longest)
            if shift > 0:  # leave a saddle at a useful pace, however flat it is
                length = max(length, min(0.1 / longest, 1e3))
        elif lowest < math.inf:
            length *= 0.35
        else:
            break
        for i in range(size):
            moved = accepted[i] + length * step[i]
            ln_ratio[i] = min(max(moved, -LARGEST_LN_RATIO), LARGEST_LN_RATIO)
    return NOT_CONVERGED, first
