"""A fit result on standard output, for a person or for a program."""

from collections.abc import Iterator
from itertools import permutations

from tieline.cli.common.reliability import reliability_sections
from tieline.cli.common.text import legend, pair_cells, pair_headings, table
from tieline.regression.result import FitResult
from tieline.report.equations import describe_model


def print_result(result: FitResult, path: str, *, as_json: bool) -> None:
    if as_json:
        print(result.model_dump_json(ensure_ascii=True), flush=True)
        return
    sections = [
        "\n".join(_verdict(result, path)),
        legend(result.components),
        "\n".join(_parameters(result)),
        *reliability_sections(result),
        "Tie lines in mole fractions\n" + table(_tie_lines(result)),
    ]
    print("\n\n".join(sections), flush=True)


def _verdict(result: FitResult, path: str) -> Iterator[str]:
    yield f"{path}: {'sound' if result.sound else 'NOT SOUND'}, RMSD {result.rmsd:.5f}"
    yield from (f"  - {fault}" for fault in result.faults)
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
    description, values = describe_model(result.model), result.parameters
    yield description.title
    yield from (f"  {line}" for line in (*description.equations, description.units))
    matrices = {"a": values.a, "b/K": values.b}
    if values.alpha is not None:
        matrices["α"] = values.alpha
    pairs = [
        [str(i + 1), str(j + 1), *(f"{matrix[i][j]:.6g}" for matrix in matrices.values())]
        for i, j in permutations(range(len(result.components)), 2)
    ]
    yield "\n" + table([["i", "j", *matrices], *pairs])
    if values.r is not None and values.q is not None:
        sizes = enumerate(zip(values.r, values.q, strict=True), 1)
        yield "\n" + table(
            [["i", "r", "q"], *([str(k), f"{r:g}", f"{q:g}"] for k, (r, q) in sizes)]
        )
    if values.Q is not None:
        yield f"\n  Q = {values.Q:.6g}"


def _tie_lines(result: FitResult) -> Iterator[list[str]]:
    yield ["", "T/K", "", *pair_headings(len(result.components)), "RMSD", ""]
    for number, line in enumerate(result.tie_lines, 1):
        residual = result.residuals[number - 1]
        deviation = [f"{residual.rmsd:.5f}", "outlier" * residual.outlier]
        yield [str(number), f"{line.T:.2f}", "measured", *pair_cells(line.measured), "", ""]
        yield ["", "", "calculated", *pair_cells(line.calculated), *deviation]
