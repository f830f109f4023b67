"""The options of a search, declared once for everything that searches, and the plan they make."""

from dataclasses import dataclass, field, fields
from functools import partial
from typing import ClassVar, Literal, Self

from pydantic import FiniteFloat, model_validator

from tieline.errors import InputError
from tieline.optimize.catalogue import MEANINGS, METHODS, Controls, PopulationMethod, controls_of
from tieline.option_fields import Options, option

OptimizerName = Literal["auto", PopulationMethod]
LocalFinish = Literal["none", "nelder-mead", "quasi-newton"]
Finish = Literal[LocalFinish, "least-squares"]
POPULATION_PER_VARIABLE = 10
MOST_ITERATIONS = 10_000_000
OPTIMIZER_LABELS = {"auto": "Default search"} | {name: each.label for name, each in METHODS.items()}
FINISH_LABELS = {
    "none": "No finish",
    "nelder-mead": "Nelder-Mead",
    "quasi-newton": "Quasi-Newton",
    "least-squares": "Least squares",
}
search_option = partial(option, group="search")


@dataclass(frozen=True)
class Plan:
    """None takes the method's default. `stagnation` iterations with no gain end a run early."""

    method: PopulationMethod
    population: int | None = None
    iterations: int | None = None
    stagnation: int | None = None
    controls: Controls = field(default_factory=dict)

    def __post_init__(self) -> None:
        controls_of(self.method, self.controls)
        smallest = METHODS[self.method].smallest_population
        if self.population is not None and self.population < smallest:
            raise InputError(f"population: {self.method} needs at least {smallest}")

    def size(self, variables: int) -> int:
        usual = METHODS[self.method].population or POPULATION_PER_VARIABLE * variables
        return self.population or usual

    @property
    def most_iterations(self) -> int:
        return self.iterations or METHODS[self.method].iterations

    @property
    def is_scheduled(self) -> bool:
        """Whether a control moves with the share of the iterations that is done."""
        return self.method in ("pso-d", "pso-di", "ga", "bfo", "ibfo")


class BasicSearchOptions(Options):
    not_for_auto: ClassVar[tuple[str, ...]] = ("population", "iterations", "controls")

    optimizer: OptimizerName = search_option(
        "auto", "Optimizer", labels=OPTIMIZER_LABELS, meanings=MEANINGS
    )
    """The search method. The population optimizers serve to repeat published work."""
    population: int | None = search_option(None, "Population", ge=4, le=100_000)
    """How many trial solutions the search works on in one round."""
    iterations: int | None = search_option(None, "Iterations", ge=1, le=MOST_ITERATIONS)
    """The search ends after this many rounds at the latest."""
    controls: dict[str, FiniteFloat] = search_option({}, "Controls", example="F=0.7,CR=0.9")
    """A population optimizer's own settings, by name."""
    seed: int = search_option(1, "Seed", ge=0, lt=2**53)
    """The same seed repeats a search."""

    def plan(self) -> Plan | None:
        """None for `auto`. The plan takes each option that it has a field for."""
        if self.optimizer == "auto":
            return None
        return Plan(self.optimizer, **self.model_dump(include={f.name for f in fields(Plan)}))

    @model_validator(mode="after")
    def _check_optimizer(self) -> Self:
        for name in () if self.plan() else self.not_for_auto:
            if getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(f"{name}: is for the population optimizers, and not for auto")
        return self


class SearchOptions(BasicSearchOptions):
    stagnation: int | None = search_option(
        None, "Stop after idle iterations", ge=1, le=MOST_ITERATIONS
    )
    """Ends the search early, after this many iterations without a gain."""
    finish: Finish = search_option("none", "Finish", labels=FINISH_LABELS)
    """A local search from the best point that a population optimizer found."""
