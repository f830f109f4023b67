"""Measurements on two components other than tie lines, as readers deliver and fits take them."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, model_validator

from tieline.errors import InputError
from tieline.measurements import Component, Measurements
from tieline.wording import counted

BinaryKind = Literal["vle", "gamma-infinity", "excess-enthalpy"]
DataKind = Literal["tie-lines", BinaryKind]
KIND_TITLES: dict[DataKind, str] = {
    "tie-lines": "tie lines",
    "vle": "vapour-liquid data",
    "gamma-infinity": "activity coefficients at infinite dilution",
    "excess-enthalpy": "excess enthalpies",
}
Fraction = Annotated[float, Field(ge=0, le=1)]
# Neighbours in one isotherm differ by less than this, in K, and in one isobar in ln P.
SAME_T, SAME_P = 0.06, 0.004


class BinaryData(BaseModel):
    """Each point has `T` in K, the first component's mole fraction `x` in the liquid, and a value.

    The `values` are pressures in kPa, γ∞, or excess enthalpies in J/mol. For a γ∞, `x` is 0 if the
    first component is the solute and 1 if the second is. `y` is the first component's fraction in
    the vapour, and `uncertainties` are the standard ones of the values; None where not given.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    kind: BinaryKind
    components: tuple[Component, Component]
    T: list[Annotated[float, Field(ge=50, le=2000)]] = Field(min_length=1)
    x: list[Fraction]
    values: list[float]
    y: list[Fraction | None] | None = None
    uncertainties: list[Annotated[float, Field(ge=0)] | None] | None = None
    source: str = ""
    notes: list[str] = []

    def __len__(self) -> int:
        return len(self.T)

    @property
    def names(self) -> list[str]:
        return [component.name for component in self.components]

    def isotherms(self) -> list[NDArray[np.intp]]:
        """The positions of the points at each temperature."""
        return _levels(self.T, SAME_T)

    def isobars(self) -> list[NDArray[np.intp]]:
        return _levels(np.log(self.values).tolist(), SAME_P)

    @property
    def is_isobaric(self) -> bool:
        """Vapour-liquid data with fewer pressures than temperatures."""
        return self.kind == "vle" and len(self.isobars()) < len(self.isotherms())

    def swapped(self) -> Self:
        """With the components in the other order."""
        y = self.y and [None if y is None else 1 - y for y in self.y]
        turned = {"components": self.components[::-1], "x": [1 - x for x in self.x], "y": y}
        return self.model_copy(update=turned)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(set(self.names)) < 2:
            raise ValueError("components: each needs a name of its own")
        for name in ("x", "values", "y", "uncertainties"):
            if (column := getattr(self, name)) is not None and len(column) != len(self):
                raise ValueError(f"{name}: {len(column)} entries for {len(self)} temperatures")
        if self.y is not None and self.kind != "vle":
            raise ValueError("y: only vapour-liquid data have a vapour")
        for number, (x, value) in enumerate(zip(self.x, self.values, strict=True), 1):
            if self.kind != "excess-enthalpy" and value <= 0:
                raise ValueError(f"point {number}: the value must be above 0")
            if self.kind == "gamma-infinity" and x not in (0, 1):
                raise ValueError(f"point {number}: x is 0 or 1 at infinite dilution")
        return self


def _levels(values: list[float], gap: float) -> list[NDArray[np.intp]]:
    order = np.argsort(values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(np.take(values, order)) > gap) + 1)


DataSet = Measurements | BinaryData


def kind_of(data: DataSet) -> DataKind:
    return data.kind if isinstance(data, BinaryData) else "tie-lines"


def require_tie_lines(data: DataSet) -> Measurements:
    if isinstance(data, BinaryData):
        raise InputError(
            f"{' + '.join(data.names)}: these are {KIND_TITLES[data.kind]}, and this needs tie "
            "lines. A joint fit takes data of any kind"
        )
    return data


def extent(kind: DataKind, count: int) -> str:
    """As in "12 tie lines"."""
    nouns = {
        "tie-lines": "tie line",
        "vle": "vapour-liquid point",
        "gamma-infinity": "γ∞ value",
        "excess-enthalpy": "excess-enthalpy point",
    }
    return counted(count, nouns[kind])
