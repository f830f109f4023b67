"""The Othmer-Tobias, Hand and Bachman lines through measured tie lines."""

from dataclasses import dataclass

import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray

from tieline.arrays import Array

# Two points always lie on a line.
FEWEST_POINTS = 3


@dataclass(frozen=True, eq=False)
class StraightLine:
    """The least-squares line through the points `x`, `y`."""

    x: Array
    y: Array
    intercept: float
    slope: float
    r_squared: float


@dataclass(frozen=True, eq=False)
class EmpiricalPlot:
    """One point for each tie line. `across` and `up` are the formulas of `x` and `y`."""

    name: str
    across: Markup
    x: Array
    up: Markup
    y: Array

    def line(self, rows: NDArray[np.bool_] | slice = slice(None)) -> StraightLine | None:
        x, y = self.x[rows], self.y[rows]
        usable = np.isfinite(x) & np.isfinite(y)
        x, y = x[usable], y[usable]
        if len(x) < FEWEST_POINTS or not (np.ptp(x) and np.ptp(y)):
            return None
        slope, intercept = np.polyfit(x, y, 1).tolist()
        return StraightLine(x, y, intercept, slope, float(np.corrcoef(x, y)[0, 1] ** 2))


def fraction_symbol(letter: str, index: object, phase: str = "") -> Markup:
    symbol = Markup("<i>{}</i><sub>{}</sub>").format(letter, index)
    return symbol + Markup("<sup>{}</sup>").format(phase) if phase else symbol


def correlations(
    raffinate: Array,
    extract: Array,
    roles: tuple[int, int, int],
    letter: str,
    indices: tuple[object, ...] = (),
) -> list[EmpiricalPlot]:
    """`roles` are the solute, carrier and solvent. Their subscripts are `indices`, or numbers."""
    of_solute, of_carrier, of_solvent = indices or (k + 1 for k in roles)
    lean, rich = (phase[:, roles[0]] for phase in (raffinate, extract))
    carrier, solvent = raffinate[:, roles[1]], extract[:, roles[2]]
    c, s = fraction_symbol(letter, of_carrier, "R"), fraction_symbol(letter, of_solvent, "E")
    odds, ratio = Markup("ln[(1 − {0})/{0}]"), Markup("ln({}/{})")
    with np.errstate(divide="ignore", invalid="ignore"):  # a zero fraction has no point
        return [
            EmpiricalPlot(
                "Othmer-Tobias",
                odds.format(c),
                np.log((1 - carrier) / carrier),
                odds.format(s),
                np.log((1 - solvent) / solvent),
            ),
            EmpiricalPlot(
                "Hand",
                ratio.format(fraction_symbol(letter, of_solute, "R"), c),
                np.log(lean / carrier),
                ratio.format(fraction_symbol(letter, of_solute, "E"), s),
                np.log(rich / solvent),
            ),
            EmpiricalPlot("Bachman", s + "/" + c, solvent / carrier, s, solvent),
        ]
