"""Measured tie lines, as every reader delivers them and every fit takes them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError

Basis = Literal["mole", "mass"]


@dataclass(frozen=True)
class Component:
    """A substance, or a blend of fixed ratio. `molar_mass` is in g/mol; r and q are UNIQUAC's."""

    name: str
    molar_mass: float | None = None
    r: float | None = None
    q: float | None = None
    cas: str | None = None


@dataclass(frozen=True)
class CloudPoint:
    """One liquid on the binodal, in mole fractions: drawn, never fitted. `temperature` is in K."""

    temperature: float
    composition: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Measurements:
    """The tie lines of one system.

    `temperatures[k]` is in K. `compositions[k, phase, component]` are mole fractions, whatever the
    `basis` of the original table; each phase is scaled to sum to 1. `notes` say what the reader
    assumed or looked up. `feeds` (overall mole fractions, None where not given) and `source_rows`
    (the row of the file) are either empty or have one entry for each tie line.
    """

    components: tuple[Component, ...]
    temperatures: Array
    compositions: Array
    basis: Basis = "mole"
    source: str = ""
    notes: tuple[str, ...] = ()
    cloud_points: tuple[CloudPoint, ...] = ()
    feeds: tuple[tuple[float, ...] | None, ...] = ()
    source_rows: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        temperatures = np.array(self.temperatures, dtype=float)
        compositions = np.array(self.compositions, dtype=float, order="C")
        expected = (temperatures.size, 2, len(self.components))
        if len(set(self.names)) != len(self.components) or len(self.components) < 2:
            raise InputError("a system needs at least two components, each with its own name")
        if temperatures.ndim != 1 or not temperatures.size or compositions.shape != expected:
            raise InputError(
                f"compositions have shape {compositions.shape}; expected (tie lines, 2 phases, "
                f"components) = {expected}, with at least one tie line"
            )
        sums = compositions.sum(axis=2, keepdims=True)
        usable = np.isfinite(temperatures) & (temperatures > 0)
        usable &= (np.isfinite(compositions) & (compositions >= 0) & (sums > 0)).all(axis=(1, 2))
        if not usable.all():
            raise InputError(
                f"tie line {usable.argmin() + 1}: the temperature must be positive, and the "
                "fractions finite, not negative and not all zero"
            )
        # Phases that already sum to 1 keep their bits, so stored data repeat a fit exactly.
        compositions /= np.where(np.abs(sums - 1) > 1e-14, sums, 1.0)
        for name, values in (("temperatures", temperatures), ("compositions", compositions)):
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    def __len__(self) -> int:
        return len(self.temperatures)

    @property
    def names(self) -> list[str]:
        return [component.name for component in self.components]

    @property
    def midpoints(self) -> Array:
        midpoints: Array = self.compositions.mean(axis=1)
        return midpoints
