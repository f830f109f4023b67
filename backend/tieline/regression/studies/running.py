"""Runs a study in this process, one fit on each core."""

import threading
from collections.abc import Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait

from tieline.errors import TielineError
from tieline.measurements import Measurements
from tieline.progress import Progress, ProgressCallback
from tieline.regression.fitting import fit
from tieline.regression.options import FitOptions
from tieline.regression.preparation import count_variables
from tieline.regression.problem import usable_cores
from tieline.regression.studies.design import PlannedRun, StudyOptions, feasible_fits, plan_runs
from tieline.regression.studies.result import Outcome, Run, StudyResult, StudySystem
from tieline.regression.studies.summary import run_of, summarise
from tieline.regression.warmup import warm_up

REPORT_SECONDS = 0.2


def study(
    systems: Measurements | Sequence[Measurements],
    options: StudyOptions,
    progress: ProgressCallback | None = None,
    *,
    threads: int | None = None,
) -> StudyResult:
    """Fit every variant to every system, `options.repeats` times.

    A run that fails is recorded as such. `threads` changes nothing but the times.
    """
    batch = [systems] if isinstance(systems, Measurements) else list(systems)
    feasible_fits(batch, options)
    planned = plan_runs(options, len(batch))
    cores, stopping = threads or usable_cores(), threading.Event()
    latest = [Progress(0.0, "", 0, None)] * len(planned)

    def attempt(number: int, run: PlannedRun) -> Run:
        def note(state: Progress) -> None:
            if stopping.is_set():
                raise CancelledError
            latest[number] = state

        try:
            outcome = run_fit(batch[run.system], run.options, note, max(1, cores // len(planned)))
        except TielineError as error:
            return run_of(run, "failed", error=str(error))
        return run_of(run, "done", outcome)

    warm_up()
    pool = ThreadPoolExecutor(cores)
    try:
        futures = [pool.submit(attempt, *numbered) for numbered in enumerate(planned)]
        left = len(futures)
        while left:
            left = len(wait(futures, REPORT_SECONDS).not_done)
            if progress:
                done = sum(
                    1 if f.done() else s.fraction for f, s in zip(futures, latest, strict=True)
                )
                stage = f"{len(futures) - left} of {len(futures)} runs"
                evaluations = sum(state.evaluations for state in latest)
                progress(Progress(done / len(futures), stage, evaluations, None))
    finally:
        stopping.set()
        pool.shutdown(cancel_futures=True)
    described = StudySystem.told_apart([StudySystem.of(measurements) for measurements in batch])
    return summarise(options, described, [future.result() for future in futures])


def run_fit(
    measurements: Measurements, options: FitOptions, progress: ProgressCallback, threads: int
) -> Outcome:
    result = fit(measurements, options, progress, threads=threads)
    variables = count_variables(measurements, options)
    kept = {name: value for name, value in result if name in Outcome.model_fields}
    return Outcome(
        **kept, fitted_parameters=variables, match=result.match, limit=result.verdict.limit
    )
