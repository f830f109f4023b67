"""Studies on equilibrium problems on the web. The form is in `web/equilibrium`."""

from tieline.calculator.study.result import EquilibriumStudyResult
from tieline.report import equilibrium_study_tables
from tieline.report.exports.equilibrium_study_sheet import render_equilibrium_study_csv
from tieline.report.figures.studies import step_profiles_figure
from tieline.report.phrases import counted
from tieline.settings import Settings
from tieline.store.limits import require_plan_within_limits, require_runs_within_limits
from tieline.store.standalone.equilibrium_study import KIND, EquilibriumStudyRequest
from tieline.store.standalone.saved import Saved
from tieline.web.equilibrium.study_pages import router
from tieline.web.standalone.offer import Download, Offer, result_json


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


def _sheet(saved: Saved[EquilibriumStudyRequest, EquilibriumStudyResult]) -> bytes:
    return render_equilibrium_study_csv(saved.required_result())


OFFER = Offer[EquilibriumStudyRequest, EquilibriumStudyResult](
    kind=KIND,
    label="Optimizers on equilibria",
    is_in_navigation=False,
    pages=router,
    check_limits=_check_limits,
    title=_title,
    subtitle=_design,
    downloads={
        "csv": Download("CSV", "Every variant on every case.", "csv", _sheet),
        "json": Download("JSON", "The whole result, with the profiles.", "json", result_json),
    },
    helpers={"tables": equilibrium_study_tables, "profiles_figure": step_profiles_figure},
    is_lengthy=lambda _: True,
)
