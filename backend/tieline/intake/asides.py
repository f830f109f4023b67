"""Rows among the numbers that are no measurements: averages, plait points, page numbers."""

import re
from itertools import takewhile

import numpy as np

from tieline.intake.answers import Answers
from tieline.intake.findings import Draft
from tieline.intake.grid import Grid, Row, quoted
from tieline.intake.numerals import parse_measured
from tieline.intake.records import Observation
from tieline.intake.temperatures import with_unit
from tieline.intake.vocabulary import CALCULATED, PHASE_WORD, is_harmless

MEAN = re.compile(
    r"(?:overall |arithmetic )?(?:averages?|avg|ave?|means?|mittel(?:wert)?|m[eé]dia|promedio"
    r"|moyenne"
    r"|平均值?|среднее)(?: values?| of .*| \(.*\))?[.:]?",
    re.IGNORECASE,
)
STATISTIC = re.compile(
    r"(?:(?:standard|std\.?|expanded|combined|mean|average|max\.?|rel\w*\.?|abs\w*\.?) )*"
    r"(?:uncertaint(?:y|ies)|unc|errors?|dev(?:iations?)?|st\.? ?dev|std|s\.?[de]|r?msd?e?|rsd"
    r"|aa[rd]+"
    r"|cv|var(?:iance)?|median|m(?:in|ax)(?:imum)?|range|sum|totals?|[uσ±δ]|u_?[cr]|\+/-|误差"
    r"|标准偏?差"
    r"|desv\w+.*|incert\w+|[eé]cart.type|standardabw\w*)(?: ?[(/%].*)?[.:=]?",
    re.IGNORECASE,
)
PLAIT = re.compile(
    r"plait|critical (?:solution )?point|^p\.?p\.?$|p\w+ cr[ií]ti[cq]|krit\w+ punkt|褶点|临界点",
    re.IGNORECASE,
)
BRACKETED = re.compile(r"[(\[]±? ?[-−\d.,eE]+%?[)\]]|(?:±|\+/-) ?[\d.,]+%?")
RUNNING_HEAD = re.compile(
    r"(?:dx\.)?doi\b.*|https?://.*|(?:page|p\.) ?\d+(?: of \d+)?|.*\bet al\b.*\d{4}.*"
    r"|(?:\d+ )?(?:J\.|Journal of|Fluid Phase Equilib|Ind\. ).*",
    re.IGNORECASE,
)
HIGHEST_LONE_TEMPERATURE = 700


def find_asides(grid: Grid) -> dict[str, list[Row]]:
    """The rows by what they are."""
    asides: dict[str, list[Row]] = {}
    measured = [k for k, row in enumerate(grid) if row.number_count > 1]
    if not measured:
        return asides
    speaks_of_plait = any(PLAIT.search(row.text[:300]) for row in grid if row.number_count < 2)
    kinds = {k: _aside(grid, k, speaks_of_plait) for k in range(measured[0], len(grid))}
    # A table of nothing but means, or of nothing but calculated values, is about them.
    kept = None
    if all(kinds[k] for k in measured):
        kept = "an average" if "an average" in kinds.values() else kinds[measured[0]]
    for k, kind in kinds.items():
        if kind and kind != kept:
            asides.setdefault(kind, []).append(grid[k])
    return asides


def _aside(grid: Grid, k: int, speaks_of_plait: bool) -> str | None:
    row = grid[k]
    texts = [cell.text for cell in row.filled]
    if row.is_comment:
        return None
    if len(texts) == row.number_count > 1:
        half = len(texts) // 2
        numbers = [parse_measured(text) for text in texts] if speaks_of_plait else []
        is_one = half > 1 and numbers and numbers[-half:] == numbers[-2 * half : -half]
        return "a plait point" if is_one else None
    if row.number_count < 2 and (_is_page_number(grid, k) or RUNNING_HEAD.fullmatch(row.text)):
        is_between = any(later.number_count > 1 for later in grid[k + 1 : k + 8])
        return "a page number or running head" if is_between or row.number_count else None
    if sum(bool(BRACKETED.fullmatch(text)) for text in texts) > max(1, row.number_count):
        return "values in brackets or after ±"
    if not row.number_count:
        return None
    words = [text for text in texts if parse_measured(text) is None]
    label = " ".join(takewhile(lambda text: text in words or text.isdigit(), texts))
    labels = [label.strip("0123456789 "), *(text for text in texts[:3] if text in words)]
    if any(PLAIT.search(text) for text in (*words, label)) and row.number_count > 1:
        return "a plait point"
    if any(map(MEAN.fullmatch, labels)):
        return "an average"
    is_statistic = any(STATISTIC.fullmatch(text) and text.lower() != "total" for text in labels)
    # Among rows that each hold a phase, the total is the feed.
    is_total = label.lower() == "total" and not PHASE_WORD.search(grid[k - 1].text)
    if is_statistic or is_total:
        return "an uncertainty or another statistic" if row.number_count > 1 else None
    if row.number_count > 1 and any(map(CALCULATED.fullmatch, labels)):
        return "calculated values"
    return None


def _is_page_number(grid: Grid, k: int) -> bool:
    text = grid[k].text
    if not (text.isascii() and text.isdigit() and len(text) < 7 and len(grid[k].cells) == 1):
        return False
    around = " ".join(row.text for row in grid[max(k - 1, 0) : k + 3])
    is_at_break = re.search(r"(?i)continued|cont'd|journal|doi|\bJ\. ", around)
    is_wide = any(row.number_count > 3 for row in grid[max(k - 2, 0) : k])
    return is_wide and bool(int(text) > HIGHEST_LONE_TEMPERATURE or is_at_break)


def question_odd_rows(draft: Draft, answers: Answers, records: list[Observation]) -> None:
    """A row with a label that no other has, or that is the mean of those above, may be no data."""
    first = min(records[0].block.layout.columns("fraction"), default=1)
    for column in range(1, first):
        role = records[0].block.layout.roles.get(column)
        if role and role.kind != "ignore":
            continue
        cells = [record.rows[0].cell(column) for record in records]
        worded = [
            c for c in cells if re.fullmatch(r"\D{2,}", c.text) and with_unit(c.text)[0] is None
        ]
        if (
            len(worded) == 1 < len(cells) - 1
            and worded[0] is cells[-1]
            and not is_harmless(worded[0].text)
        ):
            cause = f"{quoted(worded[0].text)} was not understood. Is this row a measurement?"
            draft.confirm(answers, worded[0].text, str(worded[0].error(cause)), "remove the row")
            return
    rows = [[parse_measured(c.text) for x in r.liquids for c in x.values()] for r in records]
    if len(rows) > 3 and len({len(row) for row in rows}) == 1 and len(rows[0]) > 3:
        values = np.array(rows, dtype=float)
        spread = np.ptp(values[:-1], axis=0)
        if (np.abs(values[-1] - values[:-1].mean(axis=0)) <= 0.02 * spread).all() and spread.any():
            place = f"row {records[-1].rows[0].number}"
            question = f"{place} is the average of the rows above it. Is it a measurement?"
            draft.confirm(answers, place, question, "remove the row")
