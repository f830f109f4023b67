"""Tie lines as the figures take them, whether they come from a file or from a fit."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tieline.arrays import Array, Indices
from tieline.measurements import Basis, Measurements
from tieline.regression.result import FitResult
from tieline.report.figures import style
from tieline.report.figures.labels import hover_text

PHASES = ("I", "II")


@dataclass(frozen=True, eq=False)
class DrawnLines:
    """Compositions are `[tie line, phase, component]`; `numbers` are the rows of the table."""

    names: list[str]
    numbers: Indices
    temperatures: Array
    measured: Array
    calculated: Array | None = None
    basis: Basis = "mole"
    weights: Array | None = None

    @property
    def symbol(self) -> str:
        return "w" if self.basis == "mass" else "x"

    @property
    def quantity(self) -> str:
        return f"{self.basis.capitalize()} fraction"

    @classmethod
    def of_measurements(cls, measurements: Measurements) -> Self:
        numbers = np.arange(1, len(measurements) + 1)
        return cls(
            measurements.names, numbers, measurements.temperatures, measurements.compositions
        )

    @classmethod
    def of_result(cls, result: FitResult) -> Self:
        return cls(
            result.components,
            np.arange(1, len(result.tie_lines) + 1),
            np.array([line.T for line in result.tie_lines]),
            np.array([line.measured for line in result.tie_lines]),
            np.array([line.calculated for line in result.tie_lines]),
            weights=np.array(result.weights()),
        )

    def select(self, rows: Indices) -> Self:
        return type(self)(
            self.names,
            self.numbers[rows],
            self.temperatures[rows],
            self.measured[rows],
            None if self.calculated is None else self.calculated[rows],
            self.basis,
            None if self.weights is None else self.weights[rows],
        )

    def series(self, mode: str) -> Iterator[tuple[Array, dict[str, Any]]]:
        """The calculated compositions, if any, and the measured ones, each with its looks."""
        both = self.calculated, self.measured
        for compositions, (name, looks) in zip(both, style.TIE_LINES.items(), strict=True):
            if compositions is not None:
                yield compositions, {"name": name, "mode": mode, **looks}

    def marked(self) -> Iterator[tuple[Self, dict[str, Any]]]:
        """The tie lines that were left out, and those reweighted, with the looks of their marks."""
        if (weights := self.weights) is None:
            return
        groups = (weights == 0, style.LEFT_OUT), ((weights != 0) & (weights != 1), style.REWEIGHTED)
        for rows, looks in groups:
            if rows.any():
                yield self.select(np.flatnonzero(rows)), {"mode": "markers", **looks}

    def headings(self) -> list[str]:
        """One per point, in the order of `measured.reshape(-1, components)`."""
        return [
            f"Tie line {number}, phase {phase}, {temperature:g} K"
            for number, temperature in zip(self.numbers, self.temperatures, strict=True)
            for phase in PHASES
        ]

    def hover_texts(self, compositions: Array) -> list[str]:
        points = compositions.reshape(-1, len(self.names))
        pairs = zip(self.headings(), points, strict=True)
        return [hover_text(*pair, self.symbol) for pair in pairs]

    def path_texts(self, compositions: Array) -> list[str]:
        """`hover_texts` for a trace that lifts the pen between tie lines."""
        texts = self.hover_texts(compositions)
        return [text for k in range(0, len(texts), 2) for text in (*texts[k : k + 2], "")][:-1]
