"""The job that makes one run of a study."""

from tieline.errors import InputError
from tieline.jobs.kernels import wait_for_kernels
from tieline.jobs.kinds import JobContext
from tieline.regression.studies.result import Outcome
from tieline.store.studies import RunPlan


def run(job: JobContext) -> Outcome:
    if job.measurements is None:
        raise InputError("a run needs tie lines")
    wait_for_kernels(job.report)
    # Not before: the import is slow, and could not be cancelled.
    from tieline.regression.studies.running import run_fit

    options = RunPlan.model_validate(job.options).fit
    return run_fit(job.measurements, options, job.report, job.threads)
