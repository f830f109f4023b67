"""The tangent-plane test: is there a liquid below the plane that touches the known phases?

Michelsen, Fluid Phase Equilib. 9 (1982) 1, doi:10.1016/0378-3812(82)85001-2. Trial liquids are the
local minima on a lattice, each refined by Newton's method.
"""

import math

import numpy as np

from tieline.arrays import Array, Indices
from tieline.compiled import inline, inner, integers, kernel, matrix, shaped, vector, wide
from tieline.equilibrium.lattice import Lattice
from tieline.models.mixture import NRTL, Mixture, activity, activity_inline, is_nrtl
from tieline.models.table import LAYERS
from tieline.optimize.cholesky import factorize_shifted, solve

STEP_TOLERANCE = 1e-6
MOST_EVALUATIONS = 80
ROUNDING = 1e-14
SMALLEST_FRACTION = 1e-200


@inline
def separation(one: Array, other: Array) -> float:
    """The largest difference in √x: a distance that also resolves the edges of the diagram."""
    largest = 0.0
    for i in range(len(one)):
        largest = max(largest, abs(math.sqrt(one[i]) - math.sqrt(other[i])))
    return largest


@inline
def _near_any(x: Array, phases: Array, radius: float) -> bool:
    for p in range(len(phases)):  # noqa: SIM110
        if separation(x, phases[p]) < radius:
            return True
    return False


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
    if is_nrtl(mixture, 3):
        sized = Mixture(NRTL, shaped(mixture.table, LAYERS, 3, 3))
        return _settle(sized, plane, trial, known, radius)
    if is_nrtl(mixture, 4):
        sized = Mixture(NRTL, shaped(mixture.table, LAYERS, 4, 4))
        return _settle(sized, plane, trial, known, radius)
    return _settle(mixture, plane, trial, known, radius)


@inline
def _settle(mixture: Mixture, plane: Array, trial: Array, known: Array, radius: float) -> float:
    size = mixture.table.shape[1]
    trial, work = shaped(trial, size), matrix(size + 1, size)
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
        activity_inline(mixture, trial, gap, jacobian, work)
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


@wide
def _mark_dips(
    lattice: Lattice, energies: Array, plane: Array, distances: Array, marks: Indices
) -> None:
    """Fill `distances`, and mark the points that are low, and lowest along their row."""
    fractions, count = lattice.fractions, len(energies)
    together = 3 if len(plane) >= 3 else 0  # in one pass
    for p in range(0 if together else count):
        distances[p] = energies[p]
    if together:
        one, two, three = plane[0], plane[1], plane[2]
        for p in range(count):
            distance = energies[p] - fractions[0, p] * one - fractions[1, p] * two
            distances[p] = distance - fractions[2, p] * three
    for i in range(together, len(plane)):
        x, slope = fractions[i], plane[i]
        for p in range(count):
            distances[p] -= x[p] * slope
    # Between lattice points the distance can dip by about the spacing squared, times a curvature.
    ceiling = 0.03 + 4 * lattice.spacing**2
    rising, falling = fractions[len(plane) - 2][1:], fractions[len(plane) - 1][1:]
    middle, later, inside = distances[1:], distances[2:], marks[1:]
    marks[0], marks[count - 1] = distances[0] < ceiling, distances[count - 1] < ceiling
    for p in range(count - 2):
        below_last = (middle[p] <= distances[p]) | (rising[p] == 0)
        below_next = (middle[p] <= later[p]) | (falling[p] == 0)
        inside[p] = (middle[p] < ceiling) & below_last & below_next


@inner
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
    size, neighbours = len(rival), lattice.neighbours
    trial, dips = vector(size), integers(1, len(energies))[0]
    _mark_dips(lattice, energies, plane, distances, dips)
    # These two loops make the marks a list, without a branch for the processor to guess wrong.
    # An unsigned index spares the test for a negative one.
    marked = minima = 0
    for p in range(len(dips)):
        mark = dips[p]
        dips[np.uint64(marked)] = p
        marked += mark
    for k in range(marked):
        p, is_minimum = dips[k], True
        around, own = neighbours[p], distances[p]
        for n in range(len(around)):
            is_minimum &= distances[np.uint64(around[n])] >= own
        dips[minima] = p
        minima += is_minimum

    lowest = math.inf
    for k in range(minima):
        for i in range(size):
            trial[i] = lattice.fractions[i, dips[k]]
        if distances[dips[k]] > 0 and _near_any(trial, phases, radius):
            continue
        distance = settle(mixture, plane, trial, phases, radius)
        if distance < lowest:
            lowest = distance
            for i in range(size):
                rival[i] = trial[i]
    return lowest


@kernel
def fill_rivals(
    mixture: Mixture, lattice: Lattice, energies: Array, lines: Array, radius: float, found: Array
) -> None:
    """The distance of `best_rival` for each of the tie `lines`."""
    plane, rival, scratch = vector(lines.shape[2]), vector(lines.shape[2]), vector(len(energies))
    for s in range(len(lines)):
        tangent_plane(mixture, lines[s, 0], plane)
        found[s] = best_rival(mixture, lattice, energies, plane, lines[s], radius, scratch, rival)
