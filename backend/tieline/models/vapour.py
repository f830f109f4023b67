"""An ideal-gas vapour, and the vapour pressures that tie it to the pure liquids."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tieline.models.sections import Number, Positive, Section

KPA_PER_MMHG = 101.325 / 760


class Correlation(Section):
    A: Number
    B: Number
    C: Number
    # In K. Outside it, a result carries a note.
    valid: tuple[Positive, Positive] | None = None


class Antoine(Correlation):
    """log10(P/mmHg) = A − B / (T − 273.15 + C), or ln(P/Pa) = A + B / (T + C)."""

    form: Literal["log10_mmHg_C", "ln_Pa_K"]

    def ln_kilopascals(self, temperature: float) -> float:
        """NaN at and below the equation's pole."""
        in_celsius = self.form == "log10_mmHg_C"
        above_pole = temperature - 273.15 * in_celsius + self.C
        if above_pole <= 0:
            return math.nan
        if in_celsius:
            return math.log(10) * (self.A - self.B / above_pole) + math.log(KPA_PER_MMHG)
        return self.A + self.B / above_pole - math.log(1000)


class Dippr(Correlation):
    """ln(P/Pa) = A + B/T + C ln T + D T^E."""

    form: Literal["dippr101_Pa_K"]
    D: Number
    E: float = Field(ge=-10, le=10)

    def ln_kilopascals(self, temperature: float) -> float:
        curved = self.C * math.log(temperature) + self.D * math.pow(temperature, self.E)
        return self.A + self.B / temperature + curved - math.log(1000)


class GivenPressure(Section):
    """The vapour pressure at the problem's temperature."""

    form: Literal["value_kPa"]
    value: Positive

    def ln_kilopascals(self, temperature: float | None) -> float:
        return math.log(self.value)


VapourPressure = Annotated[Antoine | Dippr | GivenPressure, Field(discriminator="form")]


class IdealGas(Section):
    kind: Literal["ideal gas"] = "ideal gas"
    psat: list[VapourPressure]

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        for number, entry in enumerate(self.psat, 1):
            if isinstance(entry, Correlation) and entry.valid and entry.valid[0] >= entry.valid[1]:
                raise ValueError(f"psat, entry {number}: valid must run from low to high")
        return self
