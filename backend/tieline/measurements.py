"""Measured tie lines, as every reader delivers them and every fit takes them."""

from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from tieline.arrays import Array
from tieline.errors import InputError

Basis = Literal["mole", "mass"]
# The uncertainties of one tie line in JSON: of phases I and II, with None where none was stated.
StatedPair = tuple[list[float | None], list[float | None]]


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


@dataclass(frozen=True)
class RoleNames:
    """In an extraction, the `solvent` takes the `solute` out of a feed that is mostly `carrier`."""

    solute: str
    carrier: str
    solvent: str


@dataclass(frozen=True, eq=False)
class Measurements:
    """The tie lines of one system.

    `temperatures[k]` is in K. `compositions[k, phase, component]` are mole fractions, whatever the
    `basis` of the original table; each phase is scaled to sum to 1. `notes` say what the reader
    assumed or looked up. `feeds` (overall mole fractions, None where not given) and `source_rows`
    (the row of the file) are either empty or have one entry for each tie line.

    `pressures[k]` is in kPa. `uncertainties` are the standard uncertainties of the mole fractions,
    shaped like `compositions`. In both, NaN marks a value that was not stated, and the whole is
    None if none was. `roles` are those that the user chose, if any.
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
    pressures: Array | None = None
    uncertainties: Array | None = None
    roles: RoleNames | None = None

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
        arrays = {
            "temperatures": temperatures,
            "compositions": compositions,
            "pressures": _stated(self.pressures, "pressures", temperatures.shape),
            "uncertainties": _stated(self.uncertainties, "uncertainties", compositions.shape),
        }
        for name, values in arrays.items():
            if values is not None:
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

    def select(self, rows: ArrayLike) -> Self:
        """The tie lines with these indices, or under this mask, with all that is known of each."""
        indices = np.arange(len(self))[np.asarray(rows)]

        def picked(entries: tuple[Any, ...]) -> tuple[Any, ...]:
            # A copy that was given other tie lines may still carry those of its original.
            return tuple(entries[k] for k in indices) if len(entries) == len(self) else ()

        return replace(
            self,
            temperatures=self.temperatures[indices],
            compositions=self.compositions[indices],
            feeds=picked(self.feeds),
            source_rows=picked(self.source_rows),
            pressures=None if self.pressures is None else self.pressures[indices],
            uncertainties=None if self.uncertainties is None else self.uncertainties[indices],
        )

    def stated(self, name: Literal["pressures", "uncertainties"]) -> list[Any]:
        """For JSON: one entry for each tie line, with None for whatever was not stated."""
        values = getattr(self, name)
        if values is None:
            return [None] * len(self)
        gaps = np.isnan(values)
        rows = zip(np.where(gaps, np.array(None), values).tolist(), gaps, strict=True)
        return [None if gap.all() else row for row, gap in rows]

    def as_json(self) -> list[dict[str, Any]]:
        """Each tie line's `T` and `measured` and, if stated, its `P` and `uncertainties`."""
        values = self.temperatures.tolist(), self.compositions.tolist()
        rows = zip(*values, self.stated("pressures"), self.stated("uncertainties"), strict=True)
        keys = "T", "measured", "P", "uncertainties"
        return [{k: x for k, x in zip(keys, row, strict=True) if x is not None} for row in rows]

    def with_stated(self, pressures: Any, uncertainties: Any) -> Self:
        """The reverse of `stated`."""
        return replace(self, pressures=pressures, uncertainties=uncertainties)


def _stated(given: Any, name: str, shape: tuple[int, ...]) -> Array | None:
    """From an array, or from lists as `Measurements.stated` gives them."""
    if given is None:
        return None
    try:
        rows = [np.full(shape[1:], np.nan) if row is None else row for row in given]
        values = np.array(rows, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected numbers in the shape {shape}") from None
    if np.isnan(values).all():
        return None
    if values.shape != shape:
        raise InputError(f"{name} have shape {values.shape}; expected {shape}")
    wrong = (np.isinf(values) | (values < 0)).reshape(len(values), -1).any(axis=1)
    if wrong.any():
        raise InputError(f"tie line {wrong.argmax() + 1}: {name} must be finite and not negative")
    return values


def mole_uncertainties(mass_fractions: Array, uncertainties: Array, molar_masses: Array) -> Array:
    """The uncertainties of mole fractions from those of mass fractions; NaN stays NaN.

    The last axis runs over the components. Fractions sum to 1, so the other components make up
    for an error in one, each in proportion to its variance.
    """
    moles = mass_fractions / mass_fractions.sum(axis=-1, keepdims=True) / molar_masses
    total, per_gram = moles.sum(axis=-1, keepdims=True), 1 / molar_masses
    x, variances = moles / total, uncertainties**2
    by_difference = np.nansum(variances, axis=-1, keepdims=True)
    # The small number lets the others make up for an error even where all are said to be exact.
    variances = np.where(np.isnan(variances), by_difference, variances) * (x > 0) + 1e-40
    others = variances[..., None, :] * (1 - np.eye(len(per_gram)))
    rest = others @ per_gram / others.sum(axis=-1)
    own = uncertainties * ((1 - x) * per_gram + x * rest)
    among_others = (others * (per_gram - rest[..., None]) ** 2).sum(axis=-1)
    converted: Array = np.sqrt(own**2 + x**2 * among_others) / total
    return converted
