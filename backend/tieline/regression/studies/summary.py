"""From the runs of a study, ended or not, to its tables.

A run succeeds or fails on its problem: a system with a model and an objective.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean

from tieline.regression.studies.design import POSING, PlannedRun, StudyOptions, label_of
from tieline.regression.studies.result import (
    Best,
    Outcome,
    Pooled,
    Profile,
    Run,
    RunStatus,
    Statistics,
    StudyResult,
    StudySystem,
    Summary,
    Variant,
)
from tieline.regression.studies.statistics import (
    evaluations_to_reach,
    median_curve,
    performance_profiles,
    spread_of,
)

# Fits that are exact differ by rounding alone, which no relative tolerance covers.
NEGLIGIBLE_RMSD = 1e-6


class Standings:
    """Only runs of one problem are rivals: the values of two objectives do not compare."""

    def __init__(self, options: StudyOptions, runs: Sequence[Run]) -> None:
        self._options, self._runs = options, runs
        self._variants = options.compare.variants()
        self._best: dict[tuple[object, ...], float] = defaultdict(lambda: math.inf)
        for run in runs:
            if outcome := self._eligible(run):
                problem = self._problem(run)
                self._best[problem] = min(self._best[problem], outcome.objective_rmsd)

    def succeeded(self, run: Run) -> bool:
        outcome = self._eligible(run)
        return outcome is not None and outcome.objective_rmsd <= self._target(run)

    def profiles(self) -> list[Profile]:
        """Over the problems whose runs have all ended, and not all failed."""
        table: dict[tuple[object, ...], dict[str, list[Run]]] = defaultdict(dict)
        for run in self._runs:
            search = {k: v for k, v in self._variants[run.variant].items() if k not in POSING}
            table[self._problem(run)].setdefault(label_of(search), []).append(run)
        rows = [row for row in table.values() if _is_settled(row)]
        if not rows or len(rows[0]) < 2:
            return []
        costs = [[self._cost(runs) for runs in row.values()] for row in rows]
        return [
            Profile(label=label, problems=len(rows), steps=steps)
            for label, steps in zip(rows[0], performance_profiles(costs), strict=True)
        ]

    def _cost(self, runs: list[Run]) -> float:
        """Evaluations for one success: those of runs that missed are charged too."""
        spent = successes = 0
        for run in runs:
            if run.outcome is None:
                continue
            reached = None
            if self.succeeded(run):
                successes += 1
                reached = evaluations_to_reach(run.outcome.convergence, self._target(run))
            spent += reached or run.outcome.evaluations or 1
        return spent / successes if successes else math.inf

    def _eligible(self, run: Run) -> Outcome | None:
        allowed = run.outcome and (run.outcome.sound or self._options.fit.allow_unsound)
        return run.outcome if allowed else None

    def _problem(self, run: Run) -> tuple[object, ...]:
        return run.system, *(self._variants[run.variant].get(name) for name in POSING)

    def _target(self, run: Run) -> float:
        return self._best[self._problem(run)] * (1 + self._options.tolerance) + NEGLIGIBLE_RMSD


def _is_settled(row: dict[str, list[Run]]) -> bool:
    statuses = {run.status for runs in row.values() for run in runs}
    return "done" in statuses and statuses <= {"done", "failed"}


def run_of(
    planned: PlannedRun, status: RunStatus, outcome: Outcome | None = None, error: str | None = None
) -> Run:
    return Run(
        system=planned.system,
        variant=planned.variant,
        repeat=planned.repeat,
        seed=planned.options.seed,
        status=status,
        outcome=outcome,
        error=error,
    )


def summarise(
    options: StudyOptions, systems: Sequence[StudySystem], runs: Sequence[Run]
) -> StudyResult:
    standings = Standings(options, runs)
    runs = [run.model_copy(update={"success": standings.succeeded(run)}) for run in runs]
    cells = defaultdict(list)
    for run in runs:
        cells[run.system, run.variant].append(run)
    summaries = [_summary(cell, systems[system]) for (system, _), cell in sorted(cells.items())]
    variants = [Variant(label=label_of(each), choices=each) for each in options.compare.variants()]
    common = _on_common_systems(summaries)
    pooled = (_pooled(k, common, systems, cells) for k in range(len(variants)))
    return StudyResult(
        options=options,
        systems=list(systems),
        variants=variants,
        summaries=summaries,
        pooled=[each for each in pooled if each],
        profiles=standings.profiles(),
        runs=runs,
    )


def information_criterion(rmsd: float, parameters: int, conditions: int) -> float:
    """Schwarz's BIC for normal errors of unknown size, without its constant."""
    misfit = 2 * conditions * math.log(max(rmsd, NEGLIGIBLE_RMSD))
    return misfit + parameters * math.log(conditions)


def _conditions(outcome: Outcome, system: StudySystem) -> int:
    """A tie line gives one condition of equal activity for each component."""
    return len(outcome.components) * system.tie_lines


def _summary(runs: list[Run], system: StudySystem) -> Summary:
    outcomes = {run.repeat: run.outcome for run in runs if run.outcome}
    return Summary(
        system=runs[0].system,
        variant=runs[0].variant,
        done=len(outcomes),
        failed=sum(run.status == "failed" for run in runs),
        sound=sum(outcome.sound for outcome in outcomes.values()),
        successes=sum(run.success for run in runs),
        errors=list(dict.fromkeys(run.error for run in runs if run.error)),
        statistics=_statistics(outcomes, system) if outcomes else None,
    )


def _statistics(by_repeat: dict[int, Outcome], system: StudySystem) -> Statistics:
    repeat, best = min(by_repeat.items(), key=lambda item: (not item[1].sound, item[1].rmsd))
    outcomes = by_repeat.values()
    return Statistics(
        best=Best(
            repeat=repeat,
            rmsd=best.rmsd,
            sound=best.sound,
            match=best.match,
            limit=best.limit,
            fitted_parameters=best.fitted_parameters,
            bic=information_criterion(best.rmsd, best.fitted_parameters, _conditions(best, system)),
        ),
        rmsd=spread_of([each.rmsd for each in outcomes]),
        objective_rmsd=spread_of([each.objective_rmsd for each in outcomes]),
        best_iteration=fmean(each.best_iteration for each in outcomes),
        evaluations=fmean(each.evaluations for each in outcomes),
        seconds=fmean(each.seconds for each in outcomes),
        # A curve lists only gains, and would seem to end with the last of them.
        convergence=median_curve(
            [[*each.convergence, (each.evaluations, each.objective_rmsd)] for each in outcomes]
        ),
    )


def _on_common_systems(summaries: list[Summary]) -> list[Summary]:
    """Systems differ more than variants do. A variant with no result at all takes none away."""
    found = [summary for summary in summaries if summary.statistics]
    variants, counts = {each.variant for each in found}, Counter(each.system for each in found)
    return [summary for summary in found if counts[summary.system] == len(variants)]


def _pooled(
    variant: int,
    summaries: list[Summary],
    systems: Sequence[StudySystem],
    cells: dict[tuple[int, int], list[Run]],
) -> Pooled | None:
    bests = {
        summary.system: summary.statistics.best
        for summary in summaries
        if summary.variant == variant and summary.statistics
    }
    if not bests:
        return None
    weights = [
        _conditions(next(run.outcome for run in cells[k, variant] if run.outcome), systems[k])
        for k in bests
    ]
    return Pooled(
        variant=variant,
        systems=list(bests),
        tie_lines=sum(systems[k].tie_lines for k in bests),
        sound=sum(best.sound for best in bests.values()),
        rmsd=math.sqrt(fmean([best.rmsd**2 for best in bests.values()], weights)),
        bic=sum(best.bic for best in bests.values()),
    )
