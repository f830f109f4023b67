"""The rows above the numbers, read as the role of each column."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby, takewhile

from tieline.intake import vocabulary as words
from tieline.intake.answers import LONGEST_NAME, MAX_COMPONENTS, ColumnRole, Phase
from tieline.intake.captions import caption
from tieline.intake.grid import Cell, Row
from tieline.intake.headings import CLEAN, Fraction, phase_of, readings, unmarked
from tieline.intake.layout import PHASES, Layout
from tieline.intake.numerals import parse_measured
from tieline.intake.phases import by_repetition, by_symbol, is_two_liquids
from tieline.intake.quantities import PRESSURE, Quantity
from tieline.intake.units import split_unit
from tieline.intake.vocabulary import FEED, VAPOUR, in_phase_order

DEEPEST_HEADER = 3
LONGEST_HEADING = 300
SUBJECT = re.compile(
    r"(?:fractions?|percent\w*|%|content) (?:of )?(?:(?P<symbol>[xw]_?\d)\b|(?P<name>"
    r"(?<=of )[^()]+?)"
    r"(?= in | at |$|[,;.] | ?\())"
)


def read_header(above: list[Row], rows: list[Row], *, is_given: bool = False) -> Layout | None:
    """The layout that the last rows of `above` describe; all of them if the user named them.

    With one phase only, it is a table of cloud points. None if the rows are no header.
    """
    if not above or len(above[-1].filled) < 2:
        return None
    upper = list(takewhile(_may_span_columns, above[-2 : -DEEPEST_HEADER - 1 : -1]))
    depths = [len(above)] if is_given else range(1, len(upper) + 2)
    marked = None
    for depth in depths:
        layout, texts = sort_columns(above, depth, rows)
        if fractions := _clean(layout, texts) or _marked(layout, texts):
            _refuse_third_liquid(layout, texts)
            marked = with_fractions(layout, texts, fractions)
            break
    if marked and (len(marked.header) == 1 or not marked.doubtful):
        return marked
    layout, texts = sort_columns(above, 1, rows)
    plain = unmarked(texts)
    fractions = by_repetition(plain, above, layout)
    # A label that is centred over its columns, not merged, misses the first of them.
    if marked and len(fractions) <= len(marked.columns("fraction")):
        return marked
    layout.is_by_symbol = not fractions
    if fractions := fractions or by_symbol(plain, above, rows):
        return with_fractions(layout, texts, fractions)
    single = _preferring_symbols(plain)
    is_distinct = len({(f.number, f.name) for f in single.values()}) == len(single)
    if single and is_distinct and not any(map(words.PHASE_WORD.search, texts.values())):
        return with_fractions(layout, texts, single)
    return None


def read_phase_headings(above: list[Row], titles: list[Row], rows: list[Row]) -> Layout | None:
    """A binary headed only by its phases, whose title says of which component the fractions are."""
    if not above:
        return None
    layout, texts = sort_columns(above, 1, rows)
    phases = {column: phase for column, text in texts.items() if (phase := phase_of(text))}
    subjects = [match for row in titles for match in SUBJECT.finditer(caption(row))]
    if len(phases) != 2 or len(in_phase_order(list(phases.values()))) != 2 or len(subjects) != 1:
        return None
    subject = subjects[0]["symbol"] or subjects[0]["name"]
    found = unmarked(dict.fromkeys(phases, subject))
    if len(found) < 2 or re.search(r" (\+|and) ", subject):
        return None
    layout.notes.append(f"Both columns were read as fractions of {subject}.")
    fractions = {
        c: replace(f, phase=phases[c], unit=split_unit(texts[c])[1]) for c, f in found.items()
    }
    return with_fractions(layout, texts, fractions)


def _refuse_third_liquid(layout: Layout, texts: dict[int, str]) -> None:
    for column, text in texts.items():
        if re.search(r"III\)?$", text):
            cause = "this is a third liquid, and a tie line has two; remove its columns"
            raise layout.headings[column].error(cause, text)


def _may_span_columns(row: Row) -> bool:
    """A title is no part of the header, even if it stands right above it."""
    return len(row.filled) > 1 and not any(
        " + " in cell.text or len(cell.text.split()) > 7 for cell in row.filled
    )


def sort_columns(
    above: list[Row], depth: int, rows: list[Row], quantity: Quantity | None = None
) -> tuple[Layout, dict[int, str]]:
    """The roles that need no context, and the headings of the columns that may be fractions."""
    layout = Layout(header=above[-depth:], headings=_join_headings(above, depth), quantity=quantity)
    texts = {}
    for column, heading in layout.headings.items():
        own = next((r.cell(column).text for r in layout.header[::-1] if r.cell(column).text), "")
        spellings = (heading.text, own[:LONGEST_HEADING])
        cells = [row.cell(column).text for row in rows]
        role = ColumnRole(kind="ignore")
        is_clean = CLEAN.fullmatch(own) and not words.PROPERTY_OF_A_PHASE.search(own)
        if any(map(words.TEMPERATURE.fullmatch, spellings)) and not layout.columns("temperature"):
            role = ColumnRole(kind="temperature")
            if not words.TEMPERATURE.fullmatch(heading.text):
                layout.headings[column] = replace(heading, text=own)
        elif words.TEMPERATURE.fullmatch(own):
            first = layout.columns("temperature")[0]
            if cells != [row.cell(first).text for row in rows]:
                role = ColumnRole(kind="temperature")
        elif is_clean and depth == 1 and not _is_derived(own):
            texts[column] = heading.text
        elif any(PRESSURE.follows(text) is not None for text in spellings) and not is_clean:
            role = ColumnRole(kind="pressure")
        elif words.UNCERTAINTY.search(own) and not quantity and not _is_of_a_condition(own):
            role = ColumnRole(kind="uncertainty")
        elif words.PHASE_COLUMN.fullmatch(own) or _holds_phases(cells):
            role = ColumnRole(kind="phase")
        elif match := words.NAME_COLUMN.fullmatch(own if _is_text(cells) else ""):
            role = ColumnRole(kind="name", component=int(match[1]) - 1)
        elif words.IDENTIFIER.fullmatch(own) and not _is_decimal(cells):
            layout.identifier = column
        elif words.SYSTEM_COLUMN.fullmatch(own) and (
            _is_text(cells) or (_is_whole(cells) and not quantity)
        ):
            role = ColumnRole(kind="system")
        elif words.REMARK.search(own) or any(map(words.is_other_quantity, spellings)):
            layout.explained |= set() if own == "pH" else {column}
        elif not _is_text(cells):
            texts[column] = heading.text
        elif _comes_in_runs(cells) and not quantity:
            role = ColumnRole(kind="system")
        layout.roles[column] = role
    if any(layout.headings[c].row < layout.header[0].number for c in layout.headings):
        layout.header = above[-depth - 1 :]
    return layout, texts


def _join_headings(above: list[Row], depth: int) -> dict[int, Cell]:
    """A merged cell keeps its text in its first column, so upper rows are read to the right."""
    *upper, last = above[-depth:]
    spanning = [""] * len(upper)
    headings = {}
    for column in range(1, max(len(row.cells) for row in above[-depth:]) + 1):
        own = [row.cell(column).text for row in upper]
        spanning = [text or earlier for text, earlier in zip(own, spanning, strict=True)]
        parts = [*spanning, last.cell(column).text] if last.cell(column).text else own
        spanning = ["" if words.TEMPERATURE.fullmatch(text) else text for text in spanning]
        # A row of units has dashes, and may repeat the unit of "T/K".
        parts = [part for part in parts if part.strip("-–—()[]")]
        if (
            len(parts) == 2
            and words.TEMPERATURE.fullmatch(parts[0])
            and parts[1].strip("()[]") in parts[0]
        ):
            parts.pop()
        if text := " ".join(parts):
            headings[column] = Cell(text[:LONGEST_HEADING], last.number, column)
        elif len(above) > depth:
            higher = above[-depth - 1].cell(column)
            if words.TEMPERATURE.fullmatch(higher.text):
                headings[column] = higher
    return headings


def _is_text(cells: list[str]) -> bool:
    filled = [text for text in cells if any(map(str.isalnum, text))]
    return 2 * sum(parse_measured(text) is None for text in filled) > len(filled)


def _is_derived(heading: str) -> bool:
    """Unlike a bare D or S, these are no names even in the product's own header."""
    return bool(re.search(r"(?i)\b(?:calcd?|calculated|pred|nrtl|uniquac|unifac)\b", heading))


def _is_of_a_condition(heading: str) -> bool:
    return bool(re.search(r"[(_ ](?:[TtpPDSKρ]|rho)\d?\b", heading))


def _is_decimal(cells: list[str]) -> bool:
    """The heading "exp" stands above measured values as well as above their numbers."""
    return any(re.match(r"0[.,]\d|\d+[.,]\d\d", text) for text in cells)


def _is_whole(cells: list[str]) -> bool:
    return all(text.isdigit() for text in cells if text)


def _holds_phases(cells: list[str]) -> bool:
    labels = {text for text in cells if text}
    is_named = all(words.PHASE_WORD.fullmatch(text) or text in PHASES for text in labels)
    return len(labels) > 1 and is_named


def _comes_in_runs(cells: list[str]) -> bool:
    """Like the name of a solvent, and unlike a remark or a sample's code."""
    runs = [text for text, _ in groupby(filter(None, cells))]
    return bool(cells[0]) and len(runs) > 1 and len(cells) >= 2 * len(set(runs))


def _clean(layout: Layout, texts: dict[int, str]) -> dict[int, Fraction]:
    """The product's own header, whose names are taken to the letter."""
    matches = {c: match for c, text in texts.items() if (match := CLEAN.fullmatch(text))}
    if len(layout.header) > 1 or len(matches) < 2:
        return {}
    layout.is_clean = True
    parts = {column: split_unit(match["rest"]) for column, match in matches.items()}
    if all(words.SYMBOL_START.match(rest) or unit.text for rest, unit in parts.values()):
        return {}
    fractions, seen = {}, dict[tuple[str, str], int]()
    for column, match in matches.items():
        (name, unit), phase, cell = parts[column], match["phase"].lower(), layout.headings[column]
        if not 0 < len(name) <= LONGEST_NAME:
            raise cell.error(f"a component needs a name of 1 to {LONGEST_NAME} characters")
        if (first := seen.setdefault((name.casefold(), phase), column)) != column:
            raise cell.error(f"column {first} has the same heading", cell.text)
        fractions[column] = Fraction(phase, "", None, name, unit)
    for column, text in texts.items():
        if feed := re.fullmatch(r"(.+?) ?\((?:feed|overall)\)", text, re.IGNORECASE):
            fractions[column] = Fraction(FEED, "", None, *split_unit(feed[1]))
    return fractions


def _marked(layout: Layout, texts: dict[int, str]) -> dict[int, Fraction]:
    if layout.columns("phase"):
        fractions = _preferring_symbols(unmarked(texts))
        is_distinct = len({(f.number, f.name) for f in fractions.values()}) == len(fractions)
        return fractions if is_distinct else {}
    candidates = [_one_basis(fractions) for fractions in readings(texts)]
    return max(filter(is_two_liquids, candidates), key=len, default={})


def _preferring_symbols(fractions: dict[int, Fraction]) -> dict[int, Fraction]:
    """Beside x_water and x_ethanol, a column with no symbol is something else."""
    liquid = {column: f for column, f in fractions.items() if f.symbol in ("x", "w")}
    return _one_basis(liquid) or fractions


def _one_basis(fractions: dict[int, Fraction]) -> dict[int, Fraction]:
    """Of a table that gives each fraction by mole and by mass, the mole fractions."""
    by_mole = {(f.phase, f.number, f.name) for f in fractions.values() if f.symbol == "x"}
    return {
        column: f
        for column, f in fractions.items()
        if f.symbol != "w" or (f.phase, f.number, f.name) not in by_mole
    }


def with_fractions(layout: Layout, texts: dict[int, str], found: dict[int, Fraction]) -> Layout:
    phases: dict[str, Phase | None] = {FEED: "feed", "": None}
    liquids = in_phase_order([f.phase for f in found.values() if f.phase])
    phases.update(zip(liquids, PHASES, strict=False))
    measured = {c: f for c, f in found.items() if f.phase not in (FEED, VAPOUR)}
    is_numbered = all(f.number for f in measured.values())
    keys = list(dict.fromkeys(f.name.casefold() for f in measured.values()))
    count = max(f.number or 0 for f in measured.values()) if is_numbered else len(keys)
    if count > MAX_COMPONENTS:
        raise layout.header[-1].error(f"there are more than {MAX_COMPONENTS} components")
    layout.names, layout.is_numbered = [""] * count, is_numbered
    for column, f in (measured | found).items():
        key = f.name.casefold()
        index = (f.number or 0) - 1 if is_numbered else keys.index(key) if key in keys else -1
        if f.phase in phases and 0 <= index < count:
            layout.roles[column] = ColumnRole(
                kind="fraction", phase=phases[f.phase], component=index
            )
            layout.names[index] = layout.names[index] or f.name
            layout.found[column] = f
        elif f.phase == VAPOUR or not f.name:
            layout.explained.add(column)
    symbols = Counter(f.symbol for f in measured.values())
    if set(symbols) in ({"x"}, {"w"}):
        layout.symbol_basis = "mole" if "x" in symbols else "mass"
    others = unmarked({column: text for column, text in texts.items() if column not in found})
    for column, f in others.items():
        if not layout.is_clean and len(f.name) == 1 and f.name in layout.names:
            # Beside TOP.A and BOT.A, the column A says what A is.
            layout.roles[column] = ColumnRole(kind="system")
        elif f.symbol != "w" or layout.symbol_basis != "mole":
            layout.doubtful.append(column)
    if liquids and liquids != ["i", "ii"] and not layout.is_positional:
        layout.notes.append("Phase I is “{}” and phase II is “{}”.".format(*liquids, ""))
    return layout
