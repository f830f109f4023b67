"""The job that fits mixture densities."""

from pydantic import BaseModel, ConfigDict

from tieline.density.constants import MissingConstantsError
from tieline.density.options import DensityOptions
from tieline.density.result import DensityResult
from tieline.errors import InputError
from tieline.intake.densities.data import DensityData
from tieline.jobs.job_kind import JobContext, JobKind, Saved
from tieline.settings import Settings
from tieline.store import limits
from tieline.wording import counted

# Spencer-Danner's; Li has one fewer.
RETUNED_CONSTANTS = 4


class DensityRequest(BaseModel):
    """`compare` also fits the other models, for the result's `comparison`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    data: DensityData
    options: DensityOptions = DensityOptions()
    compare: bool = False


def _fit(request: DensityRequest, job: JobContext) -> DensityResult:
    from tieline.density.fitting import fit_beside_others, fit_density

    fit = fit_beside_others if request.compare else fit_density
    return fit(request.data, request.options, job.report)


def _admit(request: DensityRequest, _: object, settings: Settings) -> None:
    from tieline.density.fitting import vet

    limits.require_densities_within_limits(request.data, settings)
    _require_search_within_limits(request, settings)
    try:
        vet(request.data, request.options)
    except MissingConstantsError as error:
        advice = "Give them among the critical constants, or fit Redlich-Kister"
        raise InputError(f"{error.cause}. {advice}") from None


def _require_search_within_limits(request: DensityRequest, settings: Settings) -> None:
    from tieline.density.perceptron import SHORT_SEARCH, gene_count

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


def _title(fit: Saved[DensityRequest, DensityResult]) -> str:
    first, *others = dict.fromkeys(mixture.label for mixture in fit.request.data.mixtures)
    return f"{first} and {counted(len(others), 'other mixture')}" if others else first


DENSITY = JobKind(
    name="density",
    request=DensityRequest,
    result=DensityResult,
    run=_fit,
    admit=_admit,
    is_lengthy=lambda asked: asked.options.model == "network" and asked.options.optimizer != "auto",
    title=_title,
    collection="densities",
    page="tieline.web.density.pages",
    form="/density",
    label="Densities",
    noun="density fit",
)
