"""How a problem is solved: by the default solver, or by the paper's search in β variables."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, model_validator

from tieline.optimize.catalogue import PopulationMethod
from tieline.optimize.plan import Plan

LocalFinish = Literal["none", "nelder-mead", "quasi-newton"]


class EquilibriumOptions(BaseModel):
    """All but `optimizer` are for the papers' optimizers. None takes the optimizer's default."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    optimizer: Literal["auto", PopulationMethod] = "auto"
    population: int | None = Field(None, ge=4, le=100_000)
    iterations: int | None = Field(None, ge=1, le=10_000_000)
    stagnation: int | None = Field(None, ge=1, le=10_000_000)
    controls: dict[str, FiniteFloat] = {}
    finish: LocalFinish = "none"
    seed: int = Field(1, ge=0, lt=2**53)

    def plan(self) -> Plan | None:
        """None for `auto`."""
        if self.optimizer == "auto":
            return None
        return Plan(
            self.optimizer, self.population, self.iterations, self.stagnation, self.controls
        )

    @model_validator(mode="after")
    def _check_search(self) -> Self:
        if self.plan() is None:
            for name in ("population", "iterations", "stagnation", "controls", "finish"):
                if getattr(self, name) != type(self).model_fields[name].default:
                    raise ValueError(f"{name}: is for the papers' optimizers, and not for auto")
        return self
