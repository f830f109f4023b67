"""From the runs of a study, ended or not, to its tables."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from tieline.regression.studies.design import PlannedRun, StudyOptions, label_of
from tieline.regression.studies.result import (
    Best,
    Outcome,
    Pooled,
    Run,
    RunStatus,
    Statistics,
    StudyResult,
    StudySystem,
    Summary,
    Variant,
)
from tieline.regression.studies.statistics import median_curve, spread_of
from tieline.regression.studies.success import NEGLIGIBLE_RMSD, Standings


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
    pooled = (_pooled(k, summaries, systems, cells) for k in range(len(variants)))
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
