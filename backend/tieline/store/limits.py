"""What one system or job may ask of a server. Each refusal names the variable that raises it."""

from tieline.binary_data import DataSet
from tieline.errors import InputError
from tieline.intake.densities.data import DensityData
from tieline.measurements import Measurements
from tieline.optimize.options import Plan
from tieline.regression.options import FitOptions
from tieline.regression.preparation import count_variables
from tieline.settings import PREFIX, Settings


def require_data_within_limits(data: DataSet, settings: Settings) -> None:
    what = "tie lines" if isinstance(data, Measurements) else "points"
    _require(settings, "max_tie_lines", what, len(data))
    _require(settings, "max_components", "components", len(data.components))


def require_search_within_limits(
    options: FitOptions, settings: Settings, measurements: Measurements | None = None
) -> None:
    """An optimizer's defaults count too. A swarm's size follows from the `measurements`."""
    population, iterations = options.population, options.iterations
    if plan := options.plan():
        variables = 1
        if measurements is not None:
            variables = count_variables(measurements, options)
        population, iterations = plan.size(variables), plan.most_iterations
    _require_effort(settings, population, iterations)


def require_plan_within_limits(plan: Plan, variables: int, settings: Settings) -> None:
    _require_effort(settings, plan.size(variables), plan.most_iterations)


def require_runs_within_limits(
    runs: int, settings: Settings, what: str = "runs of the study"
) -> None:
    _require(settings, "max_study_runs", what, runs)


def require_densities_within_limits(data: DensityData, settings: Settings) -> None:
    points = sum(len(mixture.points) for mixture in data.mixtures)
    _require(settings, "max_density_points", "points", points)
    largest = max(len(mixture.components) for mixture in data.mixtures)
    _require(settings, "max_components", "components of one mixture", largest)


def require_trainings_within_limits(plan: Plan, trainings: int, settings: Settings) -> None:
    """A network is searched for once, and again for each mixture that is left out."""
    what = f"iterations of {trainings} trainings" if trainings > 1 else "iterations"
    _require(settings, "max_iterations", what, trainings * plan.most_iterations)


def _require_effort(settings: Settings, population: int | None, iterations: int | None) -> None:
    _require(settings, "max_population", "population", population)
    _require(settings, "max_iterations", "iterations", iterations)


def _require(settings: Settings, setting: str, what: str, amount: int | None) -> None:
    limit = getattr(settings, setting)
    if amount is not None and amount > limit:
        raise InputError(
            f"{what}: {amount:,} is more than this server's limit of {limit:,} "
            f"({PREFIX}{setting.upper()})"
        )
