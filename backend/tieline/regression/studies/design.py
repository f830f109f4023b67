"""What a study compares, and the runs that follow from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Self

import numpy as np
from pydantic import ValidationError, model_validator

from tieline.errors import InputError
from tieline.measurements import Measurements
from tieline.models.catalogue import ModelName, models_with
from tieline.optimize.options import OptimizerName
from tieline.option_fields import Options, like, option
from tieline.refusals import describe_invalid
from tieline.regression.options import FitOptions, ObjectiveName, Range
from tieline.regression.preparation import validate

MOST_VARIANTS = 200
# The options that pose the problem. The others that can be compared only say how it is searched.
POSING = ("model", "objective")

Choices = dict[str, Any]


class Comparison(Options):
    """Values to try for options of the fit. Every combination is one variant."""

    model: list[ModelName] = like(FitOptions, "model", [], "Models")
    objective: list[ObjectiveName] = like(FitOptions, "objective", [], "Objectives")
    optimizer: list[OptimizerName] = like(FitOptions, "optimizer", [], "Optimizers")
    population: list[int] = like(FitOptions, "population", [], "Populations")
    iterations: list[int] = like(FitOptions, "iterations", [])
    bounds: list[Range] = like(FitOptions, "bounds", [], "Bounds")

    def variants(self) -> list[Choices]:
        axes = {name: values for name, values in self if values}
        return [dict(zip(axes, chosen, strict=True)) for chosen in product(*axes.values())]

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        count = math.prod(len(values) or 1 for _, values in self)
        if count > MOST_VARIANTS:
            raise ValueError(f"{count:,} variants are more than the {MOST_VARIANTS} allowed")
        for name, values in self:
            if len(set(values)) < len(values):
                raise ValueError(f"a value of {name} is given twice")
        return self


class StudyOptions(Options):
    compare: Comparison = option(Comparison(), "Compare")
    """Several values for options of the fit. Every combination is run."""
    fit: FitOptions = option(FitOptions(), "Settings for all runs")
    """The options of a fit that all runs share. The seeds of the repeats derive from its seed."""
    repeats: int = option(1, "Repeats", ge=1, le=1000, group="study")
    """Independent runs of each combination."""
    tolerance: float = option(0.01, "Success within", ge=0, le=10, group="study")
    """How far above the best objective RMSD a run still succeeds; 0.01 is 1 %."""

    def options_of(self, choices: Choices) -> FitOptions:
        """A shared option that a variant cannot have is left out of it."""
        values = self.fit.model_dump() | choices
        if values["optimizer"] != self.fit.optimizer:
            values["controls"] = {}
            if values["optimizer"] == "auto":
                values |= {"start": "random", "finish": "none"}
        if values["objective"] == "activity":
            values["start"] = "random"
        for name in ("alpha", "r", "q"):
            owners = models_with(name)
            if values["model"] not in owners and set(owners) & set(self.compare.model):
                del values[name]
        if self.fit.aim == "simulation" and (
            self.fit.alpha == "fit" or self.fit.model not in models_with("alpha")
        ):
            values.pop("alpha", None)  # the aim supplies it to the models that have one
        return FitOptions.model_validate(values)

    def run_count(self, systems: int) -> int:
        return self.repeats * systems * len(self.compare.variants())

    @model_validator(mode="after")
    def _check_variants(self) -> Self:
        for choices in self.compare.variants():
            try:
                self.options_of(choices)
            except ValidationError as error:
                cause = describe_invalid(error)
                raise ValueError(f"variant {label_of(choices)}: {cause}") from None
        return self


@dataclass(frozen=True)
class PlannedRun:
    """`system`, `variant` and `repeat` count from 0."""

    system: int
    variant: int
    repeat: int
    options: FitOptions


def plan_runs(options: StudyOptions, systems: int) -> list[PlannedRun]:
    """Repeat by repeat, so that a study that is half done already compares every variant.

    Stored studies number their runs in this order.
    """
    variants = [options.options_of(choices) for choices in options.compare.variants()]
    seeds = [seed_of(options.fit.seed, repeat) for repeat in range(options.repeats)]
    return [
        PlannedRun(system, variant, repeat, settings.model_copy(update={"seed": seed}))
        for repeat, seed in enumerate(seeds)
        for system in range(systems)
        for variant, settings in enumerate(variants)
    ]


def seed_of(seed: int, repeat: int) -> int:
    """Hashed, so that studies with neighbouring seeds share no repeat."""
    return int(np.random.SeedSequence([seed, repeat]).generate_state(1, np.uint64)[0]) >> 16


def label_of(choices: Choices) -> str:
    def phrase(name: str, value: Any) -> str:
        if name == "bounds":
            return f"bounds {value[0]:g} to {value[1]:g}"
        return value if isinstance(value, str) else f"{name} {value}"

    return ", ".join(phrase(*choice) for choice in choices.items()) or "as given"


def feasible_fits(
    systems: Sequence[Measurements], options: StudyOptions
) -> list[tuple[Measurements, FitOptions]]:
    """The fits that can be attempted. The others will fail as runs, unless that is all of them."""
    if not systems:
        raise InputError("systems: a study needs at least one")
    variants = [options.options_of(choices) for choices in options.compare.variants()]
    feasible, refusals = [], []
    for measurements, settings in product(systems, variants):
        try:
            validate(measurements, settings)
            feasible.append((measurements, settings))
        except InputError as error:
            refusals.append(f"{' + '.join(measurements.names)}: {error}")
    if not feasible:
        raise InputError(f"no run is possible; {refusals[0]}")
    return feasible
