"""Which columns are the two liquids, where no heading says so."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from tieline.arrays import Array
from tieline.intake.answers import MAX_COMPONENTS, ColumnRole
from tieline.intake.captions import TIE_LINES, caption
from tieline.intake.findings import NoTieLinesError
from tieline.intake.grid import Row
from tieline.intake.headings import Fraction
from tieline.intake.layout import MAPPING_HINT, PHASES, Layout
from tieline.intake.numerals import parse_measured
from tieline.intake.vocabulary import FEED, PHASE_WORD, VAPOUR, in_phase_order, matched_phase

SAMPLED_ROWS = 200
SUM_TOLERANCE = 0.02
LIQUID_RANGE = (200.0, 700.0)


def is_two_liquids(fractions: dict[int, Fraction]) -> bool:
    """Two liquids that have a component in common, and no column twice."""
    liquids = in_phase_order([f.phase for f in fractions.values()])
    keys = [(f.phase, f.number or f.name.casefold()) for f in fractions.values()]
    if len(liquids) != 2 or len(set(keys)) < len(keys):
        return False
    first, second = ({key for phase, key in keys if phase == liquid} for liquid in liquids)
    return bool(first & second) or len(first) == len(second) == 1


def by_repetition(
    fractions: dict[int, Fraction], above: list[Row], layout: Layout
) -> dict[int, Fraction]:
    """x1 x2 x3 x1 x2 x3, under labels whose order is known but not their position."""
    totals = Counter((f.symbol, f.number, f.name) for f in fractions.values())
    repeats = max(totals.values(), default=0)
    upper = caption(above[-2]) if len(above) > 1 else ""
    labels = [matched_phase(match) for match in PHASE_WORD.finditer(upper)]
    if len(labels) != repeats:
        has_other_labels = len(above) > 1 and not above[-2].cells[0].text
        if repeats != 2 or has_other_labels or re.search(r"\d ?(K|°C).*\d ?(K|°C)", upper):
            return {}
        labels = ["i", "ii"]
    seen: Counter[tuple[str, int | None, str]] = Counter()
    phased = {}
    for column, f in fractions.items():
        if totals[key := (f.symbol, f.number, f.name)] == repeats:
            phased[column] = replace(f, phase=labels[seen[key]])
            seen[key] += 1
    if not is_two_liquids(phased):
        return {}
    if PHASE_WORD.search(upper) and len(upper.split()) < 12:
        layout.header, layout.loose_rows = above[-2:], above[-2:-1]
    else:
        layout.is_positional = True
        layout.notes.append("Of two columns with one heading, the first was read as phase I.")
    return phased


def by_symbol(
    fractions: dict[int, Fraction], above: list[Row], rows: list[Row]
) -> dict[int, Fraction]:
    """x and w as the two liquids; x and y only where a title speaks of liquids."""
    columns = {s: [c for c, f in fractions.items() if f.symbol == s] for s in "xwy"}
    labels = {"x": "x", "w": "w", "y": VAPOUR, "z": FEED}
    if columns["x"] and columns["y"] and not columns["w"]:
        if not any(TIE_LINES.search(caption(row)) for row in above):
            raise NoTieLinesError(
                f"row {above[-1].number}: there are no tie lines: x and y are a liquid and its "
                f"vapour. If y is a second liquid, {MAPPING_HINT}"
            )
        labels["y"] = "y"
    elif _is_one_liquid(numbers(rows), columns["x"], columns["w"]):
        return {}
    phased = {c: replace(f, phase=labels[f.symbol]) for c, f in fractions.items() if f.symbol}
    return phased if is_two_liquids(phased) else {}


def _is_one_liquid(table: Array, by_mole: list[int], by_mass: list[int]) -> bool:
    """If w is x by mass, (w1/x1)/(w2/x2) is the ratio of two molar masses in every row."""
    if min(len(by_mole), len(by_mass)) < 2 or max(by_mole + by_mass) > table.shape[1]:
        return False
    values = table[:, np.array(by_mole[:2] + by_mass[:2]) - 1]
    x1, x2, w1, w2 = np.log(values[(values > 0.01).all(axis=1)].T)
    return len(x1) >= 3 and bool(np.ptp(w1 - x1 - w2 + x2) < 0.03)


def numbers(rows: list[Row]) -> Array:
    """The first rows as an array, with NaN for every cell that is no number."""
    sample = rows[:SAMPLED_ROWS]
    table = np.full((len(sample), max((len(row.cells) for row in sample), default=0)), np.nan)
    for k, row in enumerate(sample):
        for cell in row.filled:
            if (value := parse_measured(cell.text)) is not None and abs(value) < 1e9:
                table[k, cell.column - 1] = value
    return table


def sum_to_whole(values: Array) -> bool:
    """Whether most complete rows sum to 1, or to 100."""
    sums = values.sum(axis=1)
    sums = sums[np.isfinite(sums)]
    return any(
        (np.abs(sums / whole - 1) <= SUM_TOLERANCE).sum() > 0.7 * len(sums) for whole in (1, 100)
    )


def by_sums(rows: list[Row]) -> Layout | None:
    """With no header: the one way, if there is only one, in which two phases sum to a whole."""
    table = numbers(rows)
    used = [k for k in range(table.shape[1]) if np.isfinite(table[:, k]).any()]
    seen = {k: table[np.isfinite(table[:, k]), k] for k in used}
    low, high = LIQUID_RANGE
    warm = [k for k in used if low < seen[k].min() and seen[k].max() < high]
    # Only a counter or a constant is safe to leave out: anything else may be degrees Celsius.
    spare = {k for k in used if np.ptp(seen[k]) == 0 or (np.diff(seen[k]) == 1).all()} | set(warm)
    for count in range(min(len(used) // 2, MAX_COMPONENTS), 1, -1):
        found = []
        for start in range(len(used) - 2 * count + 1):
            span = used[start : start + 2 * count]
            if set(used) - set(span) <= spare:
                for pair in ((span[:count], span[count:]), (span[::2], span[1::2])):
                    if all(sum_to_whole(table[:, phase]) for phase in pair):
                        found.append(pair)
        if found:
            return _positional(found[0], warm) if len(found) == 1 else None
    return None


def _positional(pair: tuple[list[int], list[int]], warm: list[int]) -> Layout:
    layout = Layout(names=[""] * len(pair[0]), is_positional=True)
    for phase, indices in zip(PHASES, pair, strict=True):
        for component, k in enumerate(indices):
            layout.roles[k + 1] = ColumnRole(kind="fraction", phase=phase, component=component)
        listed = ", ".join(str(k + 1) for k in indices)
        layout.notes.append(f"Columns {listed} sum to a whole and were read as phase {phase}.")
    if len(warm) == 1:
        layout.roles[warm[0] + 1] = ColumnRole(kind="temperature")
        layout.notes.append(f"Column {warm[0] + 1} was read as the temperature.")
    return layout
