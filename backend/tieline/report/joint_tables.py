"""The tables of a joint result, for its page, its text and its downloads."""

from itertools import combinations

from tieline.binary_data import KIND_TITLES
from tieline.models.catalogue import Unit
from tieline.models.parameters import pairs_of
from tieline.models.terms import with_unit
from tieline.regression.joint.result import DataSetFit, JointResult, VapourPressureUsed
from tieline.report.gaps import NamePair, Uninformed
from tieline.report.steering import fixed_by_pair
from tieline.report.tables import Cell, Table, pair_table, tie_line_table
from tieline.wording import counted

_VALUES = {"vle": "P / kPa", "gamma-infinity": "γ∞", "excess-enthalpy": "hᴱ / (J/mol)"}
_EQUATIONS = {
    "log10_mmHg_C": "log10(P/mmHg) = A − B/(t/°C + C)",
    "ln_Pa_K": "ln(P/Pa) = A + B/(T/K + C)",
    "dippr101_Pa_K": "ln(P/Pa) = A + B/T + C ln T + D T^E",
}


def span(low: float, high: float) -> str:
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def uninformed(result: JointResult) -> Uninformed:
    return Uninformed(result.missing_pairs, result.estimated_pairs)


def pair_ranges(result: JointResult) -> dict[NamePair, tuple[float, float]]:
    """The temperatures of the data that each pair was fitted to."""
    found: dict[NamePair, list[float]] = {}
    for fit in result.data_sets:
        for pair in combinations(fit.components, 2) if fit.weight else ():
            found.setdefault(frozenset(pair), []).extend(fit.temperatures)
    return {pair: (min(ends), max(ends)) for pair, ends in found.items()}


def temperature_range(result: JointResult) -> tuple[float, float]:
    ends = [t for fit in result.data_sets if fit.weight for t in fit.temperatures]
    return min(ends), max(ends)


def role(fit: DataSetFit) -> str:
    return "" if fit.weight == 1 else f"weight {fit.weight:g}" if fit.weight else "only a check"


def data_set_sentence(fit: DataSetFit) -> str:
    alone = "" if fit.alone is None else f" (alone {fit.alone:.3g})"
    facts = [
        f"{KIND_TITLES[fit.kind]} of {' + '.join(fit.components)}",
        f"{counted(fit.points, 'point')} at {span(*fit.temperatures)} K",
        role(fit),
        f"deviation {fit.deviation:.3g} in {fit.measure}{alone}",
    ]
    return ", ".join(filter(None, facts)) + "." + f" Source: {fit.source}" * bool(fit.source)


def data_set_table(result: JointResult) -> Table:
    """What each set lost by sharing is its deviation against that alone."""
    header = ["No.", "Data set", "Points", "T / K", "Measure", "Deviation", "Alone", "Match"]
    rows: list[list[Cell]] = [
        [
            *(number, fit.name, fit.points, span(*fit.temperatures), fit.measure, fit.deviation),
            "" if fit.alone is None else fit.alone,
            ", ".join(filter(None, [fit.match, role(fit)])),
        ]
        for number, fit in enumerate(result.data_sets, 1)
    ]
    return Table("Data sets", header, rows, digits=3)


def source_table(result: JointResult) -> Table:
    rows: list[list[Cell]] = [
        [k, KIND_TITLES[fit.kind], " + ".join(fit.components), fit.source, " ".join(remarks(fit))]
        for k, fit in enumerate(result.data_sets, 1)
    ]
    return Table("Sources", ["No.", "Kind", "Components", "Source", "Remarks"], rows)


def remarks(fit: DataSetFit) -> list[str]:
    """Its own, and the outcome of the test of consistency."""
    if not (fit.binary and (test := fit.binary.consistency)):
        return fit.remarks
    outcome = "passes" if test.is_passed else "fails"
    miss = f"the mean miss in y is {test.mean_y_miss:.4f}"
    return [*fit.remarks, f"It {outcome} the point test of consistency: {miss}."]


def contradiction_table(result: JointResult) -> Table:
    rows: list[list[Cell]] = [
        [result.data_sets[i].name, result.data_sets[j].name] for i, j in result.contradictions
    ]
    return Table("Data sets that contradict each other", ["Data set", "Against"], rows)


def joint_parameter_table(result: JointResult, unit: Unit | None = None) -> Table:
    """A pair without data has empty cells, and not zeros."""
    names, gaps = result.components, uninformed(result)
    fixed = {
        frozenset((names[i], names[j])): f"{held} fixed"
        for (i, j), held in fixed_by_pair(result).items()
    }
    return pair_table(result, unit, temperature_range(result), fixed | gaps.marks(), gaps.empty)


def offer_table(result: JointResult) -> Table:
    """The estimates for pairs without data that are not among the parameters."""
    empty = set(map(frozenset, uninformed(result).empty))
    pairs = [p for each in result.offers for p in pairs_of(each) if {p.first, p.second} in empty]
    cells = [("b", "ij", "forward"), ("b", "ji", "backward")]
    cells += [("alpha", "ij", "forward")] * bool(result.parameters.alpha)
    header = [with_unit(f"{n}_{order}", n).replace("alpha", "α") for n, order, _ in cells]
    rows: list[list[Cell]] = [
        [pair.first, pair.second, *(getattr(pair, way)[name] for name, _, way in cells)]
        for pair in pairs
    ]
    title = "Estimates on offer, from modified UNIFAC and not in the parameters"
    return Table(title, ["i", "j", *header], rows)


def vapour_pressure_table(result: JointResult) -> Table:
    rows: list[list[Cell]] = [
        [
            each.component,
            _EQUATIONS[each.equation.form],
            *(getattr(each.equation, letter, "") for letter in "ABCDE"),
            span(*each.equation.valid) if each.equation.valid else "",
            each.source,
            each.dimers or "ideal gas",
        ]
        for each in result.vapour_pressures
    ]
    header = ["Component", "Equation", *"ABCDE", "Valid / K", "Source", "Vapour"]
    return Table("Vapour pressures", header, rows)


def vapour_pressure_sentence(used: VapourPressureUsed) -> str:
    given = used.equation.model_dump()
    constants = ", ".join(f"{name} = {given[name]:.10g}" for name in "ABCDE" if name in given)
    equation = f"{_EQUATIONS[used.equation.form]} with {constants}"
    return f"{used.component} ({used.source}): {equation}. Vapour: {used.dimers or 'ideal gas'}."


def point_table(fit: DataSetFit) -> Table:
    """The measured and the calculated values of one data set."""
    if fit.tie_lines:
        lines, order = tie_line_table(fit.tie_lines), ", ".join(fit.tie_lines.components)
        title = f"{fit.name}: mole fractions of {order}"
        return Table(title, lines.header, lines.rows, lines.decimals)
    assert fit.binary is not None
    binary, data, value = fit.binary, fit.binary.data, _VALUES[fit.kind]
    columns: dict[str, list[Cell]] = {"T / K": [*data.T]}
    if data.kind == "gamma-infinity":
        columns["Solute"] = [data.names[int(x)] for x in data.x]
    else:
        columns["x_1"] = [*data.x]
    columns |= {f"{value} measured": [*data.values], f"{value} calculated": [*binary.calculated]}
    if data.y:
        columns["y_1 measured"] = ["" if y is None else y for y in data.y]
    if binary.calculated_y:
        columns["y_1 calculated"] = [*binary.calculated_y]
    if binary.boiling_T:
        columns["Boils in the model at T / K"] = [*binary.boiling_T]
    if not all(binary.in_fit):
        columns["Remark"] = ["" if is_used else "left out" for is_used in binary.in_fit]
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    title = f"{fit.name}: {KIND_TITLES[fit.kind]} of {data.names[0]} (1) and {data.names[1]} (2)"
    return Table(title, [*columns], rows, digits=5)
