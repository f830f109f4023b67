"""What one tie line adds to each objective. docs/method/fitting.md has the formulas.

`measured[phase, i]` keeps its printed zeros, and `weights[phase, i]` multiply the squares. Each
function returns its share of the objective and adds its Gauss-Newton terms to `normal`.
"""

import math

from tieline.arrays import Array
from tieline.compiled import cube, inner, matrix, vector
from tieline.models.mixture import activity
from tieline.optimize.least_squares import add_residual, add_soft_residual
from tieline.regression.kernels.sensitivity import Isotherm, gamma_slopes

# MISMATCH is a smooth cousin of ACTIVITY that makes good starts.
COMPOSITION, DISTRIBUTION, ONE_STEP, ACTIVITY, MISMATCH = range(5)

# An error of 50 % in K weighs about as much as 0.01 in one mole fraction.
LN_K_WEIGHT = 0.02
# What a start takes a printed zero to be.
BELOW_DETECTION = 2e-5
LARGEST_LN_RATIO = 50.0
# In ln x. Measured traces are erratic, so a larger miss counts less than its square.
TRACE_KNEE = 1.0


@inner
def composition_terms(
    measured: Array, weights: Array, phases: Array, response: Array, with_k: bool, normal: Array
) -> float:
    """Deviations of the calculated `phases`, and of their ln K where both were detected."""
    slopes, cost = vector(response.shape[1]), 0.0
    for i in range(measured.shape[1]):
        for p in range(2):
            root = math.sqrt(weights[p, i])
            deviation = root * (phases[p, i] - measured[p, i])
            cost += deviation * deviation
            for v in range(len(slopes)):
                slopes[v] = root * phases[p, i] * response[p, v, i]
            add_residual(normal, deviation, slopes)
        if with_k and measured[0, i] > 0 and measured[1, i] > 0:
            root = LN_K_WEIGHT * (weights[0, i] * weights[1, i]) ** 0.25
            ratio = phases[1, i] / phases[0, i] * measured[0, i] / measured[1, i]
            deviation = root * math.log(ratio)
            cost += deviation * deviation
            for v in range(len(slopes)):
                slopes[v] = root * (response[1, v, i] - response[0, v, i])
            add_residual(normal, deviation, slopes)
    return cost


@inner
def trace_terms(
    measured: Array, weights: Array, phases: Array, response: Array, settings: Array, normal: Array
) -> float:
    """Relative deviations of the fractions that were detected, which only a small one feels."""
    slopes, cost, strength, last_digit = vector(response.shape[1]), 0.0, settings[0], settings[1]
    for p in range(2):
        for i in range(measured.shape[1]):
            if measured[p, i] > 0 and weights[p, i] > 0:
                root, found = strength * math.sqrt(weights[p, i]), phases[p, i] + last_digit
                for v in range(len(slopes)):
                    slopes[v] = root * phases[p, i] / found * response[p, v, i]
                miss = math.log(found / (measured[p, i] + last_digit))
                cost += add_soft_residual(normal, root * miss, slopes, root * TRACE_KNEE)
    return cost


@inner
def measured_terms(
    objective: int, isotherm: Isotherm, measured: Array, weights: Array, normal: Array
) -> float:
    """The objectives that need no flash, only K = γ(I)/γ(II) at the measured compositions."""
    size, count = measured.shape[1], len(isotherm.loads)
    ln_gamma, jacobian, response = matrix(2, size), matrix(size, size), cube(2, count, size)
    for p in range(2):
        activity(isotherm.mixture, measured[p], ln_gamma[p], jacobian)
        gamma_slopes(isotherm, measured[p], response[p])
    ln_k, ln_k_slopes = ln_gamma[0], response[0]
    for i in range(size):
        ln_k[i] -= ln_gamma[1, i]
        for v in range(count):
            ln_k_slopes[v, i] -= response[1, v, i]
    if objective == ONE_STEP:
        phases = matrix(2, size)
        _rachford_rice(measured, ln_k, phases, response)
        return composition_terms(measured, weights, phases, response, False, normal)

    slopes, cost = vector(count), 0.0
    for i in range(size):
        one, other = measured[0, i], measured[1, i]
        if objective == MISMATCH and one + other > 0:
            one, other = max(one, BELOW_DETECTION), max(other, BELOW_DETECTION)
        if not (one > 0 and other > 0):
            continue
        mismatch = ln_k[i] + math.log(one / other)
        weight = math.sqrt(weights[0, i] * weights[1, i])
        if objective == MISMATCH:
            weight *= one * other / (one + other) + 1e-3
            cost += weight * mismatch * mismatch
        else:
            ratio = math.exp(min(abs(mismatch), LARGEST_LN_RATIO))
            cost += weight * (ratio - 1)
            weight *= ratio / (2 * max(abs(mismatch), 1e-6))  # the parabola with this slope
        root = math.sqrt(weight)
        for v in range(count):
            slopes[v] = root * ln_k_slopes[v, i]
        add_residual(normal, root * mismatch, slopes)
    return cost


@inner
def _rachford_rice(measured: Array, ln_k: Array, phases: Array, response: Array) -> None:
    """Split the midpoint at fixed K. `response[0]` comes as ∂ ln K and leaves as ∂ ln x.

    Where K allows no split, both phases are the midpoint.
    """
    size = len(ln_k)
    feed, excess = vector(size), vector(size)
    at_none = at_all = 0.0
    for i in range(size):
        feed[i] = (measured[0, i] + measured[1, i]) / 2
        excess[i] = math.expm1(min(max(ln_k[i], -30.0), 30.0))
        at_none += feed[i] * excess[i]
        at_all += feed[i] * excess[i] / (1 + excess[i])
    if not (at_none > 0 > at_all):
        for p in range(2):
            for i in range(size):
                phases[p, i] = feed[i]
                for v in range(response.shape[1]):
                    response[p, v, i] = 0.0
        return

    low, high, amount, steepness = 0.0, 1.0, 0.5, 1.0
    for _ in range(60):
        balance = steepness = 0.0
        for i in range(size):
            term = excess[i] / (1 + amount * excess[i])
            balance += feed[i] * term
            steepness += feed[i] * term * term
        if abs(balance) < 1e-13 * steepness:
            break
        low, high = (amount, high) if balance > 0 else (low, amount)
        amount += balance / steepness
        if not low < amount < high:
            amount = (low + high) / 2
    for i in range(size):
        phases[0, i] = feed[i] / (1 + amount * excess[i])
        phases[1, i] = phases[0, i] * (1 + excess[i])
    for v in range(response.shape[1]):
        shift = 0.0
        for i in range(size):
            shift += phases[1, i] / (1 + amount * excess[i]) * response[0, v, i] / steepness
        for i in range(size):
            own = response[0, v, i]
            lost = (shift * excess[i] + amount * (1 + excess[i]) * own) / (1 + amount * excess[i])
            response[0, v, i], response[1, v, i] = -lost, own - lost
