"""The job that solves one equilibrium problem."""

from tieline.calculator.result import EquilibriumResult
from tieline.jobs.kernels import wait_for_calculator
from tieline.jobs.kinds import JobContext
from tieline.store.standalone.equilibrium import EquilibriumRequest


def run(job: JobContext) -> EquilibriumResult:
    wait_for_calculator(job.report)
    # Not before: the import is slow, and could not be cancelled.
    from tieline.calculator.solving import equilibrate

    request = EquilibriumRequest.model_validate(job.options)
    return equilibrate(request.problem, request.options, job.report)
