"""The options of a fit: one model for the library, the command line, the API and the forms."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat


class FitOptions(BaseModel):
    """Every field has a default, and the defaults give the best sound NRTL fit."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    model: Literal["nrtl"] = "nrtl"
    alpha: float = Field(0.2, gt=0, le=1)
    objective: Literal["composition", "activity"] = "composition"
    optimizer: Literal["auto", "de-rand1", "pso-c"] = "auto"
    population: int | None = Field(None, ge=4)
    iterations: int | None = Field(None, ge=1)
    bounds: tuple[FiniteFloat, FiniteFloat] | None = None
    seed: int = Field(1, ge=0, lt=2**53)
    allow_unsound: bool = False
