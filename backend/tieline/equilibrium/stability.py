"""The tangent-plane test: is there a liquid below the plane that touches the known phases?

Michelsen, Fluid Phase Equilib. 9 (1982) 1, doi:10.1016/0378-3812(82)85001-2. Trial liquids are the
local minima on a lattice, each refined by Newton's method.
"""

import math

from tieline.arrays import Array
from tieline.compiled import inline, inner, kernel, matrix, vector
from tieline.equilibrium.lattice import Lattice
from tieline.models.mixture import Mixture, activity
from tieline.optimize.cholesky import factorize_shifted, solve

STEP_TOLERANCE = 1e-6
MOST_EVALUATIONS = 80
ROUNDING = 1e-14
SMALLEST_FRACTION = 1e-200


@inner
def separation(one: Array, other: Array) -> float:
    """The largest difference in √x: a distance that also resolves the edges of the diagram."""
    largest = 0.0
    for i in range(len(one)):
        largest = max(largest, abs(math.sqrt(one[i]) - math.sqrt(other[i])))
    return largest


@inner
def _near_any(x: Array, phases: Array, radius: float) -> bool:
    nearest = math.inf
    for p in range(len(phases)):
        nearest = min(nearest, separation(x, phases[p]))
    return nearest < radius


@inline
def curvature(x: Array, jacobian: Array, scaled: Array) -> None:
    """I + √x J √x, which is positive definite exactly outside the spinodal."""
    for i in range(len(x)):
        for k in range(i + 1):
            scaled[i, k] = math.sqrt(x[i]) * math.sqrt(x[k]) * jacobian[i, k]
        scaled[i, i] += 1


@inner
def settle(mixture: Mixture, plane: Array, trial: Array, known: Array, radius: float) -> float:
    """Slide `trial` to a minimum of its distance from the plane of ln activities, and return it.

    Infinite if the trial comes within `radius` of a `known` phase: the trivial solution.
    """
    size = len(plane)
    gap, step, accepted, ln_trial = vector(size), vector(size), vector(size), vector(size)
    jacobian, hessian, factor = matrix(size, size), matrix(size, size), matrix(size, size)
    lowest, length = math.inf, 1.0
    for i in range(size):
        ln_trial[i] = math.log(max(trial[i], 1e-12))

    for _ in range(MOST_EVALUATIONS):
        total = 0.0
        for i in range(size):
            trial[i] = max(math.exp(ln_trial[i]), SMALLEST_FRACTION)
            total += trial[i]
        for i in range(size):
            trial[i] /= total
        activity(mixture, trial, gap, jacobian)
        distance, ln_total = 0.0, math.log(total)
        for i in range(size):
            ln_trial[i] -= ln_total
            gap[i] += ln_trial[i] - plane[i]
            distance += trial[i] * gap[i]

        if distance <= lowest + ROUNDING:
            if distance > -1e-9 and _near_any(trial, known, radius):
                return math.inf
            lowest = distance
            curvature(trial, jacobian, hessian)
            shift = factorize_shifted(hessian, factor)
            for i in range(size):
                step[i] = math.sqrt(trial[i]) * (distance - gap[i])
            solve(factor, step)
            longest, length = 0.0, 1.0
            for i in range(size):
                step[i] /= math.sqrt(trial[i])
                accepted[i] = ln_trial[i]
                longest = max(longest, abs(step[i]))
                # A trace component may change by any factor, as long as it stays a trace.
                allowed = max(1.5, -3 - ln_trial[i]) if step[i] > 0 else 3 + 0.01 / trial[i]
                length = min(length, allowed / abs(step[i]))
            if longest < STEP_TOLERANCE:
                return distance
            if shift > 0:
                length = max(length, min(0.1 / longest, 1e3))
        elif lowest < math.inf:
            length *= 0.35
        else:
            return math.inf
        for i in range(size):
            ln_trial[i] = accepted[i] + length * step[i]
    for i in range(size):
        trial[i] = max(math.exp(accepted[i]), SMALLEST_FRACTION)
    return lowest


@inner
def tangent_plane(mixture: Mixture, x: Array, plane: Array) -> None:
    activity(mixture, x, plane, matrix(len(x), len(x)))
    for i in range(len(x)):
        plane[i] += math.log(x[i])


@kernel
def best_rival(
    mixture: Mixture,
    lattice: Lattice,
    energies: Array,
    plane: Array,
    phases: Array,
    radius: float,
    distances: Array,
    rival: Array,
) -> float:
    """The lowest distance from `plane` of any composition other than `phases`; fills `rival`.

    `energies` is g on the lattice and `distances` scratch of that size. Infinite without a rival.
    """
    size = len(rival)
    trial = vector(size)
    for p in range(len(energies)):
        distance = energies[p]
        for i in range(size):
            distance -= lattice.points[p, i] * plane[i]
        distances[p] = distance

    lowest = math.inf
    # Between lattice points the distance can dip by about the spacing squared, times a curvature.
    ceiling = 0.03 + 4 * lattice.spacing**2
    for p in range(len(energies)):
        if not distances[p] < ceiling:
            continue
        is_minimum = True
        for k in range(lattice.neighbours.shape[1]):
            if distances[lattice.neighbours[p, k]] < distances[p]:
                is_minimum = False
                break
        if not is_minimum or (distances[p] > 0 and _near_any(lattice.points[p], phases, radius)):
            continue
        for i in range(size):
            trial[i] = lattice.points[p, i]
        distance = settle(mixture, plane, trial, phases, radius)
        if distance < lowest:
            lowest = distance
            for i in range(size):
                rival[i] = trial[i]
    return lowest
