"""Which runs solved their problem, a system with a model and an objective, and at what cost."""

import math
from collections import defaultdict
from collections.abc import Sequence

from tieline.regression.studies.design import POSING, StudyOptions, label_of
from tieline.regression.studies.result import Outcome, Profile, Run
from tieline.regression.studies.statistics import evaluations_to_reach, performance_profiles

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
