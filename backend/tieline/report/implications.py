"""What a fit implies, as tables. One has no rows where a result has nothing to say."""

from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.regression.trust.records import (
    LARGEST_FACTOR,
    BinaryFigures,
    BinaryReport,
    Outlook,
    rounded,
)
from tieline.report.figures.labels import temperature_span
from tieline.report.tables import Cell, Table


def implication_tables(result: FitResult) -> list[Table]:
    """Those that have rows."""
    tables = binary_table, doubt_table, published_table, outlook_table, trace_table
    return [table for make in tables if (table := make(result)).rows]


def binary_table(result: FitResult) -> Table:
    rows: list[list[Cell]] = [
        [" + ".join(binary.components), *row]
        for binary in result.binaries
        for row in binary_rows(binary)
    ]
    at = f" at {result.binaries[0].T:g} K" if result.binaries else ""
    return Table(f"Binaries{at}", ["Pair", "Quantity", "Model", "Estimate"], rows)


def binary_rows(binary: BinaryReport) -> list[tuple[str, str, str]]:
    """Each quantity, as the model and the estimate have it."""
    first, second = binary.components
    solutions = f"{first} in {second}", f"{second} in {first}"
    labels = [f"γ∞ of {solution}" for solution in solutions]
    labels += [f"Solubility of {solution}" for solution in solutions] + ["Azeotrope at 1 atm"]
    own = _cells(binary, first)
    other = _cells(binary.estimate, first) if binary.estimate else ["–"] * len(labels)
    for side, factor in enumerate(binary.gamma_factors or ()):
        own[side] += (
            f" ×/÷ {rounded(factor, 2 + (factor < 1.1))}"
            if factor < LARGEST_FACTOR
            else " (not determined)"
        )
    rows = list(zip(labels, own, other, strict=True))
    if not (binary.solubilities or (binary.estimate and binary.estimate.solubilities)):
        rows[2:4] = [("Solubility", own[2], other[2])]
    return [row for row in rows if row[1:] != ("–", "–")]


def _cells(figures: BinaryFigures, first: str) -> list[str]:
    solubilities = map(rounded, figures.solubilities) if figures.solubilities else ["miscible"] * 2
    azeotropes = "; ".join(
        f"{each.kind}, {each.T:.1f} K, {each.x:.3f} {first}" for each in figures.azeotropes or ()
    )
    boiling = "–" if figures.azeotropes is None else azeotropes or "none"
    return [*map(rounded, figures.gamma_infinity), *solubilities, boiling]


def doubt_table(result: FitResult | JointResult) -> Table:
    rows: list[list[Cell]] = [
        [" + ".join(binary.components), kind, sentence]
        for kind, part in (("doubt", "doubts"), ("remark", "remarks"))
        for binary in result.binaries
        for sentence in getattr(binary, part)
    ]
    return Table("Doubts and remarks on the binaries", ["Pair", "Kind", "Finding"], rows)


def published_table(result: FitResult | JointResult) -> Table:
    rows: list[list[Cell]] = [
        [
            " + ".join(binary.components),
            check.quantity,
            temperature_span(check.temperatures),
            check.shown_miss,
            check.source,
        ]
        for binary in result.binaries
        for check in binary.published
    ]
    header = ["Pair", "Quantity", "Measured at", "Model misses by", "Source"]
    return Table("The binaries against published measurements", header, rows)


def outlook_sentences(outlook: Outlook) -> list[str]:
    low, high = outlook.examined
    if not outlook.changes:
        return [f"The diagram keeps its shape from {low:.0f} to {high:.0f} K."]
    if outlook.steady is None:
        return ["The shape is not steady between the measured temperatures.", *outlook.changes]
    start, end = (f"{temperature:.0f}" for temperature in outlook.steady)
    span = f"at {start}" if start == end else f"from {start} to {end}"
    kept = (
        f"Within {low:.0f} to {high:.0f} K, the diagram is known to keep its shape only {span} K."
    )
    return [kept, *outlook.changes]


def outlook_table(result: FitResult) -> Table:
    sentences = outlook_sentences(result.outlook) if result.outlook else []
    return Table("At other temperatures", ["Finding"], [[sentence] for sentence in sentences])


def trace_table(result: FitResult) -> Table:
    rows: list[list[Cell]] = [
        [e.component, e.phase, e.count, e.median_factor, e.worst_factor]
        for e in result.trace_errors
    ]
    header = ["Component", "Phase", "Fractions", "Median factor", "Worst factor"]
    return Table("Misses of the mole fractions below 0.02", header, rows, digits=3)
