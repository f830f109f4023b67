"""From measured densities to a result, for one model or for all."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import version

import numpy as np

from tieline.arrays import Array
from tieline.density import redlich_kister
from tieline.density.calculator import FittedModel, densities_by, excess_volumes
from tieline.density.constants import (
    MissingConstantsError,
    check_temperatures,
    constants_of,
    require,
)
from tieline.density.doubts import doubts
from tieline.density.options import TITLES, DensityOptions
from tieline.density.perceptron import Trained, train
from tieline.density.points import Points
from tieline.density.rackett import Retuning
from tieline.density.result import (
    Constants,
    DensityComparison,
    DensityResult,
    Equation,
    Errors,
    MixtureFit,
    RedlichKister,
    Score,
    errors_of,
)
from tieline.errors import ConvergenceError, InputError
from tieline.intake.densities.data import DensityData
from tieline.progress import ProgressCallback, Tracker
from tieline.wording import listed

# Every compound that is liquid in a bottle has a higher critical temperature, so below this a
# model that needs no constants is spared the look-up.
SURELY_SUBCRITICAL = 400.0
NETWORK_SHARE_OF_A_COMPARISON = 0.8


@dataclass
class _Solution:
    calculated: list[Array]
    coefficient_count: int
    optimizer: str
    equation: Equation | None = None
    textbook: Errors | None = None
    trained: Trained | None = None
    warnings: list[str] = field(default_factory=list)


def fit_density(
    data: DensityData,
    options: DensityOptions | None = None,
    progress: ProgressCallback | None = None,
) -> DensityResult:
    """`progress` is called several times a second, and raising from it stops the fit."""
    return _fit(data, options or DensityOptions(), Tracker(progress))


def compare_density(
    data: DensityData,
    options: DensityOptions | None = None,
    progress: ProgressCallback | None = None,
) -> DensityComparison:
    """Every model with the same options. One that these data do not allow is listed as refused."""
    options, tracker = options or DensityOptions(), Tracker(progress)
    results, errors = [], {}
    edges = [*np.linspace(0, 1 - NETWORK_SHARE_OF_A_COMPARISON, len(TITLES)).tolist(), 1.0]
    for k, model in enumerate(TITLES):
        with tracker.part(edges[k], edges[k + 1]):
            try:
                results.append(_fit(data, options.model_copy(update={"model": model}), tracker))
            except (InputError, ConvergenceError) as error:
                errors[model] = error
    if not results:
        raise next(iter(errors.values()))
    return DensityComparison(results=results, refusals={m: str(e) for m, e in errors.items()})


def fit_beside_others(
    data: DensityData, options: DensityOptions, progress: ProgressCallback | None = None
) -> DensityResult:
    """The chosen model's result, with the scores of all as its `comparison`.

    The others get the default search: one that suits four constants could take a network hours.
    """
    tracker, usual = Tracker(progress), {"optimizer", "population", "iterations", "controls"}
    results: list[DensityResult] = []
    scores, done = {}, 0.0
    # The chosen one first, so that its refusal does not wait for the others.
    for model in sorted(TITLES, key=lambda name: name != options.model):
        share = (1 - NETWORK_SHARE_OF_A_COMPARISON) / (len(TITLES) - 1)
        share = NETWORK_SHARE_OF_A_COMPARISON if model == "network" else share
        own = DensityOptions(model=model, **options.model_dump(exclude={"model", *usual}))
        with tracker.part(done, min(done + share, 1)):
            try:
                results.append(_fit(data, own if results else options, tracker))
                scores[model] = results[-1].score
            except (InputError, ConvergenceError) as error:
                if not results:
                    raise
                cause = error.cause if isinstance(error, MissingConstantsError) else str(error)
                scores[model] = Score(model=model, refusal=cause)
        done += share
    constants = next((result.constants for result in results if result.constants), [])
    comparison = [scores[model] for model in TITLES]
    return results[0].model_copy(update={"comparison": comparison, "constants": constants})


def vet(data: DensityData, options: DensityOptions) -> tuple[list[Constants], list[str]]:
    """The constants and warnings of a fit, or the error it would meet in them, before it starts."""
    needs_constants = options.model not in ("redlich-kister", "network")
    hottest = max(point.T for mixture in data.mixtures for point in mixture.points)
    if not (needs_constants or options.constants or hottest > SURELY_SUBCRITICAL):
        return [], []
    constants = constants_of(data, options.constants)
    if needs_constants:
        require(data, constants, Retuning.needs(options))
    return constants, check_temperatures(data, constants, strictly=needs_constants)


def _fit(data: DensityData, options: DensityOptions, tracker: Tracker) -> DensityResult:
    tracker.advance(0, "preparing")
    constants, warnings = vet(data, options)
    started, evaluations = time.perf_counter(), tracker.evaluations
    parts = [Points.of(mixture) for mixture in data.mixtures]
    series = _series(data, parts, options, tracker)
    is_series = options.model == "redlich-kister"
    if is_series:
        fitted = [one for one in series if one]
        count = sum(map(redlich_kister.coefficient_count, fitted))
        solution = _Solution(_densities(fitted, constants, data), count, "none")
    elif options.model == "network":
        found = train(data, options, tracker)
        count = sum(len(row) + 1 for layer in found.network.layers for row in layer.weights)
        densities = _densities([found.network] * len(parts), constants, data)
        solution = _Solution(densities, count, options.optimizer, trained=found)
    else:
        solution = _from_equation(data, constants, options, tracker)
    calculated, trained = np.concatenate(solution.calculated), solution.trained
    if not (calculated > 0).all():
        raise ConvergenceError(f"{options.model} found no constants that give every point a liquid")

    is_test = trained.is_test if trained else np.zeros(len(calculated), dtype=bool)
    tests = np.split(is_test, np.cumsum([len(part.T) for part in parts])[:-1])
    fits, notes = [], []
    for k, (mixture, part) in enumerate(zip(data.mixtures, parts, strict=True)):
        excess, is_estimated = excess_volumes(part, series[k])
        notes += [f"{mixture.label}: {note}" for note in _excess_notes(excess, is_estimated)]
        fits.append(
            MixtureFit(
                errors=errors_of(solution.calculated[k], part.density),
                calculated=solution.calculated[k].tolist(),
                excess_volumes=[v if np.isfinite(v) else None for v in excess.tolist()],
                redlich_kister=series[k] if is_series else None,
                test_points=np.flatnonzero(tests[k]).tolist(),
            )
        )
    result = DensityResult(
        model=options.model,
        **errors_of(calculated, np.concatenate([part.density for part in parts])).model_dump(),
        textbook=solution.textbook,
        validation=trained.validation if trained else None,
        coefficient_count=solution.coefficient_count,
        optimizer=solution.optimizer,
        evaluations=tracker.evaluations - evaluations,
        seconds=time.perf_counter() - started,
        notes=[f"{one.name} → {one.match}." for one in constants if one.match] + notes,
        equation=solution.equation,
        network=trained.network if trained else None,
        constants=constants,
        mixtures=fits,
        data=data,
        options=options,
        version=version("tieline"),
    )
    tracker.advance(1, "done")
    return result.model_copy(update={"warnings": warnings + solution.warnings + doubts(result)})


def _series(
    data: DensityData, parts: list[Points], options: DensityOptions, tracker: Tracker
) -> list[RedlichKister | None]:
    """Other models need these only to reach missing pure liquids, and can do without."""
    is_wanted = options.model == "redlich-kister"
    series: list[RedlichKister | None] = []
    for k, (mixture, part) in enumerate(zip(data.mixtures, parts, strict=True)):
        if is_wanted:
            tracker.advance(k / len(parts), "fitting")
        try:
            terms = options.terms if is_wanted else None
            series.append(redlich_kister.correlate(part, terms, tracker))
        except InputError as error:
            if is_wanted:
                raise InputError(f"{mixture.file or mixture.label}: {error}") from None
            series.append(None)
    return series


def _densities(
    models: Sequence[FittedModel], constants: list[Constants], data: DensityData
) -> list[Array]:
    """At the measured points, with a model for each mixture."""
    parts = zip(models, data.mixtures, map(Points.of, data.mixtures), strict=True)
    return [densities_by(model, constants, mixture, p.T, p.x) for model, mixture, p in parts]


def _from_equation(
    data: DensityData, constants: list[Constants], options: DensityOptions, tracker: Tracker
) -> _Solution:
    def densities(equation: Equation) -> list[Array]:
        return _densities([equation] * len(data.mixtures), constants, data)

    problem = Retuning(data, constants, options)
    best = problem.solve(tracker)
    equation = problem.equation(best)
    solution = _Solution(densities(equation), len(best), options.optimizer, equation)
    if np.isfinite(published := np.concatenate(densities(problem.textbook))).all():
        solution.textbook = errors_of(published, problem.densities)
    if stuck := problem.at_bounds(best):
        solution.warnings.append(
            f"The fit ends on the bound of {listed(stuck)}, so the constants have no physical "
            "meaning. Do not use them beyond these data."
        )
    return solution


def _excess_notes(excess: Array, is_estimated: bool) -> list[str]:
    if np.isnan(excess).any():
        return ["excess volumes are left out where the data come nowhere near a pure liquid."]
    if is_estimated:
        return [
            "not every temperature has the pure liquids, so their volumes are extrapolated and "
            "the excess volumes are less certain than the densities."
        ]
    return []
