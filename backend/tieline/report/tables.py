"""A result as plain tables, for the page, the workbook, LaTeX and the report."""

import itertools
from dataclasses import dataclass

import numpy as np

from tieline.regression.result import FitResult
from tieline.regression.units import PER_KELVIN, Unit, energy_sign
from tieline.report.reliability import marks

Cell = str | int | float


@dataclass(frozen=True)
class Table:
    """With `decimals`, fractions are shown to that many places and not to significant figures."""

    title: str
    header: list[str]
    rows: list[list[Cell]]
    decimals: int | None = None

    def shown(self, cell: Cell) -> str:
        if not isinstance(cell, float):
            return str(cell)
        is_fraction = self.decimals is not None and cell <= 1
        return f"{cell:.{self.decimals}f}" if is_fraction else f"{cell:.7g}"


def component_table(result: FitResult) -> Table:
    values = result.parameters
    optional = {"M / (g/mol)": result.molar_masses, "r": values.r, "q": values.q}
    columns = {title: column for title, column in optional.items() if column}
    rows: list[list[Cell]] = [
        [k + 1, name, *(column[k] for column in columns.values())]
        for k, name in enumerate(result.components)
    ]
    return Table("Components", ["i", "Name", *columns], rows)


def parameter_table(result: FitResult, unit: Unit | None = None) -> Table:
    """a and b as they are, or in a `unit` of the literature."""
    a, b = np.array(result.parameters.a), np.array(result.parameters.b)
    temperatures = sorted({f(line.T for line in result.tie_lines) for f in (min, max)})
    title, columns = "Parameters", {"a_{}": a, "b_{} / K": b}
    if unit == "tau":
        symbol = "m" if result.model.startswith("margules") else "τ"
        title = f"Parameters as {symbol}"
        columns = {f"{symbol}_{{}} at {t:g} K": a + b / t for t in temperatures}
        if result.model == "uniquac":
            columns = {name: np.exp(m) for name, m in columns.items()}
    elif unit:
        factor = energy_sign(result.model) * PER_KELVIN[unit]
        symbol = {"nrtl": "Δg", "uniquac": "Δu"}.get(result.model, "w")
        symbol += "/R" * (unit == "K")
        meaning = f"{'−' * (factor < 0)}{'R ' * (unit != 'K')}(b + a T)"
        title = f"Parameters in {unit}: {symbol} = A{' + B T' * bool(a.any())} = {meaning}"
        columns = {f"A_{{}} / ({unit})": factor * b + 0.0}
        if a.any():
            columns[f"B_{{}} / ({unit} per K)"] = factor * a + 0.0
    header = ["i", "j", *(name.format(order) for name in columns for order in ("ij", "ji"))]
    rows: list[list[Cell]] = []
    for i, j in itertools.combinations(range(len(a)), 2):
        figures = [float(m[cell]) for m in columns.values() for cell in ((i, j), (j, i))]
        alpha = [result.parameters.alpha[i][j]] if result.parameters.alpha else []
        rows.append([i + 1, j + 1, *figures, *alpha])
    if result.parameters.Q is not None:
        title += f"; Q = {result.parameters.Q:.10g}"
    return Table(title, header + ["α_ij"] * bool(result.parameters.alpha), rows)


def estimate_table(result: FitResult) -> Table:
    rows: list[list[Cell]] = [
        [e.name, e.value, "" if e.standard_error is None else e.standard_error, ", ".join(marks(e))]
        for e in (result.uncertainty.estimates if result.uncertainty else [])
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
    return Table("Tie lines in mole fractions", header, rows, decimals=4)
