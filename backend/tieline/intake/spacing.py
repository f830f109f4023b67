"""Tables whose cells are separated by spaces, as pasted from a PDF, where names have spaces too."""

import re
from itertools import takewhile

from tieline.intake.grid import Grid, Row, make_row
from tieline.intake.numerals import parse_measured
from tieline.intake.vocabulary import PHASE_WORD, SYMBOL_START, TEMPERATURE

VALUE = re.compile(
    r'"[^"]*"|10\S* [xw]\S*|(?:[<≤] )?\S+(?: (?:±|\+/-) ?\S+| \(\d+\)| [×·] 10\S+| %| phase\b)*',
    re.IGNORECASE,
)
WIDE_GAP = re.compile(r"\s*\t\s*|\s{2,}")
# A unit, a phase mark or a factor stays with its heading.
HEADING = re.compile(
    r'"[^"]*"|(?:100 )?[^\s/]+(?: ?/ ?\S+| \([^()]*\)| \[[^\[\]]*\]| (?:II?|%)(?!\S))*'
)
MARKED_HEADING = re.compile(
    r"(?:T|Temp\w*|P)(?: ?/ ?\S+| ?\((?!II?\))[^()]*\))?(?= |$)|No\.|\S.*?\(\w+\)(?= |$)|\S+",
    re.IGNORECASE,
)
# What begins a heading and cannot be all of it, and what can only go on with one.
OPENING = re.compile(
    r"10+|10\^?-?\d|10[²³⁴⁵⁶]|[xw]|[×·*]|(?i:\S*(?:yl|ium)|ethylene|propylene|carbon|ionic)"
)
CLOSING = re.compile(
    r"(?i:(?:acid|ether|glycol|alcohol|ketone|oil|ester|\w{3,}[ai](?:te|de))\b.*)|[×·*].*|10\^?-\d"
    r"|\d{3,5}\b.*"
)
UNIT = re.compile(r"(?:wt|mol|mass|vol)\.? ?%|%|pp[mb]", re.IGNORECASE)
LONGEST_HEADER = 2000


def split_values(line: str) -> list[str]:
    return [text.strip('"') for text in VALUE.findall(" ".join(line.split()))]


def split_headings(line: str, width: int) -> list[str]:
    """`width` headings if some way of splitting gives that many."""
    plain = " ".join(line.split())[:LONGEST_HEADER]
    gapped, worded = WIDE_GAP.split(line.strip()), HEADING.findall(plain)
    glued = _glued(worded)
    for texts in (gapped, MARKED_HEADING.findall(plain), worded, glued):
        is_sentence = texts is not gapped and re.search(r" (at|of|for|and|=|\+) ", plain)
        if len(texts) == width and not is_sentence:
            return [text.strip('"') for text in texts]
    is_sentence = re.search(r" (at|of|for|and|=|\+) ", plain)
    is_repeated = not is_sentence and len(glued) > 3 and len(set(glued)) < len(glued)
    if 1 < len(glued) < width and (is_repeated or all(map(SYMBOL_START.match, glued))):
        return glued  # the other headings are in the row above
    if len(gapped) > 1:
        return gapped
    return worded if 2 * len(worded) == width and not re.search(r"[=+:]|\d\d", plain) else [plain]


def _glued(words: list[str]) -> list[str]:
    """Words put together as in "100 w1", "wt% water" and "ethyl acetate"."""
    units = [k for k, word in enumerate(words) if UNIT.fullmatch(word)]
    is_unit_first = (
        bool(units)
        and units[-1] < len(words) - 1
        and (units[0] == 0 or bool(TEMPERATURE.fullmatch(words[units[0] - 1])))
    )
    texts: list[str] = []
    is_open = False
    for k, word in enumerate(words):
        is_factor = word.startswith("10") and bool(
            SYMBOL_START.match("".join(words[k + 1 : k + 2]))
        )
        is_closing = CLOSING.fullmatch(word) and not is_factor and not SYMBOL_START.match(word)
        if texts and (is_open or is_closing or (k in units and not is_unit_first)):
            texts[-1] += f" {word}"
        else:
            texts.append(word)
        is_opening = OPENING.fullmatch(word) and (is_factor or not word.startswith("10"))
        is_open = bool(is_opening) or (k in units and is_unit_first)
    return texts


def align_columns(grid: Grid, lines: list[str]) -> Grid:
    """Split each row of text to suit the numbers under it."""
    aligned: Grid = []
    width, first = 0, []
    for row in reversed(grid):
        if is_numbers(row):
            first = [cell.text for cell in row.cells]
            width = max(width, len(row.cells)) if aligned and is_numbers(aligned[-1]) else 0
            width = width or len(row.cells)
        elif not row.is_comment:
            line = lines[row.number - 1]
            texts = split_headings(line, width) if width else [line]
            is_misfit = len(texts) != width or bool({"phase", "layer"} & set(map(str.lower, texts)))
            if is_misfit and len(PHASE_WORD.findall(line[:LONGEST_HEADER])) > 1:
                texts = _phase_labels(line)
            elif 1 < len(texts) < width and all(map(SYMBOL_START.match, texts)):
                # Unheaded columns come first only if they cannot be fractions.
                lead = takewhile(_is_no_fraction, first[: width - len(texts)])
                texts = [""] * len(list(lead)) + texts
            row = make_row(row.number, texts) or row
        aligned.append(row)
    return _indent_under_temperature(aligned[::-1])


def _phase_labels(line: str) -> list[str]:
    """Where such labels stood above the columns is lost; their order is not."""
    plain = " ".join(line.split())
    gapped = WIDE_GAP.split(line.strip())
    if len(gapped) > 1 and all(len(PHASE_WORD.findall(text[:200])) < 2 for text in gapped):
        return gapped
    if re.search(r" (at|of|for|and|=|\+) ", plain):
        return [plain]
    texts: list[str] = []
    end = 0
    for match in PHASE_WORD.finditer(plain[:LONGEST_HEADER]):
        if match.start() >= end:
            unit = re.match(r"(?: ?\([^()]*\)|,? (?:wt|mol|mass)\.? ?%)?", plain[match.end() :])
            texts += HEADING.findall(plain[end : match.start()])
            end = match.end() + len(unit[0] if unit else "")
            texts.append(plain[match.start() : end])
    return texts + HEADING.findall(plain[end:])


def _is_no_fraction(text: str) -> bool:
    value = parse_measured(text)
    return value is None or value > 100 or text.isdigit()


def is_numbers(row: Row) -> bool:
    starts_with_number = parse_measured(row.cells[0].text) is not None
    is_mostly = row.number_count >= 2 and 2 * row.number_count >= len(row.cells)
    return is_mostly or (starts_with_number and row.number_count == len(row.cells))


def _indent_under_temperature(grid: Grid) -> Grid:
    """Articles print a temperature in the first row of its block only."""
    indented, full_width = [], 0
    for row in grid:
        if not is_numbers(row):
            full_width = 0
        elif (parse_measured(row.cells[0].text) or 0) > 150:
            full_width = len(row.cells)
        elif len(row.cells) == full_width - 1:
            row = make_row(row.number, ["", *(cell.text for cell in row.cells)]) or row
        indented.append(row)
    return indented
