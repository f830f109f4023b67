"""Before a fit: check the options against the data, look up sizes, merge a blend. No Numba."""

from dataclasses import dataclass, replace

import numpy as np
from pydantic import ValidationError

from tieline.arrays import Array, Indices
from tieline.errors import InputError
from tieline.intake.lookup import with_uniquac_sizes
from tieline.intake.lookup.substances import typed_assignments
from tieline.measurements import Measurements
from tieline.models.catalogue import MODELS
from tieline.models.parameters import ParameterSet, component_index
from tieline.refusals import describe_invalid
from tieline.regression.blend import blended
from tieline.regression.options import FitOptions, Pair
from tieline.regression.variables import variables_of

SAME_PHASE = 1e-9
# In √x and in K. Tie lines this close tell no more about a model than one of them does.
SAME_LINE, SAME_TEMPERATURE = 1e-3, 0.06
# The search takes deviations below 1e-4 for noise, which weights far below 1 would upset.
SMALLEST_TOP_WEIGHT = 1e-3
# No fraction is taken to be more exact than this share of the uncertainties' upper quartile.
# A model misses even an exact value, and would bend to it at the cost of all the others.
SMALLEST_UNCERTAINTY = 0.2
# In kPa. Liquids hardly feel a smaller difference.
SAME_PRESSURE = 500.0


@dataclass(frozen=True)
class Prepared:
    """For UNIQUAC, `options` now hold r and q, so that they repeat the fit anywhere."""

    measurements: Measurements
    options: FitOptions
    notes: list[str]
    warnings: list[str]


def prepare(measurements: Measurements, options: FitOptions) -> Prepared:
    notes: list[str] = []
    needs_sizes = "r" in MODELS[options.model].extras and not (options.r and options.q)
    if needs_sizes:
        components, notes = with_uniquac_sizes(measurements.components)
        measurements = replace(measurements, components=components)
    measurements, warnings = blended(measurements, options.blend)
    warnings += pressure_warnings(measurements, weights_of(measurements, options))
    if needs_sizes:
        sizes = {
            name: getattr(options, name) or [getattr(c, name) for c in measurements.components]
            for name in ("r", "q")
        }
        options = options.model_copy(update=sizes)
    return Prepared(measurements, options, notes, warnings)


def validate(measurements: Measurements, options: FitOptions) -> None:
    """Raise `InputError` unless this fit can be attempted."""
    measurements = blended(measurements, options.blend)[0]
    alike = np.ptp(measurements.compositions, axis=1).max(axis=1) < SAME_PHASE
    if alike.any():
        place = f"tie line {alike.argmax() + 1}"
        cause = "once the blend is one component, " if options.blend else ""
        raise InputError(f"{place}: {cause}its two phases are identical")
    variables = variables_of(measurements.names, measurements.temperatures, options)
    free = len(variables.free)
    if options.solute is not None:
        component_index(measurements.names, options.solute, "solute")
        if len(measurements.components) == 2:
            raise InputError("solute: a binary has no solute")
    declared_pairs(measurements.names, options)
    known_values(measurements.names, options)
    typed_assignments(measurements.names, options.groups)
    size = len(measurements.components)
    for name, values in (("r", options.r), ("q", options.q)):
        if values is not None and (name not in MODELS[options.model].extras or len(values) != size):
            raise InputError(f"{name}: needs the model uniquac, and {size} numbers")
    initial_parameters(measurements.names, options)
    if free == 0:
        raise InputError("fixed: every parameter is fixed, so nothing is left to fit; use check")
    if options.aim == "simulation":  # the prior settles α
        free -= sum("alpha" in variable.adds for variable in variables.free)
    used = weights_of(measurements, options).any(axis=(1, 2))
    # Each component present in a tie line gives one condition of equal activity.
    conditions = int((measurements.midpoints[used] > 0).sum())
    if conditions < free:
        count = int(used.sum())
        raise InputError(
            f"too few tie lines: {count} give{'s' * (count == 1)} {conditions} conditions for "
            f"{free} parameters; at least {max(-(-free // size), count + 1)} tie lines are needed"
        )
    distinct = (
        used & (repeats(measurements) == np.arange(len(measurements)))
        if options.leave_one_out
        else used
    )
    if options.leave_one_out and (measurements.midpoints[distinct] > 0).sum() - size < max(free, 1):
        raise InputError(f"leave_one_out: one tie line fewer is too few for {free} parameters")


def count_variables(measurements: Measurements, options: FitOptions) -> int:
    names = blended(measurements, options.blend)[0].names
    return len(variables_of(names, measurements.temperatures, options).free)


def initial_parameters(names: list[str], options: FitOptions) -> ParameterSet | None:
    if options.initial is None:
        return None
    try:
        return ParameterSet(components=names, model=options.model, parameters=options.initial)
    except ValidationError as error:
        raise InputError(f"initial: {describe_invalid(error)}") from None


def require_enough_data(measurements: Measurements) -> None:
    """Raise `InputError` if there are too few tie lines for the default fit."""
    validate(measurements, FitOptions())


def declared_pairs(names: list[str], options: FitOptions) -> dict[tuple[int, int], bool]:
    """For each pair i < j that the user declared, whether it must split."""

    def indices(pair: Pair, option: str) -> tuple[int, int]:
        i, j = sorted(component_index(names, reference, option) for reference in pair)
        if i == j:
            raise InputError(f"{option}: {names[i]} is paired with itself")
        return i, j

    declared = {indices(pair, "miscible"): False for pair in options.miscible}
    if declared and len(names) == 2:
        raise InputError("miscible: the tie lines of this binary show that it splits")
    for pair in options.partly_miscible:
        i, j = indices(pair, "partly_miscible")
        if not declared.setdefault((i, j), True):
            raise InputError(f"{names[i]} + {names[j]} is declared miscible and partly miscible")
    return declared


def known_values(names: list[str], options: FitOptions) -> list[tuple[str, int, int, float, float]]:
    """The kind, the two components, the value and the temperature of each."""
    found, declared = [], declared_pairs(names, options)
    for kind in ("gamma_infinity", "solubility", "azeotrope"):
        for *pair, value, temperature in getattr(options, option := f"known_{kind}"):
            i, j = (component_index(names, reference, option) for reference in pair)
            if i == j:
                raise InputError(f"{option}: {names[i]} is paired with itself")
            if kind == "solubility" and declared.get((min(i, j), max(i, j))) is False:
                raise InputError(f"{option}: {names[i]} + {names[j]} is declared miscible")
            found.append((kind, i, j, value, temperature))
    return found


def repeats(measurements: Measurements) -> Indices:
    """For each tie line, the first that it repeats, or else itself."""
    roots, temperatures = np.sqrt(measurements.compositions), measurements.temperatures
    firsts = np.arange(len(roots))
    for k, line in enumerate(roots):
        apart = np.minimum(*(abs(roots[:k] - x).max(axis=(1, 2)) for x in (line, line[::-1])))
        same = (apart < SAME_LINE) & (abs(temperatures[:k] - temperatures[k]) < SAME_TEMPERATURE)
        firsts[k] = np.append(np.flatnonzero(same & (firsts[:k] == np.arange(k))), k)[0]
    return firsts


def relative_errors(measurements: Measurements, options: FitOptions) -> Array:
    """The error of each fraction, with 1 for the smallest; all 1 unless asked for as weights."""
    if not options.uncertainty_weights:
        return np.ones(measurements.compositions.shape)
    stated = measurements.uncertainties
    if stated is None or not (stated > 0).any():
        raise InputError(
            "uncertainty_weights: these tie lines have no stated uncertainties above 0; "
            "add them to the file, or fit without this option"
        )
    stated = stated.clip(max=1)
    is_known = stated > 0  # a zero is one that was rounded away
    median, quartile = np.quantile(stated[is_known], [0.5, 0.75])
    by_difference = np.sqrt(np.nansum(stated**2, axis=2, keepdims=True))
    is_alone = (~is_known).sum(axis=2, keepdims=True) == 1
    assumed = np.where(is_alone, by_difference, np.maximum(by_difference, median))
    errors: Array = np.maximum(np.where(is_known, stated, assumed), SMALLEST_UNCERTAINTY * quartile)
    errors /= errors.min()
    return errors


def pressure_warnings(measurements: Measurements, weights: Array) -> list[str]:
    if (pressures := measurements.pressures) is None:
        return []
    known = weights.any(axis=(1, 2)) & ~np.isnan(pressures)
    if not known.any() or np.ptp(pressures[known]) < SAME_PRESSURE:
        return []
    return [
        f"The tie lines were measured at {pressures[known].min():,.0f} to "
        f"{pressures[known].max():,.0f} kPa. The model does not depend on pressure, so its effect "
        "shows as scatter, or as an effect of temperature."
    ]


def weights_of(measurements: Measurements, options: FitOptions) -> Array:
    """`[tie line, phase, component]`: the product of all the kinds of weight."""
    weights = relative_errors(measurements, options) ** -2
    weights /= weights.mean()
    for axis, name in enumerate(("tie_line_weights", "phase_weights", "component_weights")):
        given = getattr(options, name)
        if given is None:
            continue
        if len(given) != weights.shape[axis]:
            raise InputError(f"{name}: {len(given)} given, {weights.shape[axis]} needed")
        if max(given) < SMALLEST_TOP_WEIGHT:
            raise InputError(f"{name}: all are zero, or nearly; use 1 for an ordinary weight")
        weights *= np.expand_dims(given, [other for other in range(3) if other != axis])
    return weights
