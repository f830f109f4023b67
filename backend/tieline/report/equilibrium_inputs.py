"""The parameters that an equilibrium was calculated with, as tables."""

import itertools
import math

import numpy as np

from tieline.calculator.problem import EquilibriumProblem
from tieline.models.parameters import equations_of, units_of
from tieline.models.stated import Fitted, Liquid, Srk
from tieline.report.tables import Cell, Table


def parameter_tables(problem: EquilibriumProblem) -> list[Table]:
    """An ideal liquid alone has none."""
    return [table for table in (_pairs(problem), _components(problem)) if len(table.header) > 1]


def _pairs(problem: EquilibriumProblem) -> Table:
    model, names = problem.model, problem.components
    pairs = list(itertools.combinations(range(len(names)), 2))
    columns: dict[str, list[Cell]] = {"Pair i + j": [f"{names[i]} + {names[j]}" for i, j in pairs]}
    if isinstance(model, Fitted):
        given = model.parameters.terms | {"α": model.parameters.alpha}
        matrices = [(symbol, values, symbol == "α") for symbol, values in given.items() if values]
    else:
        form = model.record.forms[model.form]
        matrices = [(m.symbol, getattr(model, m.key), m.is_symmetric) for m in form]
    for symbol, values, is_symmetric in matrices:
        is_symmetric = is_symmetric and values == np.transpose(values).tolist()
        columns[f"{symbol}ᵢⱼ"] = [float(values[i][j]) for i, j in pairs]
        if not is_symmetric:
            columns[f"{symbol}ⱼᵢ"] = [float(values[j][i]) for i, j in pairs]
    return _table("Binary parameters", columns)


def _components(problem: EquilibriumProblem) -> Table:
    model, columns = problem.model, {"Component": list[Cell](problem.components)}
    holder = model.parameters if isinstance(model, Fitted) else model
    for key, label in model.record.constants.items():
        if values := getattr(holder, key, None):
            columns[label] = [*map(float, values)]
    if isinstance(model, Liquid) and model.vapor:
        ln_pressures = (entry.ln_kilopascals(problem.T or 0.0) for entry in model.vapor.psat)
        columns["Vapour pressure / kPa"] = [float(f"{math.exp(p):.5g}") for p in ln_pressures]
    return _table("Constants of the components", columns)


def _table(title: str, columns: dict[str, list[Cell]]) -> Table:
    return Table(title, list(columns), [list(row) for row in zip(*columns.values(), strict=True)])


def convention_of(problem: EquilibriumProblem) -> str:
    model = problem.model
    if isinstance(model, Srk):
        slopes = ", ".join(f"{value:g}" for value in model.m_coefficients)
        return (
            f"{model.record.convention} Ωa = {model.Omega_a:.6g}, Ωb = {model.Omega_b:.6g}, and "
            f"m has the coefficients {slopes} in ω."
        )
    if isinstance(model, Fitted):
        fitted, extra = model.parameter_set(problem.components), model.parameters.Q
        ternary = "" if extra is None else f" Q = {extra:.7g}."
        return f"{equations_of(fitted)[-1]}. {units_of(fitted)}{ternary}"
    return model.record.convention
