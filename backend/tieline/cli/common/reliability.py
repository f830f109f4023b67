"""How far to trust a result, as plain text."""

from collections.abc import Iterator

from tieline.cli.common.text import table
from tieline.regression.result import FitResult
from tieline.report.reliability import describe_fixed_solute, describe_pair, marks
from tieline.report.steering import prior_statements


def reliability_sections(result: FitResult) -> list[str]:
    sections = {
        "The prior": (f"  {statement}" for statement in prior_statements(result)),
        "Fitted parameters": _estimates(result),
        "Other deviations": _deviations(result),
        "Pairs in the model": _pairs(result),
        "Other sound fits (--json has their parameters)": _alternatives(result),
    }
    return [f"{title}\n{text}" for title, lines in sections.items() if (text := "\n".join(lines))]


def _estimates(result: FitResult) -> Iterator[str]:
    if result.uncertainty is None:
        return
    rows = [
        [
            estimate.name,
            f"{estimate.value:.6g}",
            "-" if estimate.standard_error is None else f"{estimate.standard_error:.3g}",
            ", ".join(marks(estimate)),
        ]
        for estimate in result.uncertainty.estimates
    ]
    yield table([["", "value", "standard error", ""], *rows])


def _deviations(result: FitResult) -> Iterator[str]:
    if result.leave_one_out:
        yield f"  RMSD {result.leave_one_out.rmsd:.5f} with each tie line left out in turn"
    if (fixed := result.fixed_solute) and fixed.rmsd is not None:
        yield f"  RMSD {fixed.rmsd:.5f} {describe_fixed_solute(fixed)}"


def _pairs(result: FitResult) -> Iterator[str]:
    for pair in result.pairs:
        remark = " (declared)" * pair.declared + " (extrapolated)" * pair.extrapolated
        yield f"  {' + '.join(pair.components)}: {describe_pair(pair)}{remark}"


def _alternatives(result: FitResult) -> Iterator[str]:
    for other in result.alternatives:
        pairs = "; ".join(" + ".join(pair) for pair in other.split_pairs)
        yield f"  RMSD {other.rmsd:.5f}, splits {pairs or 'no pair'}"
