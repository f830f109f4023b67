"""A reader's choices of how to draw a result, and the result as those choices show it."""

import itertools
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.intake.roles import Roles, roles_of
from tieline.measurements import Basis
from tieline.regression.result import Branch, Diagram, FitResult
from tieline.regression.trust.records import BandPoint, phase_pair
from tieline.report.figures.tie_lines import DrawnLines

COLDEST, HOTTEST = 100, 2000


class View(BaseModel):
    """Components, pairs and tie lines count from 1. A figure ignores what does not concern it."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    basis: Basis = "mole"
    shape: Literal["equilateral", "right", "tetrahedron", "parity"] | None = None
    temperature: float | None = Field(None, ge=COLDEST, le=HOTTEST, allow_inf_nan=False)
    # A triangle has the solute at the top and the solvent on the right.
    solute: int | None = Field(None, ge=1)
    solvent: int | None = Field(None, ge=1)
    # The component on a binary's horizontal axis.
    component: int = Field(1, ge=1, le=2)
    pair: int | None = Field(None, ge=1)
    tie_line: int = Field(1, ge=1)
    # Degrees about the tetrahedron's vertical axis.
    turn: float = Field(10, ge=0, le=360, allow_inf_nan=False)


@dataclass(frozen=True, eq=False)
class Scene:
    """Here components and phases count from 0, and compositions are in the view's basis."""

    result: FitResult
    view: View = field(default_factory=View)

    def __post_init__(self) -> None:
        size, view = self.size, self.view
        limits = {"solute": size, "solvent": size, "pair": size * (size - 1) // 2}
        for name, limit in (limits | {"tie_line": len(self.result.tie_lines)}).items():
            if (getattr(view, name) or 0) > limit:
                raise InputError(f"{name}: choose a number from 1 to {limit}")
        if view.solute and view.solute == view.solvent:
            raise InputError("solvent: choose another component than the solute")
        if view.basis == "mass" and not self.result.molar_masses:
            raise InputError("basis: mass fractions need the molar mass of every component")

    @property
    def size(self) -> int:
        return len(self.result.components)

    @property
    def shapes(self) -> list[str]:
        """The ways to draw so many components, the usual one first."""
        triangles = ["equilateral", "right"]
        usual = {2: [], 3: triangles, 4: ["tetrahedron", *triangles]}
        return usual.get(self.size, ["parity", *triangles])

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(itertools.combinations(range(self.size), 2))

    @cached_property
    def pair(self) -> tuple[int, int]:
        """Unless the view names one, the pair that the measured phases separate most."""
        if self.view.pair:
            return self.pairs[self.view.pair - 1]
        contrast = (self.lines.measured[:, 0] - self.lines.measured[:, 1]).sum(axis=0)
        return max(self.pairs, key=lambda pair: abs(contrast[pair[0]] - contrast[pair[1]]))

    @cached_property
    def lines(self) -> DrawnLines:
        lines = DrawnLines.of_result(self.result)
        measured, calculated = self.converted(lines.measured), self.converted(lines.calculated)
        return replace(lines, measured=measured, calculated=calculated, basis=self.view.basis)

    @cached_property
    def levels(self) -> list[float]:
        """The temperatures of a ternary's stored diagrams, or else the measured ones."""
        return [d.T for d in self.result.diagrams] or np.unique(self.lines.temperatures).tolist()

    @property
    def temperature(self) -> float:
        return self.view.temperature or self.levels[0]

    @property
    def measured_range(self) -> tuple[float, float]:
        return float(self.lines.temperatures.min()), float(self.lines.temperatures.max())

    @property
    def is_extrapolated(self) -> bool:
        low, high = self.measured_range
        return not low <= self.temperature <= high

    @cached_property
    def nearest_lines(self) -> DrawnLines:
        """The tie lines of the level that is nearest to the chosen temperature."""
        levels = np.array(self.levels)
        own_level = np.abs(self.lines.temperatures[:, None] - levels).argmin(axis=1)
        chosen = np.abs(levels - self.temperature).argmin()
        return self.lines.select(np.flatnonzero(own_level == chosen))

    @cached_property
    def roles(self) -> Roles:
        """The system's, but for what the view chooses. A binary has none, and uses none."""
        own = self.result.find_roles() or Roles(0, 0, 1, 1)
        solute, solvent = (k - 1 if k else None for k in (self.view.solute, self.view.solvent))
        if self.size == 2 or (solute in (None, own.solute) and solvent in (None, own.solvent)):
            return own
        if solute is None and solvent != own.solute:
            solute = own.solute
        if solvent is None and solute != own.solvent:
            solvent = own.solvent
        return roles_of(replace(self.result.measurements(), roles=None), solute, solvent) or own

    @property
    def solute(self) -> int:
        return self.roles.solute

    @property
    def solvent(self) -> int:
        return self.roles.solvent

    @property
    def others(self) -> list[int]:
        return [k for k in range(self.size) if k not in (self.solute, self.solvent)]

    @property
    def extract(self) -> int:
        """The phase that is richer in solvent. The other is the raffinate."""
        return self.roles.extract

    @property
    def carrier(self) -> int:
        return self.roles.carrier

    def converted(self, mole_fractions: Any) -> Array:
        fractions: Array = np.array(mole_fractions, dtype=float)
        if self.view.basis == "mass" and fractions.size:
            fractions *= np.array(self.result.molar_masses)
            fractions /= fractions.sum(axis=-1, keepdims=True)
        return fractions

    def converted_diagram(self, diagram: Diagram) -> Diagram:
        return Diagram(
            T=diagram.T,
            branches=[
                Branch(tie_lines=self.converted(branch.tie_lines).tolist())
                for branch in diagram.branches
            ],
            plait_points=self.converted(diagram.plait_points).tolist(),
            three_liquids=self.converted(diagram.three_liquids).tolist(),
        )

    def bands(self, temperature: float | None = None) -> list[list[BandPoint]]:
        stored = self.result.uncertainty.bands if self.result.uncertainty else []
        return [
            [self.converted_limits(point) for point in band]
            for band in stored
            if temperature in (None, band[0].T)
        ]

    def converted_limits(self, point: BandPoint) -> BandPoint:
        """Limits of K change basis with the mean molar masses of the model's own tie line."""
        if self.view.basis == "mole":
            return point
        first, second = np.array(point.phases) @ np.array(self.result.molar_masses)
        update: dict[str, object] = {
            name: phase_pair(self.converted(getattr(point, name)))
            for name in ("phases", "inner", "outer")
        }
        for name in ("k_low", "k_high"):
            update[name] = [k and float(k * first / second) for k in getattr(point, name)]
        return point.model_copy(update=update)
