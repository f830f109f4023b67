"""Plain tables for pages, text and downloads, their form as CSV, and the tables of a fit."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from tieline.models.catalogue import MODELS, PER_KELVIN, Unit
from tieline.models.parameters import ParameterSet
from tieline.models.terms import TERMS, with_unit
from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.regression.variables import parameter_named
from tieline.report.gaps import NamePair
from tieline.report.numbers import SMALL_FRACTION, fraction
from tieline.report.reliability import marks
from tieline.report.steering import fixed_by_pair, tie_line_marks

Cell = str | int | float
# Of a CSV file, where None is an empty cell.
Line = Sequence[Cell | None]
# A spreadsheet runs a cell that starts with one of these signs. Where it splits at semicolons or
# tabs instead of commas, a cell can also start in the middle of our text.
FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[ "]*[=+\-@])""")


class Rounded(float):
    """A number that a page shows to so many `decimals`, and a workbook keeps whole.

    Without decimals it is shown as `Table.shown` does any other. `marks` refer to a table's notes.
    """

    decimals: int | None
    marks: str

    def __new__(cls, value: float, decimals: int | None, marks: str = "") -> Self:
        number = super().__new__(cls, value)
        number.decimals, number.marks = decimals, marks
        return number


@dataclass(frozen=True)
class Table:
    """With `decimals`, fractions are shown to that many places and not to significant figures.

    Any text may be `Markup`. A row of one cell is a subheading. `groups` has a heading, or an empty
    one, above each column, and neighbours share theirs. The first `key_columns` tell rows apart.
    """

    title: str
    header: list[str]
    rows: list[list[Cell]]
    decimals: int | None = None
    digits: int = 7
    groups: Sequence[str] = ()
    notes: Sequence[str] = ()
    key_columns: int = 1

    @property
    def body(self) -> list[list[Cell]]:
        return [row for row in self.rows if not self.is_subheading(row)]

    def is_subheading(self, row: Sequence[Cell]) -> bool:
        return len(row) == 1 < len(self.header)

    def is_text(self, column: int) -> bool:
        return all(isinstance(row[column], str) for row in self.body)

    def spans(self) -> list[tuple[str, int]]:
        return [(label, len([*same])) for label, same in itertools.groupby(self.groups)]

    def shown(self, cell: Cell) -> str:
        if not isinstance(cell, float):
            return cell if isinstance(cell, str) else str(cell)
        if isinstance(cell, Rounded):
            form = f".{self.digits}g" if cell.decimals is None else f"z.{cell.decimals}f"
            return format(cell, form) + cell.marks
        is_fraction = self.decimals is not None and cell <= 1
        if is_fraction and 0 < cell < SMALL_FRACTION:
            return fraction(cell)
        return f"{cell:.{self.decimals}f}" if is_fraction else f"{cell:.{self.digits}g}"

    def lines(self) -> list[Line]:
        return [*section(self.title, *self.header), *self.rows]


def section(title: str, *columns: str) -> list[Line]:
    return [[], [title], columns]


def as_text(cell: str) -> str:
    """Users' text, such that no spreadsheet takes it for a formula."""
    return FORMULA_START.sub(r"\1'", cell)


def csv_bytes(*parts: Iterable[Line]) -> bytes:
    sheet = io.StringIO()
    writer = csv.writer(sheet)
    for line in itertools.chain(*parts):
        writer.writerow(as_text(cell) if isinstance(cell, str) else cell for cell in line)
    # Excel needs the byte-order mark to show τ and α.
    return sheet.getvalue().encode("utf-8-sig")


def component_table(result: ParameterSet) -> Table:
    values, masses = result.parameters, getattr(result, "molar_masses", None)
    optional = {"M / (g/mol)": masses, "r": values.r, "q": values.q}
    columns = {title: column for title, column in optional.items() if column}
    rows: list[list[Cell]] = [
        [k + 1, name, *(column[k] for column in columns.values())]
        for k, name in enumerate(result.components)
    ]
    return Table("Components", ["i", "Name", *columns], rows)


def parameter_table(result: FitResult, unit: Unit | None = None) -> Table:
    """The terms as they are, or in a `unit` of the literature."""
    names, temperatures = result.components, [line.T for line in result.tie_lines]
    fixed = {frozenset((names[i], names[j])): n for (i, j), n in fixed_by_pair(result).items()}
    return pair_table(result, unit, temperatures, fixed, heading="Fixed")


def pair_table(
    result: ParameterSet,
    unit: Unit | None,
    temperatures: Sequence[float],
    remarks: Mapping[NamePair, str],
    empty: Iterable[tuple[str, str]] = (),
    heading: str = "Remark",
) -> Table:
    """τ is given at the ends of the `temperatures`. The `empty` pairs get no numbers."""
    values, model = result.parameters, MODELS[result.model]
    terms = {name: np.array(matrix) for name, matrix in values.terms.items()}
    title, columns = "Parameters", {with_unit(f"{n}_{{}}", n): m for n, m in terms.items()}
    if unit == "tau":
        temperatures = sorted({min(temperatures), max(temperatures)})
        shown = np.exp if model.is_exponential else np.asarray
        title = f"Parameters as {model.symbol}"
        columns = {f"{model.symbol}_{{}} at {t:g} K": shown(values.at(t)) for t in temperatures}
    elif unit:
        factor, order = model.energy_sign * PER_KELVIN[unit], sorted(terms, key=lambda n: n != "b")
        used = {TERMS[n].energy: n for n in order if n == "b" or terms[n].any()}
        energy = " + ".join(f"{letter}{TERMS[n].energy_factor}" for letter, n in used.items())
        meaning = " + ".join(f"{name}{TERMS[name].energy_factor}" for name in order)
        title = (
            f"Parameters in {unit}: {model.energy}{'/R' * (unit == 'K')} = {energy} = "
            f"{'−' * (factor < 0)}{'R ' * (unit != 'K')}({meaning})"
        )
        columns = {
            f"{letter}_{{}} / ({unit}{TERMS[n].energy_unit})": factor * terms[n] + 0.0
            for letter, n in used.items()
        }
    header = ["i", "j", *(name.format(order) for name in columns for order in ("ij", "ji"))]
    rows: list[list[Cell]] = []
    blank = set(map(frozenset, empty))
    for i, j in itertools.combinations(range(len(result.components)), 2):
        figures = [float(m[cell]) for m in columns.values() for cell in ((i, j), (j, i))]
        figures += [values.alpha[i][j]] if values.alpha else []
        pair = frozenset((result.components[i], result.components[j]))
        rows.append([i + 1, j + 1, *("" if pair in blank else figure for figure in figures)])
        rows[-1] += [remarks.get(pair, "")] * bool(remarks)
    if values.Q is not None:
        title += f"; Q = {values.Q:.10g}"
    header += ["α_ij"] * bool(values.alpha) + [heading] * bool(remarks)
    return Table(title, header, rows, digits=values.digits, key_columns=2)


def estimate_table(result: FitResult | JointResult) -> Table:
    if isinstance(result, JointResult):  # its search goes by the names, and not by the numbers
        estimates = sorted(result.estimates, key=lambda e: (parameter_named(e.name) or ())[1:])
    else:
        estimates = result.uncertainty.estimates if result.uncertainty else []
    rows: list[list[Cell]] = [
        [e.name, e.value, "" if e.standard_error is None else e.standard_error, ", ".join(marks(e))]
        for e in estimates
    ]
    return Table("Standard errors", ["Parameter", "Value", "Standard error", "Remark"], rows)


def tie_line_table(result: FitResult) -> Table:
    numbers = range(1, len(result.components) + 1)
    header = ["No.", "T / K", "Kind", *(f"x_{k} ({p})" for p in ("I", "II") for k in numbers)]
    rows: list[list[Cell]] = [
        [number, line.T, kind, *phases[0], *phases[1]]
        for number, line in enumerate(result.tie_lines, 1)
        for kind, phases in (("measured", line.measured), ("calculated", line.calculated))
    ]
    if any(remarks := tie_line_marks(result)):
        header.append("Remark")
        for k, row in enumerate(rows):
            row.append(remarks[k // 2])
    return Table("Tie lines in mole fractions", header, rows, decimals=4, key_columns=3)
