"""Levenberg-Marquardt from each of many starts, with soundness as a penalty."""

import math
from typing import NamedTuple

from tieline.arrays import Array, Indices
from tieline.compiled import inner, kernel, matrix, shaped, vector
from tieline.optimize.least_squares import bounded_step
from tieline.regression.kernels.evaluation import evaluate
from tieline.regression.kernels.limits import UNGUARDED, Guard, Limits, violation
from tieline.regression.kernels.packing import Packed

# Columns of the outcomes: the objective, the sum of squared violations, the evaluations spent.
COST, VIOLATION, EVALUATIONS = range(3)

# Rows of the bounds.
LOW, HIGH, CENTRE = range(3)

# Deviations below this are not worth trading soundness for.
NOISE = 1e-4
LONGEST_STEP = 4.0


class Effort(NamedTuple):
    """A violation of 1/`strictness` doubles the objective. With no `iterations`, only evaluate.

    A descent ends when steps gain less than `tolerance` of the objective. `restraint` times the
    squared distance from `bounds[CENTRE]` is added to the objective.
    """

    objective: int
    iterations: int = 0
    strictness: float = 0.0
    tolerance: float = 0.0
    restraint: float = 0.0


class Scratch(NamedTuple):
    """Room for the accepted point and the trial point, whatever the size of the problem.

    The first point goes in the second half. With no iterations, `normals` are empty and the second
    half of `memory` has the guesses that every point starts from.
    """

    memory: Array
    normals: Array
    limits: Array
    counts: Indices


@inner
def _appraise(
    packed: Packed,
    floor: float,
    guard: Guard,
    effort: Effort,
    work: Scratch,
    point: Array,
    outcome: Array,
) -> None:
    """The objective alone comes first: it is cheap, and most trials lose by it already."""
    memory, ceiling, weight = work.memory[0], outcome[COST], 0.0
    for k in range(len(memory)):
        memory[k] = work.memory[1, k]
    for attempt in range(2):
        level = guard.level if attempt else UNGUARDED
        own = Guard(level, guard.refinement, guard.everywhere, guard.edge, guard.cusp_margin)
        limits = Limits(work.limits[0], work.counts[0], weight)
        cost = evaluate(
            packed, own, effort.objective, point, ceiling, memory, work.normals[0], limits
        )
        outcome[COST], outcome[VIOLATION], outcome[EVALUATIONS] = cost, violation(limits), 1
        if not outcome[VIOLATION] < math.inf:
            outcome[COST], outcome[VIOLATION] = math.inf, 0.0
        if level == guard.level or cost == math.inf:
            return
        weight = effort.strictness**2 * (cost + floor)


@kernel
def descend(
    packed: Packed,
    floor: float,
    guard: Guard,
    effort: Effort,
    bounds: Array,
    work: Scratch,
    points: Array,
    outcomes: Array,
) -> None:
    """Move each row of `points` downhill and fill its row of `outcomes`.

    An objective below `floor` does not make violations any cheaper. With no iterations, each
    outcome's COST comes as the value to beat, and may leave as infinity if the point does not.
    """
    size = points.shape[1]
    normals, room = work.normals, matrix(2, size)
    trial, step = vector(size), vector(size)
    for row in range(len(points)):
        point, held = points[row], 0
        if not effort.iterations:
            _appraise(packed, floor, guard, effort, work, point, outcomes[row])
            continue
        cost, violated, weight, damping = math.inf, 0.0, 0.0, 0.03
        promised, stalls, spent = 0.0, 0, 0
        for k in range(work.memory.shape[1]):
            work.memory[held, k] = math.nan
        for v in range(size):
            trial[v] = point[v]

        for iteration in range(effort.iterations + 1):
            spare = 1 - held
            for k in range(work.memory.shape[1]):
                work.memory[spare, k] = work.memory[held, k]
            limits = Limits(work.limits[spare], work.counts[spare], weight)
            penalised = cost + weight * violated
            sloped = size if iteration < effort.iterations else 0  # no step follows the last
            memory, normal = work.memory[spare], shaped(normals[spare], sloped + 1, sloped)
            new_cost = evaluate(
                packed, guard, effort.objective, trial, penalised, memory, normal, limits
            )
            spent += 1
            for v in range(size):
                offset = trial[v] - bounds[CENTRE, v]
                new_cost += effort.restraint * offset * offset
                normals[spare, v, v] += effort.restraint
                normals[spare, size, v] += effort.restraint * offset
            new_violation = violation(limits)
            gain = penalised - new_cost - weight * new_violation
            if gain > 0 and new_violation < math.inf:
                if iteration > 0:
                    damping *= max(0.2, 1 - (2 * min(gain / promised, 1.0) - 1) ** 3)
                    stalls = stalls + 1 if gain < effort.tolerance * penalised else 0
                held, cost, violated = spare, new_cost, new_violation
                weight = effort.strictness**2 * (cost + floor)
                for v in range(size):
                    point[v] = trial[v]
            elif iteration == 0:
                break
            else:
                damping = max(5 * damping, 1e-4)
            if iteration == effort.iterations or stalls == 3:
                break

            penalised = cost + weight * violated
            for v in range(size):
                room[0, v], room[1, v] = bounds[LOW, v] - point[v], bounds[HIGH, v] - point[v]
            rows = work.limits[held][: work.counts[held, 0]]
            for _ in range(30):
                promised = -bounded_step(
                    normals[held], rows, weight, damping * penalised, room, step
                )
                longest = 0.0
                for v in range(size):
                    longest = max(longest, abs(step[v]))
                    trial[v] = min(max(point[v] + step[v], bounds[LOW, v]), bounds[HIGH, v])
                if longest <= LONGEST_STEP and promised > 0:
                    break
                damping = max(3 * damping, 1e-9)
            if not promised > 0.03 * effort.tolerance * penalised:
                break
        outcomes[row, COST], outcomes[row, VIOLATION] = cost, violated
        outcomes[row, EVALUATIONS] = spent
