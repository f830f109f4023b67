"""A paragraph of Aspen Plus input."""

import itertools

from tieline.regression.result import FitResult
from tieline.report.exports.provenance import as_file, comments, temperature_range

# Aspen reads no further than column 80.
LONGEST_LINE = 80
ISOTHERMAL_MARGIN = 1.0


def render_aspen(result: FitResult) -> bytes:
    values, size = result.parameters, len(result.components)
    low, high = temperature_range(result)
    if high - low < 2 * ISOTHERMAL_MARGIN:
        low, high = low - ISOTHERMAL_MARGIN, high + ISOTHERMAL_MARGIN
    conventions = [
        "Component k has the id Ck here: replace the ids with those of your flowsheet.",
        "aij = a and bij = b, in SI units" + ("; cij = alpha." if values.alpha else "."),
    ]
    if result.model == "uniquac":
        conventions.append("This UNIQUAC layout has not been confirmed in Aspen: use the check.")
    name = "NRTL" if result.model == "nrtl" else "UNIQ"
    lines = [*comments(result, ";", *conventions), "", *_heading(f"{name}-1", name)]
    for pair in itertools.combinations(range(size), 2):
        for i, j in (pair, pair[::-1]):
            slots = [0.0, 0.0, low, high, 0.0]
            if result.model == "nrtl" and values.alpha:
                slots = [values.alpha[i][j], 0.0, 0.0, 0.0, low, high]
            start = f"BPVAL C{i + 1} C{j + 1}"
            lines.append(_sentence(start, values.a[i][j], values.b[i][j], *slots))
    if result.model == "uniquac" and values.r and values.q:
        lines += ["", *_heading("REVIEW-1", "GMUQR / GMUQQ")]
        for k, (r, q) in enumerate(zip(values.r, values.q, strict=True), 1):
            lines.append(f"    PVAL C{k} {r:#.10g} / {q:#.10g}")
    return as_file(lines)


def _heading(paragraph: str, properties: str) -> list[str]:
    return [f"PROP-DATA {paragraph}", "    IN-UNITS SI", f"    PROP-LIST {properties}"]


def _sentence(start: str, *values: float) -> str:
    """With as many digits as fit on the line."""
    for digits in range(12, 3, -1):
        line = " ".join([f"    {start}", *(repr(float(f"{v:.{digits}g}")).upper() for v in values)])
        if len(line) <= LONGEST_LINE:
            break
    return line
