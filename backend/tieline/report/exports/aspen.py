"""A paragraph of Aspen Plus input."""

import textwrap

from tieline.models.parameters import ParameterSet
from tieline.report.exports.origins import given_pairs, provenance_of
from tieline.report.exports.provenance import as_file, comments
from tieline.wording import listed

# Aspen reads no further than column 80.
LONGEST_LINE = 80
ISOTHERMAL_MARGIN = 1.0
# Aspen's own defaults, in K, for a pair whose range is not known.
NO_LIMITS = (0.0, 1000.0)
# Aspen's name for the model, and which of our parameters fills each of its slots.
_SLOTS = {
    "nrtl": ("NRTL", ("a", "b", "alpha", "", "e", "f", "low", "high")),
    "uniquac": ("UNIQ", ("a", "b", "e", "f", "low", "high", "")),
}


def render_aspen(result: ParameterSet) -> bytes:
    values, origin = result.parameters, provenance_of(result)
    marks = origin.gaps.marks()
    name, slots = _SLOTS[result.model]
    held = [f"{k}ij = {n}" for k, n in zip("abcdef", slots, strict=False) if n in values.matrices]
    conventions = [
        "Component k has the id Ck here: replace the ids with those of your flowsheet.",
        f"{listed(held)}, in SI units.",
    ]
    if result.model == "uniquac":
        conventions.append("This UNIQUAC layout has not been confirmed in Aspen: use the check.")
    lines = [*comments(result, ";", *conventions), "", *_heading(f"{name}-1", name)]
    for pair in given_pairs(result):
        names = frozenset((pair.first, pair.second))
        low, high = origin.ranges.get(names, NO_LIMITS)
        if high - low < 2 * ISOTHERMAL_MARGIN:
            low, high = low - ISOTHERMAL_MARGIN, high + ISOTHERMAL_MARGIN
        if names in marks:
            lines.append(f"; C{pair.i + 1} C{pair.j + 1}: {marks[names]}")
        for i, j, own in ((pair.i, pair.j, pair.forward), (pair.j, pair.i, pair.backward)):
            numbers = [(own | {"low": low, "high": high}).get(slot, 0.0) for slot in slots]
            lines += _sentence(f"BPVAL C{i + 1} C{j + 1}", numbers, values.digits)
    if result.model == "uniquac" and values.r and values.q:
        lines += ["", *_heading("REVIEW-1", "GMUQR / GMUQQ")]
        for k, (r, q) in enumerate(zip(values.r, values.q, strict=True), 1):
            lines.append(f"    PVAL C{k} {r:#.10g} / {q:#.10g}")
    return as_file(lines)


def _heading(paragraph: str, properties: str) -> list[str]:
    return [f"PROP-DATA {paragraph}", "    IN-UNITS SI", f"    PROP-LIST {properties}"]


def _sentence(start: str, values: list[float], fewest_digits: int) -> list[str]:
    """On one line with as many digits as fit, or else continued."""

    def words(digits: int) -> list[str]:
        return [f"    {start}", *(repr(float(f"{v:.{digits}g}")).upper() for v in values)]

    for digits in range(12, fewest_digits - 1, -1):
        if len(line := " ".join(words(digits))) <= LONGEST_LINE:
            return [line]
    *first, last = textwrap.wrap(
        " ".join(words(14)), LONGEST_LINE - 2, subsequent_indent=" " * 8, break_on_hyphens=False
    )
    return [*(f"{line} &" for line in first), last]
