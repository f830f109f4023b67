"""The job that compares optimizers on equilibrium problems."""

from tieline.calculator.study.result import EquilibriumStudyResult
from tieline.jobs.kernels import wait_for_calculator
from tieline.jobs.kinds import JobContext
from tieline.store.standalone.equilibrium_study import EquilibriumStudyRequest


def run(job: JobContext) -> EquilibriumStudyResult:
    wait_for_calculator(job.report)
    from tieline.calculator.study.running import study_equilibria  # slow to import

    request = EquilibriumStudyRequest.model_validate(job.options)
    return study_equilibria(request.problems, request.options, job.report)
