"""The minimisations of a study, and the success rates and performance profiles of runs on them.

Each problem has two, less those that would prove nothing.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from tieline.arrays import Array
from tieline.calculator.beta import TOLERANCE, Objective, objectives_of
from tieline.calculator.doubts import doubts_of
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.study.result import (
    Case,
    Contest,
    EquilibriumStudyOptions,
    EquilibriumStudyResult,
    ObjectiveName,
    Overall,
    SearchVariant,
    Tally,
)
from tieline.calculator.system import PhaseSystem, find_minima
from tieline.errors import InputError, TielineError
from tieline.regression.studies.statistics import performance_profiles
from tieline.wording import listed

# Over RT. In a shallower minimum, rounding could make the trivial solution a success.
LEAST_DEPTH = 1e-12
# Over RT. Mean distances below this differ by rounding alone, and tie in a profile.
ROUNDING = 1e-12
# The default solver's minima hold to this.
REFERENCE_ERROR = 1e-7


@dataclass(frozen=True)
class Posed:
    problem: int
    name: str
    kind: ObjectiveName
    objective: Objective


def pose(
    problems: Sequence[EquilibriumProblem], heartbeat: Callable[[], None]
) -> tuple[list[Posed], list[str]]:
    """The minimisations, and a note on each that is left out."""
    posed, notes = [], []
    for number, problem in enumerate(problems):
        heartbeat()
        place = f"Problem {number + 1}, {problem.title}"
        try:
            objectives = _objectives(problem)
        except TielineError as error:
            notes.append(f"{place}, is left out: {error}.")
            continue
        for kind, objective in objectives.items():
            if objective.trivial - objective.lowest <= LEAST_DEPTH:
                notes.append(f"{place}: {kind} is left out, as its minimum is all but trivial.")
            elif not objective.is_reachable:
                notes.append(f"{place}: {kind} is left out, as no β variables reach its minimum.")
            else:
                posed.append(Posed(number, problem.title, kind, objective))
        if real := [
            str(each.kind) for each in posed if each.problem == number and each.objective.is_real
        ]:
            notes.append(
                f"{place}: for {listed(real)} the β variables share out real moles, since shares "
                "of the transformed feed cannot reach the minimum."
            )
        notes += [f"{place}: {doubt}" for doubt in doubts_of(problem)]
    if not posed:
        raise InputError(f"there is nothing to search for. {' '.join(notes[:3])}".rstrip())
    return posed, notes


def _objectives(problem: EquilibriumProblem) -> dict[ObjectiveName, Objective]:
    system = PhaseSystem(problem)
    minima = find_minima(system)
    if minima.tpdf == 0:
        raise InputError("its feed is stable, so it has only the trivial solution")
    distance, energy = objectives_of(system, minima)
    return {"tpdf": distance, "g": energy}


def summarise(
    options: EquilibriumStudyOptions, posed: Sequence[Posed], endings: Array, notes: Sequence[str]
) -> EquilibriumStudyResult:
    """`endings` is [case, variant, repeat, field of an `Ending`]."""
    variants = options.variants()
    cases = [_case(each, rows) for each, rows in zip(posed, endings, strict=True)]
    undercut = [
        f"Problem {each.problem + 1}, {each.name}: a run ended {excess:.2g} below the default "
        f"solver's minimum of {each.kind}, so do not rely on the figures of this case."
        for each, rows in zip(posed, endings, strict=True)
        if (excess := each.objective.lowest - rows[..., 0].min()) > REFERENCE_ERROR
    ]
    return EquilibriumStudyResult(
        options=options,
        variants=variants,
        cases=cases,
        overall=[
            _overall([case.tallies[number] for case in cases], options.repeats)
            for number in range(len(variants))
        ],
        contests=[
            contest_of(rivals, [case.tallies for case in cases]) for rivals in _rivals(variants)
        ],
        notes=[*undercut, *notes],
    )


def contest_of(rivals: list[int], tallies: Sequence[Sequence[Tally]]) -> Contest:
    """`tallies` is [case][variant].

    The metrics are those of Bonilla-Petriciolet and Segovia-Hernández (2010): Eq. 33, evaluations.
    """
    rows = [[row[number] for number in rivals] for row in tallies]
    return Contest(
        variants=rivals,
        distance=performance_profiles([[max(t.distance, ROUNDING) for t in row] for row in rows]),
        evaluations=performance_profiles([[t.evaluations for t in row] for row in rows]),
    )


def _rivals(variants: Sequence[SearchVariant]) -> list[list[int]]:
    """Optimizers compete on equal terms. If there is only one, its variants do."""
    groups = defaultdict(list)
    several = len({variant.optimizer for variant in variants}) > 1
    for number, variant in enumerate(variants):
        terms = variant.finish, variant.iterations, variant.stagnation
        groups[terms if several else None].append(number)
    return [group for group in groups.values() if len(group) > 1]


def _case(posed: Posed, endings: Array) -> Case:
    objective = posed.objective
    return Case(
        problem=posed.problem,
        name=posed.name,
        objective=posed.kind,
        variables=objective.task.bounds.shape[1],
        lowest=objective.lowest,
        trivial=objective.trivial,
        target=objective.target,
        tallies=[_tally(rows, objective.lowest, objective.target) for rows in endings],
    )


def _tally(endings: Array, lowest: float, target: float) -> Tally:
    values, evaluations, seconds, at_limit = endings.T
    succeeded = values <= target
    return Tally(
        successes=succeeded.sum(),
        near_trivial=(~succeeded & (values <= lowest + TOLERANCE)).sum(),
        at_limit=at_limit.sum(),
        distance=np.maximum(values - lowest, 0).mean(),
        evaluations=evaluations.mean(),
        evaluations_of_successes=evaluations[succeeded].mean() if succeeded.any() else None,
        seconds=round(seconds.mean(), 6),
    )


def _overall(tallies: Sequence[Tally], repeats: int) -> Overall:
    return Overall(
        success_rate=fmean(tally.successes for tally in tallies) / repeats,
        near_trivial_rate=fmean(tally.near_trivial for tally in tallies) / repeats,
        evaluations=fmean(tally.evaluations for tally in tallies),
        seconds=fmean(tally.seconds for tally in tallies),
    )
