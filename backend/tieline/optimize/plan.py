"""Which optimizer runs, and for how long."""

from dataclasses import dataclass, field
from typing import Literal

from tieline.errors import InputError
from tieline.optimize.catalogue import METHODS, Controls, PopulationMethod, controls_of

Finish = Literal["none", "nelder-mead", "quasi-newton", "least-squares"]
POPULATION_PER_VARIABLE = 10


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
        return (
            self.population
            or METHODS[self.method].population
            or POPULATION_PER_VARIABLE * variables
        )

    @property
    def most_iterations(self) -> int:
        return self.iterations or METHODS[self.method].iterations

    @property
    def is_scheduled(self) -> bool:
        """Whether a control moves with the share of the iterations that is done."""
        return self.method in ("pso-d", "pso-di", "ga", "bfo", "ibfo")
