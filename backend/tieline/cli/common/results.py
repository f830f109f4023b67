"""A fit result on standard output, for a person or for a program."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from tieline.cli.common.reliability import reliability_sections
from tieline.cli.common.text import describe, legend, pair_cells, pair_headings, table
from tieline.models.catalogue import MODELS
from tieline.models.parameters import equations_of, units_of
from tieline.models.terms import with_unit
from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.report import joint_tables
from tieline.report.implications import implication_tables
from tieline.report.reliability import answers, headline
from tieline.report.steering import departures, fixed_by_pair, tie_line_marks
from tieline.report.tables import component_table


def print_result(result: FitResult, path: str, *, as_json: bool) -> None:
    if as_json:
        print(result.model_dump_json(ensure_ascii=True), flush=True)
        return
    sections = [
        "\n".join(_verdict(result, path)),
        legend(result.components),
        "\n".join(_parameters(result)),
        describe([], implication_tables(result), []),
        *reliability_sections(result),
        "Tie lines in mole fractions\n" + table(_tie_lines(result)),
    ]
    print("\n\n".join(filter(None, sections)), flush=True)


def print_joint_result(result: JointResult, *, as_json: bool) -> None:
    if as_json:
        print(result.model_dump_json(ensure_ascii=True), flush=True)
        return
    verdict = [*answers(result), departures(result.options)]
    if result.aim == "closest" and result.verdict.limit == "doubted":
        verdict.append("For a simulator, try tieline joint --aim simulation.")
    verdict += [f"Warning: {warning}" for warning in result.warnings]
    parameters = joint_tables.joint_parameter_table(result)
    title = f"{MODELS[result.model].title}, with {equations_of(result)[-1]}"
    tables = [
        joint_tables.data_set_table(result),
        component_table(result),
        replace(parameters, title=title),
    ]
    heading = [headline(result), *(f"  {line}" for line in verdict if line)]
    print(describe(heading, tables, []), flush=True)


def _verdict(result: FitResult, path: str) -> Iterator[str]:
    word = headline(result) if result.verdict.tone == "danger" else "sound"
    yield f"{path}: {word}, RMSD {result.rmsd:.5f}"
    yield from (f"  {line}" for line in (*answers(result), departures(result.options)) if line)
    if result.aim == "closest" and result.verdict.limit == "doubted":
        yield "  For a simulator, try tieline fit --aim simulation."
    if result.optimizer != "none":
        yield (
            f"  {result.objective} objective (RMSD {result.objective_rmsd:.5f}), optimizer "
            f"{result.optimizer}, seed {result.seed}, {result.evaluations:,} evaluations, "
            f"{result.seconds:.1f} s"
        )
    if result.iterations and result.optimizer != "auto":
        yield f"  best at iteration {result.best_iteration:,} of {result.iterations:,}"
    yield from (f"  Warning: {warning}" for warning in result.warnings)


def _parameters(result: FitResult) -> Iterator[str]:
    values = result.parameters
    yield MODELS[result.model].title
    yield from (f"  {line}" for line in (*equations_of(result), units_of(result)))
    matrices = {
        with_unit(name, name).replace(" ", "").replace("alpha", "α"): matrix
        for name, matrix in values.matrices.items()
    }
    fixed = fixed_by_pair(result)
    pairs = [
        [
            str(i + 1),
            str(j + 1),
            *(f"{matrix[i][j]:.{values.digits - 1}g}" for matrix in matrices.values()),
            *[fixed.get((min(i, j), max(i, j)), "")] * bool(fixed),
        ]
        for i, j in permutations(range(len(result.components)), 2)
    ]
    yield "\n" + table([["i", "j", *matrices, *["fixed in this pair"] * bool(fixed)], *pairs])
    if values.r is not None and values.q is not None:
        sizes = enumerate(zip(values.r, values.q, strict=True), 1)
        yield "\n" + table(
            [["i", "r", "q"], *([str(k), f"{r:g}", f"{q:g}"] for k, (r, q) in sizes)]
        )
    if values.Q is not None:
        yield f"\n  Q = {values.Q:.6g}"


def _tie_lines(result: FitResult) -> Iterator[list[str]]:
    yield ["", "T/K", "", *pair_headings(len(result.components)), "RMSD", ""]
    marks = tie_line_marks(result)
    for number, line in enumerate(result.tie_lines, 1):
        residual = result.residuals[number - 1]
        deviation = [f"{residual.rmsd:.5f}", "outlier" * residual.outlier]
        yield [
            str(number),
            f"{line.T:.2f}",
            "measured",
            *pair_cells(line.measured),
            "",
            marks[number - 1],
        ]
        yield ["", "", "calculated", *pair_cells(line.calculated), *deviation]
