"""The job that fits one system."""

from tieline.errors import InputError
from tieline.jobs.kernels import wait_for_kernels
from tieline.jobs.kinds import JobContext
from tieline.regression.options import FitOptions
from tieline.regression.result import FitResult


def run(job: JobContext) -> FitResult:
    if job.measurements is None:
        raise InputError("a fit needs tie lines")
    wait_for_kernels(job.report)
    # Not before: the import is slow, and could not be cancelled.
    from tieline.regression.fitting import fit

    options = FitOptions.model_validate(job.options)
    return fit(job.measurements, options, job.report, threads=job.threads)
