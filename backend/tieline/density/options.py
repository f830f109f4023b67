"""The options of a density fit: one model for the library, the command line and the API."""

from typing import Literal, Self

from pydantic import Field, model_validator

from tieline.intake.densities.data import Strict
from tieline.optimize.catalogue import PopulationMethod
from tieline.optimize.plan import Plan

DensityModel = Literal["redlich-kister", "rackett", "spencer-danner", "li", "network"]
TITLES: dict[DensityModel, str] = {
    "redlich-kister": "Redlich-Kister",
    "rackett": "Rackett",
    "spencer-danner": "Spencer-Danner",
    "li": "Li",
    "network": "Neural network",
}
MOST_TERMS = 7


class CriticalValues(Strict):
    """Tc in K, Pc in MPa, Vc in cm³/mol. The limits catch most slips of unit."""

    Tc: float | None = Field(None, ge=100, le=5000)
    Pc: float | None = Field(None, ge=0.05, le=200)
    Vc: float | None = Field(None, ge=20, le=20_000)
    omega: float | None = Field(None, ge=-0.5, le=3)


class DensityOptions(Strict):
    """An option that the model has no use for is ignored, so one set serves a comparison."""

    model: DensityModel = "redlich-kister"
    # By component name. What is left out is looked up.
    constants: dict[str, CriticalValues] = Field(default_factory=dict)
    # Redlich-Kister terms for each pair. None takes as many as the data support.
    terms: int | None = Field(None, ge=0, le=MOST_TERMS)
    # How rackett mixes: by adding the pure volumes, or by Spencer and Danner's rules.
    mixing: Literal["additive", "spencer-danner"] = "additive"
    # Of rackett, spencer-danner and li. The network always minimises the MSE.
    objective: Literal["aad", "mse"] = "aad"
    # auto: least squares from several starts, or a short iBFO for the network.
    optimizer: Literal["auto", PopulationMethod] = "auto"
    population: int | None = Field(None, ge=4, le=2000)
    iterations: int | None = Field(None, ge=1, le=1_000_000)
    controls: dict[str, float] = Field(default_factory=dict)
    # Whether a gradient method continues from a population optimizer's best.
    finish: bool = True
    # How many mixtures the network is trained without, one at a time, to test it on them.
    left_out: int = Field(3, ge=0, le=200)
    seed: int = Field(1, ge=0, lt=2**53)

    def plan(self) -> Plan | None:
        """None for `auto`."""
        if self.optimizer == "auto":
            return None
        return Plan(self.optimizer, self.population, self.iterations, controls=self.controls)

    @model_validator(mode="after")
    def _check_search(self) -> Self:
        if self.plan() is None and (self.population or self.iterations or self.controls):
            raise ValueError(
                "population, iterations and controls need an optimizer other than auto"
            )
        return self
