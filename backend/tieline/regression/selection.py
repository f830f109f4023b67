"""From good points to judged candidates, and from those to the answer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.errors import ConvergenceError, InputError
from tieline.models.mixture import mixture_at
from tieline.models.parameters import ParameterSet, restricted
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.limits import DIAGRAM
from tieline.regression.margin import has_margin
from tieline.regression.problem import SAME_BASIN, Batch, Problem, differences, distinct
from tieline.regression.soundness import Judgement, judge

STRICTNESS = (100.0, 400.0, 2000.0)
# If the judge finds what the guard missed, descend again under a finer, more wary guard.
REFINEMENTS = (1, 2, 4)
MOST_JUDGED = 12
# Ratios of the objective, which is the square of an RMSD.
EQUAL, ABOUT_AS_GOOD = 1.005**2, 1.1**2
MOST_ALTERNATIVES = 3
# Parameters are more moderate if their sum of squares is this much lower.
MILDER = 0.95
# In the variables' units: parameter sets that differ less are one and the same.
ANOTHER_SET = 1.0
# If a fit is this much worse than the search promised, its guard overlooked something.
MISLED = 1.03**2
# A polish that ends this much worse than its start promised has failed.
SETBACK = 1.15**2
# After so many unsound failures, points of the same family are not tried.
MOST_FAILURES = 2


@dataclass(frozen=True)
class Candidate:
    """`judgements` go with the problem's systems. `safe`: sound with room to spare."""

    point: Array
    cost: float
    parameter_set: ParameterSet
    judgements: list[Judgement]
    sound: bool
    safe: bool


def candidate_at(problem: Problem, point: Array) -> Candidate | None:
    """None if the parameters are too extreme to be judged."""
    parameter_set, heartbeat = problem.variables.decode(point), problem.tracker.heartbeat
    parts = [(restricted(parameter_set, system.names), system) for system in problem.systems]
    try:
        judgements = [judge(s.measurements, own, s.declared, heartbeat) for own, s in parts]
        others = [block for block in problem.blocks if block.count and block not in problem.systems]
        faults = [
            f for block in others for f in block.faults(restricted(parameter_set, block.names))
        ]
    except (InputError, ConvergenceError):
        return None
    sound = not faults and all(judgement.sound for judgement in judgements)
    cost = problem.cost_of(point, [judgement.calculated for judgement in judgements if sound])
    safe = sound and all(
        has_margin(mixture_at(own, temperature), diagram)
        for (own, _), judgement in zip(parts, judgements, strict=True)
        for temperature, diagram in judgement.diagrams.items()
    )
    return (
        Candidate(point, cost, parameter_set, judgements, sound, safe)
        if np.isfinite(cost)
        else None
    )


def acceptable(problem: Problem, candidate: Candidate) -> bool:
    return candidate.safe or problem.options.allow_unsound


def polish(
    problem: Problem,
    point: Array,
    restraint: float = 0.0,
    refinements: Sequence[int] = REFINEMENTS,
) -> Candidate | None:
    """The nearest sound optimum, or failing that the last attempt at one."""
    candidate = None
    for refinement in refinements:
        guard = problem.guard(DIAGRAM, refinement, everywhere=refinement > 1)
        for strictness in STRICTNESS[0 if refinement > 1 or restraint else -1 :]:
            effort = Effort(
                problem.objective,
                iterations=80,
                strictness=strictness,
                tolerance=2e-5,
                restraint=restraint,
            )
            batch = problem.descend(point[None], guard, effort)
            point = batch.points[0]
        attempt = candidate_at(problem, point)
        if attempt and (attempt.sound or not (candidate and candidate.sound)):
            candidate = attempt
        hopeless = batch.penalised[0] > 30 * batch.costs[0]
        if hopeless or (candidate and acceptable(problem, candidate)):
            break
    return candidate


def choose(
    problem: Problem, batch: Batch, simpler: Sequence[Candidate], known: Sequence[Candidate] = ()
) -> list[Candidate]:
    """The answer, followed by other sound fits about as good.

    The answer is never worse than the `simpler` fits that this one contains.
    """
    candidates = [*simpler, *known]
    pool, families = distinct(batch, len(batch)), _Families()
    most = len(candidates) + MOST_JUDGED
    # Over a whole diagram the finest guard takes as long as many rounds, so it gets only one try.
    is_thrifty = problem.is_plain and len(problem.names) == 3
    refinements = REFINEMENTS[:-1] if is_thrifty else REFINEMENTS
    for point, penalised in zip(pool.points, pool.penalised, strict=True):
        good = [c for c in candidates if acceptable(problem, c)]
        lowest = min((c.cost for c in good), default=np.inf)
        if penalised > ABOUT_AS_GOOD * lowest or len(candidates) == most:
            break
        enough = len(good) > MOST_ALTERNATIVES or any(_alike(point, c.point) for c in good)
        if penalised > EQUAL * lowest and enough:
            continue
        if is_thrifty and families.is_known(point):
            continue
        if candidate := polish(problem, point, 0.0, refinements):
            candidates.append(candidate)
            families.note(point, candidate, candidate.cost / (penalised + problem.negligible_cost))
    if is_thrifty:
        candidates += _last_try(problem, candidates)
    candidates = ranked(problem, candidates)
    if not acceptable(problem, candidates[0]):
        return candidates[:1]

    ceiling = min(
        [EQUAL * candidates[0].cost, *(c.cost for c in simpler if acceptable(problem, c))]
    )
    chosen = [_most_moderate(problem, candidates, ceiling)]
    for other in candidates:
        close = other.safe and other.cost <= ABOUT_AS_GOOD * chosen[0].cost
        if close and not any(_alike(other.point, kept.point) for kept in chosen):
            chosen.append(other)
    return chosen[: 1 + MOST_ALTERNATIVES]


def _last_try(problem: Problem, candidates: list[Candidate]) -> list[Candidate]:
    """The closest fit under the finest guard, if nothing acceptable comes near it."""
    lowest = min((c.cost for c in candidates if acceptable(problem, c)), default=np.inf)
    closest = min(candidates, key=lambda c: c.cost, default=None)
    if closest is None or MISLED * closest.cost + problem.negligible_cost >= lowest:
        return []
    polished = polish(problem, closest.point, 0.0, REFINEMENTS[-1:])
    return [polished] if polished else []


class _Families:
    """Points that share most values, and differ along directions that the tie lines hardly feel.

    Where the guard misjudges one it misjudges all, and polishing each made the slowest fits.
    """

    def __init__(self) -> None:
        self._mended: list[Array] = []
        self._failed: list[Array] = []

    def note(self, start: Array, polished: Candidate, growth: float) -> None:
        if not polished.sound or growth > SETBACK:
            self._failed.append(start)
        elif polished.safe and growth > MISLED:
            self._mended.append(start)

    def is_known(self, point: Array) -> bool:
        def kin(others: list[Array]) -> int:
            return sum(np.median(np.abs(point - other)) <= SAME_BASIN for other in others)

        return kin(self._mended) > 0 or kin(self._failed) >= MOST_FAILURES


def _alike(one: Array, other: Array) -> bool:
    return bool(differences(one, other) <= ANOTHER_SET)


def _most_moderate(problem: Problem, candidates: list[Candidate], ceiling: float) -> Candidate:
    """Among the candidates under `ceiling`, and along the flat valley of the mildest of them."""

    def size(point: Array) -> float:
        return float(((point - problem.centre) ** 2).sum())

    if problem.options.allow_unsound:  # the objective alone decides
        return candidates[0]
    equals = [c for c in candidates if acceptable(problem, c) and c.cost <= ceiling]
    lead = min(equals, key=lambda c: size(c.point))
    if size(lead.point) > MILDER * size(candidates[0].point):
        lead = candidates[0]
    restraint = (ceiling - lead.cost) / (size(lead.point) + 1)
    effort = Effort(
        problem.objective,
        iterations=40,
        strictness=STRICTNESS[1],
        tolerance=2e-5,
        restraint=restraint,
    )
    point = problem.descend(lead.point[None], problem.guard(DIAGRAM), effort).points[0]
    if size(point) < MILDER * size(lead.point):
        milder = polish(problem, point, restraint)
        if milder and acceptable(problem, milder) and milder.cost <= ceiling:
            return milder
    return lead


def ranked(problem: Problem, candidates: list[Candidate]) -> list[Candidate]:
    """Sound ones by their objective; then the others by how far off they truly are."""
    if not candidates:
        raise ConvergenceError("no parameters within the bounds could be evaluated; narrow them")

    def rank(candidate: Candidate) -> tuple[int, float]:
        if acceptable(problem, candidate):
            return 0, candidate.cost
        if candidate.sound:
            return 1, candidate.cost
        return 2, sum(judgement.rmsd for judgement in candidate.judgements)

    return sorted(candidates, key=rank)
