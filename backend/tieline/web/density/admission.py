"""Whether a density fit may start: what would stop it is said at once, and nothing is stored."""

from tieline.density.constants import MissingConstantsError
from tieline.errors import InputError
from tieline.settings import Settings
from tieline.store import limits
from tieline.store.standalone.density import DensityRequest

# Spencer-Danner's; Li has one fewer.
RETUNED_CONSTANTS = 4


def admit(request: DensityRequest, settings: Settings) -> None:
    from tieline.density.fitting import vet

    limits.require_densities_within_limits(request.data, settings)
    _require_search_within_limits(request, settings)
    try:
        vet(request.data, request.options)
    except MissingConstantsError as error:
        advice = "Give them among the critical constants, or fit Redlich-Kister"
        raise InputError(f"{error.cause}. {advice}") from None


def is_lengthy(request: DensityRequest) -> bool:
    return request.options.model == "network" and request.options.optimizer != "auto"


def _require_search_within_limits(request: DensityRequest, settings: Settings) -> None:
    from tieline.density.perceptron import gene_count
    from tieline.density.training import SHORT_SEARCH

    data, options, plan = request.data, request.options, request.options.plan()
    is_network = options.model == "network"
    if plan and options.model != "redlich-kister":
        variables = len(data.components) if options.model == "rackett" else RETUNED_CONSTANTS
        if is_network:
            variables = gene_count(2 * max(len(mixture.components) for mixture in data.mixtures))
        limits.require_plan_within_limits(plan, variables, settings)
    if is_network or request.compare:
        spared = len(data.mixtures) if len(data.mixtures) > 1 else 0
        search = plan if plan and is_network else SHORT_SEARCH
        limits.require_trainings_within_limits(search, 1 + min(options.left_out, spared), settings)
