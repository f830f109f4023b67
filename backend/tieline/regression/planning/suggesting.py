"""From a fit result to the feeds that are worth measuring next, as masses to weigh."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.split import ON_EDGE
from tieline.errors import InputError
from tieline.intake.lookup.molar_masses import with_molar_masses
from tieline.intake.lookup.substances import substances_of
from tieline.measurements import Component
from tieline.models.parameters import component_index
from tieline.progress import ProgressCallback, Tracker
from tieline.regression.knowledge import knowledge
from tieline.regression.planning.candidates import Line, candidate_lines
from tieline.regression.planning.choosing import Forecast, farthest, most_telling
from tieline.regression.planning.records import FeedOptions, SuggestedFeed, SuggestedFeeds
from tieline.regression.posing import pose
from tieline.regression.problem import Problem
from tieline.regression.result import FitResult
from tieline.regression.selection import candidate_at
from tieline.regression.trust.linear import Responder, linearise
from tieline.regression.trust.records import phase_pair
from tieline.regression.variables import Variables
from tieline.regression.warmup import warm_up
from tieline.wording import counted, listed

NO_BAND = (
    "This result has no band, since it has too few tie lines or was not fitted. "
    "The feeds only fill the largest gaps between your tie lines."
)
UNSOUND = "This fit is not sound, so its tie lines and its band may mislead. Mend that first."
MISFIT = (
    "The model matches your tie lines only roughly. Where the fault is the model's, more tie "
    "lines will not narrow the band as far as expected."
)


def suggest_feeds(
    result: FitResult, options: FeedOptions | None = None, progress: ProgressCallback | None = None
) -> SuggestedFeeds:
    """The feeds whose tie lines would narrow a band most, if measured as well as the others."""
    options, roles, names = options or FeedOptions(), result.find_roles(), result.components
    goal = options.goal or ("distribution" if roles else "binodal")
    if goal == "distribution" and not roles:
        raise InputError("goal: a binary has no solute, so only its binodal can be narrowed")
    if options.reach == "whole" and len(names) != 3:
        raise InputError("reach: only a ternary has its whole two-liquid region mapped")
    masses, notes = _molar_masses(result.measurements().components, options.molar_masses)
    warm_up()
    tracker, solute = Tracker(progress), roles.solute if roles else None
    lines = candidate_lines(
        result, solute, options.reach == "whole", goal == "distribution", tracker.heartbeat
    )
    if not lines:
        raise InputError("no feed can be suggested: this model has no tie line near the data")

    count = min(options.count, len(lines))
    forecast = _forecast(result, lines, solute if goal == "distribution" else None, tracker)
    if forecast:
        chosen = most_telling(forecast, count, tracker.heartbeat)
    else:
        measured = [Line(line.T, np.array(line.measured)) for line in result.tie_lines]
        chosen = farthest(lines, measured, count)
    unknown = [name for name, mass in zip(names, masses, strict=True) if np.isnan(mass)]
    warnings = [NO_BAND] * (forecast is None)
    warnings += [UNSOUND] if not result.sound else [MISFIT] * (result.match != "good")
    if count < options.count:
        warnings.append(f"This range has room for only {counted(count, 'different feed')}.")
    if unknown:
        warnings.append(f"Give the molar mass of {listed(unknown)} to get masses to weigh.")
    return SuggestedFeeds(
        components=names,
        goal=goal,
        solute=None if solute is None else names[solute],
        band=forecast.band([]) if forecast else None,
        feeds=[
            _feed(lines[k], masses, options.grams, forecast.band(chosen[:n]) if forecast else None)
            for n, k in enumerate(chosen, 1)
        ],
        without_molar_mass=unknown,
        notes=notes,
        warnings=warnings,
    )


def _molar_masses(
    components: Sequence[Component], given: Mapping[str, float]
) -> tuple[Array, list[str]]:
    """NaN where none is known; and what was looked up."""
    names, masses, notes = [component.name for component in components], [], []
    typed = {component_index(names, name, "molar_masses"): mass for name, mass in given.items()}
    for k, component in enumerate(components):
        try:
            stated = replace(component, molar_mass=typed.get(k, component.molar_mass))
            (found,), matches = with_molar_masses([stated])
        except InputError:
            found, matches = component, []
        masses.append(found.molar_mass)
        notes += matches
    return np.array(masses, dtype=float), notes


def _forecast(
    result: FitResult, lines: Sequence[Line], solute: int | None, tracker: Tracker
) -> Forecast | None:
    """A result does not store its linearisation, so its problem is posed again."""
    if not (result.uncertainty and result.options):
        return None
    measurements, options = result.measurements(), result.options
    substances = substances_of(measurements.components, options.groups)
    with (
        Problem.of(measurements, options, tracker, 1) as plain,
        pose(plain, substances, knowledge(substances, options)).problem() as problem,
    ):
        if not (fitted := candidate_at(problem, _point_of(result, problem.variables))):
            return None
        responder = Responder(problem, fitted)
        linear = linearise(problem, fitted, responder)
        return Forecast(responder, linear, lines, solute) if linear else None


def _point_of(result: FitResult, variables: Variables) -> Array:
    slopes, values = variables.slopes(), []
    for key in slopes:
        table = np.array(getattr(result.parameters, key.term))
        cell = tuple(map(variables.names.index, key[: table.ndim]))
        values.append(table[cell] - variables.fixed.get(key, 0.0))
    rows = np.array([*slopes.values()])
    scales = np.abs(rows).max(axis=1)
    point: Array = np.linalg.lstsq(rows / scales[:, None], np.array(values) / scales)[0]
    return point


def _feed(line: Line, masses: Array, grams: float, band: float | None) -> SuggestedFeed:
    """As much of one liquid as of the other, by mass if that is known: both can be sampled."""
    phases = line.phases * (line.phases.max(axis=0) > ON_EDGE)
    is_weighable = bool(np.isfinite(masses).all())
    moles = (phases / (phases @ masses)[:, None] if is_weighable else phases).mean(axis=0)
    return SuggestedFeed(
        T=line.T,
        x=(moles / moles.sum()).tolist(),
        grams=(grams * moles * masses).tolist() if is_weighable else None,
        phases=phase_pair(phases),
        band=band,
    )
