"""The equilibrium calculator on the web. Its form is in `web/equilibrium`."""

from tieline.calculator.result import EquilibriumResult
from tieline.report import equilibrium_words
from tieline.report.figures import Panel
from tieline.settings import Settings
from tieline.store.limits import require_plan_within_limits
from tieline.store.standalone.equilibrium import KIND, EquilibriumRequest
from tieline.web.equilibrium.pages import router
from tieline.web.standalone.offer import Offer


def _check_limits(request: EquilibriumRequest, settings: Settings) -> None:
    if plan := request.options.plan():
        # Three phases take two β variables a component.
        require_plan_within_limits(plan, 2 * len(request.problem.components), settings)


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
    helpers={"words": equilibrium_words},
    figures={"tangent-plane": _tangent_plane},
)
