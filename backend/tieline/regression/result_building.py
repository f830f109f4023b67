"""From judged parameters to the result that users get."""

from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Any

import numpy as np

from tieline.arrays import Array
from tieline.intake.lookup.substances import Substance, substances_of
from tieline.measurements import Measurements
from tieline.models.parameters import ParameterSet
from tieline.regression.comparison import component_groups
from tieline.regression.diagrams import diagrams, solubility_curve
from tieline.regression.options import FitOptions
from tieline.regression.preparation import declared_pairs
from tieline.regression.problem import Problem
from tieline.regression.result import FitResult, TieLine, roles_in_fit
from tieline.regression.selection import Candidate
from tieline.regression.soundness import Judgement
from tieline.regression.trust.bands import Bands
from tieline.regression.trust.binaries import gamma_factors, middle_temperature
from tieline.regression.trust.doubts import binary_reports
from tieline.regression.trust.estimates import estimate_warnings, estimates
from tieline.regression.trust.fixed_solute import fixed_solute
from tieline.regression.trust.linear import Responder, linearise
from tieline.regression.trust.outlook import outlook
from tieline.regression.trust.pairs import pair_behaviours, pair_warnings, split_pairs
from tieline.regression.trust.records import Alternative, Uncertainty, phase_pair
from tieline.regression.trust.residuals import outlier_warnings, repeat_warnings, residuals
from tieline.regression.trust.traces import trace_errors

NO_FREEDOM = (
    "There are no standard errors or bands: too few tie lines are reproduced to estimate their "
    "scatter, so a close fit proves little."
)
NOT_LEAST_SQUARES = (
    "Standard errors and bands are rough: they hold for a sound least-squares optimum of the "
    "compositions, which this result is not."
)


def judged_result(
    measurements: Measurements,
    parameter_set: ParameterSet,
    judgement: Judgement,
    options: FitOptions | None = None,
    substances: Sequence[Substance] = (),
    factors: Array | None = None,
    heartbeat: Callable[[], None] = lambda: None,
) -> FitResult:
    """What can be said of any parameters, wherever they come from. `seconds` is left at 0.

    `substances` are looked up unless given. `factors` are a fit's `gamma_factors`.
    """
    settings, measured = options or FitOptions(), measurements.compositions
    substances = substances or substances_of(measurements.components, settings.groups)
    masses = [c.molar_mass for c in measurements.components if c.molar_mass is not None]
    pairs = pair_behaviours(measurements, judgement, declared_pairs(measurements.names, settings))
    rows = zip(measurements.temperatures, measured, judgement.calculated, strict=True)
    deviations = residuals(measured, judgement.calculated, None)
    roles = roles_in_fit(measurements, options)
    return FitResult(
        components=parameter_set.components,
        model=parameter_set.model,
        parameters=parameter_set.parameters,
        rmsd=judgement.rmsd,
        sound=judgement.sound,
        faults=judgement.faults,
        objective="composition",
        objective_rmsd=judgement.rmsd,
        optimizer="none",
        seed=None,
        evaluations=1,
        seconds=0.0,
        tie_lines=[
            TieLine(T=t, measured=phase_pair(x), calculated=phase_pair(y)) for t, x, y in rows
        ],
        version=version("tieline"),
        source=measurements.source,
        molar_masses=masses if len(masses) == len(measurements.components) else None,
        cas_numbers=[component.cas for component in measurements.components],
        pressures=[] if measurements.pressures is None else measurements.stated("pressures"),
        stated_uncertainties=(
            [] if measurements.uncertainties is None else measurements.stated("uncertainties")
        ),
        options=options,
        groups=component_groups(substances),
        diagrams=diagrams(judgement, measured),
        solubility_curve=solubility_curve(parameter_set, measurements),
        warnings=pair_warnings(pairs) + outlier_warnings(deviations),
        residuals=deviations,
        roles=roles and roles.named(measurements.names),
        fixed_solute=roles
        and fixed_solute(measurements, parameter_set, judgement.calculated, roles, settings),
        pairs=pairs,
        binaries=binary_reports(
            measurements,
            parameter_set,
            judgement.calculated,
            settings,
            substances,
            pairs,
            factors,
            heartbeat,
        ),
        outlook=outlook(measurements, parameter_set, judgement, heartbeat),
        trace_errors=trace_errors(measurements, judgement.calculated),
    )


def fitted_result(
    problem: Problem, best: Candidate, others: list[Candidate], substances: Sequence[Substance] = ()
) -> FitResult:
    measurements, options, judgement = (
        problem.systems[0].measurements,
        problem.options,
        best.judgements[0],
    )
    responder = Responder(problem, best)
    linear = linearise(problem, best, responder)
    temperature = middle_temperature(measurements.temperatures)
    factors = gamma_factors(
        problem.variables, best.point, linear, temperature, options.aim == "simulation"
    )
    result = judged_result(
        measurements,
        best.parameter_set,
        judgement,
        options,
        substances,
        factors,
        problem.tracker.heartbeat,
    )
    update: dict[str, Any] = {
        "objective": options.objective,
        "objective_rmsd": problem.rmsd(best.cost),
        "optimizer": options.optimizer,
        "seed": options.seed,
        "alternatives": [
            Alternative(
                parameters=other.parameter_set.parameters,
                rmsd=other.judgements[0].rmsd,
                split_pairs=split_pairs(measurements.names, other.judgements[0]),
            )
            for other in others
        ],
    }
    repeated = repeat_warnings(measurements)
    if linear is None:
        return result.model_copy(
            update=update | {"warnings": [NO_FREEDOM, *repeated, *result.warnings]}
        )

    found, correlations = estimates(problem, best.point, linear)
    bands, slopes = Bands(responder, linear), np.array([*problem.variables.slopes().values()])
    update["uncertainty"] = Uncertainty(
        estimates=found,
        correlations=correlations,
        covariance=(slopes @ linear.covariance @ slopes.T).tolist(),
        quantile=linear.quantile,
        degrees_of_freedom=linear.degrees_of_freedom,
        bands=bands.along(result.diagrams, result.solubility_curve),
        at_tie_lines=bands.at_tie_lines(measurements, judgement.calculated),
    )
    exact = judgement.sound and (options.optimizer == "auto" or options.finish == "least-squares")
    exact &= options.objective in ("composition", "distribution")
    if exact:
        update["residuals"] = residuals(measurements.compositions, judgement.calculated, linear)
    update["warnings"] = (
        pair_warnings(result.pairs)
        + repeated
        + outlier_warnings(update.get("residuals", result.residuals))
        + estimate_warnings(found)
        + ([] if exact else [NOT_LEAST_SQUARES])
    )
    return result.model_copy(update=update)
