"""The job that fits mixture densities."""

from tieline.density.fitting import fit_beside_others, fit_density
from tieline.density.result import DensityResult
from tieline.jobs.kinds import JobContext
from tieline.store.standalone.density import DensityRequest


def run(job: JobContext) -> DensityResult:
    request = DensityRequest.model_validate(job.options)
    fit = fit_beside_others if request.compare else fit_density
    return fit(request.data, request.options, job.report)
