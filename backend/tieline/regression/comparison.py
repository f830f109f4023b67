"""UNIFAC's prediction of the tie lines, which journals ask to see beside a fit."""

from collections.abc import Mapping, Sequence

import numpy as np

from tieline.equilibrium.flash import Surface
from tieline.errors import ConvergenceError
from tieline.intake.lookup.subgroups import TITLES, UnifacVariant, by_name, numbers
from tieline.intake.lookup.substances import Substance, substances_of
from tieline.measurements import Component, Measurements
from tieline.regression.prediction import NoPredictionError, Prediction
from tieline.regression.result import ComponentGroups, FitResult, TieLine
from tieline.regression.soundness import closest_pair
from tieline.regression.trust.records import Record, phase_pair
from tieline.regression.warmup import warm_up
from tieline.wording import in_words

# In K. Magnussen, Rasmussen and Fredenslund fitted their table to data in this range.
LLE_RANGE = 283.0, 313.2


class PredictedTieLines(Record):
    """With an `obstacle`, which says what is missing or failed, there are no tie lines or RMSD."""

    model: UnifacVariant
    title: str
    rmsd: float | None = None
    tie_lines: Sequence[TieLine] = ()
    obstacle: str = ""
    notes: Sequence[str] = ()


class UnifacComparison(Record):
    """The groups of each component, and what each variant of UNIFAC makes of them."""

    components: list[str]
    groups: list[ComponentGroups]
    predictions: list[PredictedTieLines]

    def prediction(self, variant: UnifacVariant) -> Prediction:
        """Raises `NoPredictionError` where a group or a parameter is missing."""
        known, molecules, causes = numbers(variant), [], []
        for name, groups in zip(self.components, self.groups, strict=True):
            counts = groups.counts.get(variant)
            if not counts:
                causes.append(f"for {name}, {groups.missing.get(variant, 'there are no groups')}")
            elif unknown := sorted(counts.keys() - known.keys()):
                causes.append(f"for {name}, this model has no group {unknown[0]}")
            else:
                molecules.append({known[group]: count for group, count in counts.items()})
        if causes:
            raise NoPredictionError("; ".join(causes))
        return Prediction(molecules, variant)


def component_groups(substances: Sequence[Substance]) -> list[ComponentGroups]:
    return [
        ComponentGroups(
            counts={variant: by_name(found, variant) for variant, found in one.groups.items()},
            missing={str(variant): cause for variant, cause in one.assignment.missing.items()},
            source=one.assignment.source,
        )
        for one in substances
    ]


def compare_unifac(
    data: Measurements | FitResult, groups: Mapping[str, str] | None = None
) -> UnifacComparison:
    """The tie lines that UNIFAC-LLE and modified UNIFAC 2.0 predict, and their RMSD.

    `groups` are as in `FitOptions`. Without them, a result is taken with the groups it has stored.
    """
    measurements = measurements_of(data) if isinstance(data, FitResult) else data
    stored = data.groups if isinstance(data, FitResult) and groups is None else []
    if len(stored) != len(measurements.components):
        stored = component_groups(substances_of(measurements.components, groups))
    blank = UnifacComparison(components=measurements.names, groups=stored, predictions=[])
    predictions = [_predicted(blank, variant, measurements) for variant in TITLES]
    return blank.model_copy(update={"predictions": predictions})


def measurements_of(result: FitResult) -> Measurements:
    cas = result.cas_numbers or [None] * len(result.components)
    components = (Component(name, cas=n) for name, n in zip(result.components, cas, strict=False))
    temperatures, lines = zip(*((line.T, line.measured) for line in result.tie_lines), strict=True)
    return Measurements(tuple(components), np.array(temperatures), np.array(lines))


def _predicted(
    comparison: UnifacComparison, variant: UnifacVariant, measurements: Measurements
) -> PredictedTieLines:
    def without(obstacle: str) -> PredictedTieLines:
        return PredictedTieLines(model=variant, title=TITLES[variant], obstacle=obstacle)

    try:
        prediction = comparison.prediction(variant)
    except NoPredictionError as error:
        return without(f"No prediction: {error}.")
    warm_up()
    measured, temperatures = measurements.compositions, measurements.temperatures
    calculated, liquids = np.empty_like(measured), np.empty(len(measured), dtype=int)
    for temperature in np.unique(temperatures).tolist():
        surface = Surface(prediction.mixture_at(temperature))
        for k in np.flatnonzero(temperatures == temperature):
            feed = measured[k].mean(axis=0)
            try:
                phases = surface.flash(feed, guess=measured[k])[1] * (feed > 0)
            except ConvergenceError:
                return without(
                    f"The solver failed at tie line {k + 1}, so there is no RMSD. "
                    "This says nothing about the mixture."
                )
            liquids[k], calculated[k] = len(phases), closest_pair(phases, measured[k])

    notes = [
        f"It predicts {in_words(count)} liquid{'s' * (count > 1)} at {(liquids == count).sum()} "
        f"of the {len(liquids)} measured midpoints."
        for count in sorted(set(liquids.tolist()) - {2})
    ]
    if variant == "lle" and (temperatures != temperatures.clip(*LLE_RANGE)).any():
        notes.append("Its parameters are meant for 10 to 40 °C.")
    rows = zip(temperatures, measured, calculated, strict=True)
    return PredictedTieLines(
        model=variant,
        title=TITLES[variant],
        rmsd=float(np.sqrt(np.mean((calculated - measured) ** 2))),
        tie_lines=[
            TieLine(T=t, measured=phase_pair(x), calculated=phase_pair(y)) for t, x, y in rows
        ],
        notes=notes,
    )
