"""The equilibrium calculator on the web. Its form is in `web/equilibrium`."""

from tieline.calculator.result import EquilibriumResult
from tieline.report import equilibrium_words
from tieline.report.exports.equilibrium_sheet import render_equilibrium_csv
from tieline.report.figures import Panel
from tieline.settings import Settings
from tieline.store.limits import require_plan_within_limits
from tieline.store.standalone.equilibrium import KIND, EquilibriumRequest
from tieline.store.standalone.saved import Saved
from tieline.web.equilibrium.pages import router
from tieline.web.standalone.offer import Download, Offer, result_json

SavedEquilibrium = Saved[EquilibriumRequest, EquilibriumResult]


def _check_limits(request: EquilibriumRequest, settings: Settings) -> None:
    if plan := request.options.plan():
        # Three phases take two β variables a component.
        require_plan_within_limits(plan, 2 * len(request.problem.components), settings)


def _problem_file(saved: SavedEquilibrium) -> bytes:
    return saved.request.problem.model_dump_json(indent=1, exclude_none=True).encode()


def _sheet(saved: SavedEquilibrium) -> bytes:
    return render_equilibrium_csv(saved.required_result())


def _tangent_plane(result: EquilibriumResult) -> list[Panel]:
    from tieline.report.figures.tangent_plane import tangent_plane_panels  # slow to import

    return tangent_plane_panels(result)


OFFER = Offer[EquilibriumRequest, EquilibriumResult](
    kind=KIND,
    label="Equilibrium",
    pages=router,
    check_limits=_check_limits,
    title=lambda request: request.problem.title,
    subtitle=lambda request: equilibrium_words.conditions_of(request.problem),
    downloads={
        "csv": Download("CSV", "The verdict and the phases on one sheet.", "csv", _sheet),
        "json": Download("JSON", "The whole result, at full precision.", "json", result_json),
        "problem": Download(
            "Problem file",
            "Opens here, or with tieline equilibrium.",
            "json",
            _problem_file,
            needs_result=False,
        ),
    },
    helpers={"words": equilibrium_words},
    figures={"tangent-plane": _tangent_plane},
)
