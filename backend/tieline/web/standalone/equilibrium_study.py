"""Studies on equilibrium problems on the web. The form is in `web/equilibrium`."""

from tieline.calculator.study.result import EquilibriumStudyResult
from tieline.report import equilibrium_study_tables
from tieline.report.figures.studies import step_profiles_figure
from tieline.report.phrases import counted
from tieline.settings import Settings
from tieline.store.limits import require_plan_within_limits, require_runs_within_limits
from tieline.store.standalone.equilibrium_study import KIND, EquilibriumStudyRequest
from tieline.web.equilibrium.study_pages import router
from tieline.web.standalone.offer import Offer


def _check_limits(request: EquilibriumStudyRequest, settings: Settings) -> None:
    options, problems = request.options, request.problems
    require_runs_within_limits(len(problems) * len(options.optimizer) * options.repeats, settings)
    variables = 2 * max(len(problem.components) for problem in problems)
    for optimizer in options.optimizer:
        plan = options.plan(optimizer, max(options.iterations))
        require_plan_within_limits(plan, variables, settings)


def _title(request: EquilibriumStudyRequest) -> str:
    first, *others = request.problems
    return f"Optimizers on {first.title}" + (f" and {len(others)} more" if others else "")


def _design(request: EquilibriumStudyRequest) -> str:
    options = request.options
    return f"{counted(len(options.variants()), 'variant')} × {counted(options.repeats, 'repeat')}"


OFFER = Offer[EquilibriumStudyRequest, EquilibriumStudyResult](
    kind=KIND,
    label="Optimizers on equilibria",
    is_in_navigation=False,
    pages=router,
    check_limits=_check_limits,
    title=_title,
    subtitle=_design,
    helpers={"tables": equilibrium_study_tables, "profiles_figure": step_profiles_figure},
    is_lengthy=lambda _: True,
)
