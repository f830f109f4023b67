"""Jobs of the calculator: one equilibrium problem, and a study of optimizers on several."""

from pydantic import BaseModel, ConfigDict, Field

from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.result import EquilibriumOptions, EquilibriumResult
from tieline.calculator.study.result import EquilibriumStudyOptions, EquilibriumStudyResult
from tieline.jobs.job_kind import JobContext, JobKind, Saved
from tieline.jobs.kernels import wait_for_calculator
from tieline.settings import Settings
from tieline.store.limits import require_plan_within_limits, require_runs_within_limits

MOST_PROBLEMS = 100


class EquilibriumRequest(BaseModel):
    """`problem` is what a problem file holds."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    problem: EquilibriumProblem
    options: EquilibriumOptions = EquilibriumOptions()


def _solve(request: EquilibriumRequest, job: JobContext) -> EquilibriumResult:
    wait_for_calculator(job.report)
    # Not before: the import is slow, and could not be cancelled.
    from tieline.calculator.solving import equilibrate

    return equilibrate(request.problem, request.options, job.report)


def _admit(request: EquilibriumRequest, _: object, settings: Settings) -> None:
    if plan := request.options.plan():
        # Three phases take two β variables a component.
        require_plan_within_limits(plan, 2 * len(request.problem.components), settings)


EQUILIBRIUM = JobKind(
    name="equilibrium",
    request=EquilibriumRequest,
    result=EquilibriumResult,
    run=_solve,
    admit=_admit,
    title=lambda saved: saved.request.problem.title,
    collection="equilibria",
    page="tieline.web.equilibrium.pages",
    form="/equilibrium",
    label="Equilibrium",
)


class EquilibriumStudyRequest(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    problems: list[EquilibriumProblem] = Field(min_length=1, max_length=MOST_PROBLEMS)
    options: EquilibriumStudyOptions = EquilibriumStudyOptions()


def _study(request: EquilibriumStudyRequest, job: JobContext) -> EquilibriumStudyResult:
    wait_for_calculator(job.report)
    from tieline.calculator.study.running import study_equilibria

    return study_equilibria(request.problems, request.options, job.report)


def _admit_study(request: EquilibriumStudyRequest, _: object, settings: Settings) -> None:
    options, problems = request.options, request.problems
    require_runs_within_limits(len(problems) * len(options.optimizer) * options.repeats, settings)
    variables = 2 * max(len(problem.components) for problem in problems)
    for optimizer in options.optimizer:
        plan = options.plan(optimizer, max(options.iterations))
        require_plan_within_limits(plan, variables, settings)


def _study_title(study: Saved[EquilibriumStudyRequest, EquilibriumStudyResult]) -> str:
    first, *others = study.request.problems
    return f"Optimizers on {first.title}" + (f" and {len(others)} more" if others else "")


EQUILIBRIUM_STUDY = JobKind(
    name="equilibrium_study",
    request=EquilibriumStudyRequest,
    result=EquilibriumStudyResult,
    run=_study,
    admit=_admit_study,
    is_lengthy=lambda _: True,
    title=_study_title,
    collection="equilibrium-studies",
    page="tieline.web.equilibrium.study_pages",
    form="/equilibrium_study",
    label="Optimizers on equilibria",
)
