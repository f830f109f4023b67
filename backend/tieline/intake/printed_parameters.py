"""Interaction parameters as pasted from an article's table."""

import itertools
import re
import unicodedata
from dataclasses import dataclass, field

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError, concerning
from tieline.intake.grid import quoted
from tieline.intake.typed_numbers import POWER_OF_TEN, plain_entries, plain_number, plain_table

_NUMBER = r"[-+]?[.,]?\d+(?:[.,]\d+)*\.?(?:[eE][-+]?\d+)?"
_ASSIGNMENT = re.compile(rf"([^\W\d_]+)[_ ]?\(?([1-9])[,_]?([1-9])\)?\s*[=:]\s*({_NUMBER})")
_PAIR_ROW = re.compile(r"\(?([1-9])(?:\s*[-,/+]\s*|\s+)([1-9])\)?\s+(.+)")
_UNIT = re.compile(r"(?<![^\W\d])(?:(k?)(J|cal)(?: ?/ ?mol|[ ·⋅.*]?mol\^?-1)|K)(?!\w)")
# What a heading calls each column. The first that fits is taken.
_HEADINGS = {
    "pair": r"\(?i\s*[-,/+]\s*j\)?(?!\w)|[ij](?!\w)",
    "alpha": r"(?:α|alpha|alfa)(?:[_,]?(?:ij|ji|12|21))?(?:\s*=\s*α_?(?:ji|21))?",
    "ij": r"\(?[^\W\d]*?(?:i,?j|12)(?:\s*-\s*[^\W\d]*?(?:jj|ii|22|11))?\)?(?:\s*/\s*R\b)?(?!\w)",
    "ji": r"\(?[^\W\d]*?(?:j,?i|21)(?:\s*-\s*[^\W\d]*?(?:jj|ii|22|11))?\)?(?:\s*/\s*R\b)?(?!\w)",
    "other": r"(?:100 ?)?(?:rmsd?|rmse|σ\w?|sigma|a[ar]d|aard|sd|R\^?2|Δ[xw]|o\.?f\.?|F|T)(?!\w)"
    r"(?:\s*[/(\[]?\s*(?:%|K\b|°C)[)\]]?)?",
    "unit": _UNIT.pattern.replace("(?:", "(?-i:", 1),
    "unknown": r"\w+|%",
}
_HEADING = re.compile("|".join(f"(?P<{k}>{v})" for k, v in _HEADINGS.items()), re.IGNORECASE)
# Below this, an unheaded number is more likely a deviation than an α.
LEAST_USUAL_ALPHA = 0.05
FORMS = "write lines like “1-2 350.2 -120.5 0.2”, or “A12 = 350.2”, or a square matrix"
HEAD_IT = "put a line above that heads every column, such as “i-j Aij Aji α RMSD”"


@dataclass(frozen=True)
class PrintedValues:
    """Row i, column j. `alpha` is NaN where the text gives none. `left_out` are headings."""

    values: Array
    alpha: Array
    left_out: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Column:
    kind: str
    heading: str = ""


def parse_parameters(
    text: str, size: int, symmetric: bool = False, unit: str | None = None
) -> PrintedValues:
    """Rows "i-j value_ij value_ji [α]", assignments, or a matrix. No missing pair is taken as 0.

    A header may order the columns and add others. A unit in the text must agree with `unit`.
    """
    found = PrintedValues(np.full((size, size), np.nan), np.full((size, size), np.nan))
    with concerning("parameters"):
        lines = _lines(text)
    header = ""
    if lines and not _ASSIGNMENT.search(lines[0][1]) and not re.match(r"\(?[-+.]?\d", lines[0][1]):
        header = lines.pop(0)[1]
    with concerning("parameters, first line"):
        columns, units = _columns(header)
    found.left_out.extend(c.heading for c in columns if c.kind in ("other", "unknown"))
    rows = [_numbers(line) for _, line in lines]
    square = len(rows) == size and all(row and len(row) == size for row in rows)
    if square and not np.diag(np.array(rows)).any():
        found.values[:] = np.array(rows)
        lines = []
    names: set[str] = set()
    widths = {len(_numbers(row[3])) for _, line in lines if (row := _PAIR_ROW.fullmatch(line))}
    for number, line in lines:
        with concerning(f"parameters, line {number}"):
            if _ASSIGNMENT.search(line):
                units += _read_assignments(line, found, names)
            else:
                _read_row(line, found, columns, symmetric, is_ragged=len(widths) > 1)

    np.fill_diagonal(found.values, 0.0)
    if symmetric:
        found.values[:] = np.where(np.isnan(found.values), found.values.T, found.values)
    pairs = itertools.permutations(range(size), 2)
    if missing := [f"{i + 1}{j + 1}" for i, j in pairs if np.isnan(found.values[i, j])]:
        raise InputError(f"parameters: there is no value for {', '.join(missing)}; {FORMS}")
    found.values[:] *= _factor(units, unit)
    if not np.isfinite(found.values).all():
        raise InputError("parameters: a value is too large to be a number")
    return found


def _lines(text: str) -> list[tuple[int, str]]:
    """Powers of ten become exponents before NFKC would lower them."""
    plain = re.sub(
        r"(?<![\d.,])" + _NUMBER + POWER_OF_TEN,
        lambda found: plain_number(found[0]),
        plain_table(text),
    )
    plain = unicodedata.normalize("NFKC", plain).replace("−", "-")
    return [(n, line.strip()) for n, line in enumerate(plain.splitlines(), 1) if line.strip()]


def _columns(header: str) -> tuple[list[_Column], list[str]]:
    """Those after the pair, and the units that are named. A mere title has no columns."""
    columns: list[_Column] = []
    units = []
    for word in _HEADING.finditer(header[:1000]):
        kind, before = str(word.lastgroup), header[: word.start()].rstrip()
        is_qualifier = before.endswith(("/", "(", "[", "×", "*")) and bool(columns)
        if kind == "unknown" and (is_qualifier or re.search(r"\b\d|%", word[0])):
            raise InputError(f"{quoted(word[0])} may scale the values, and is not understood")
        if kind == "unit":
            units.append(word[0])
        elif kind != "pair" and (columns or kind in ("ij", "ji", "alpha")):
            columns.append(_Column(kind, word[0].strip()))
    kinds = [column.kind for column in columns]
    if any(kinds.count(kind) > 1 for kind in ("ij", "ji", "alpha")):
        raise InputError("a pair can have one value each way and one α; leave the other terms out")
    return (columns if "ij" in kinds or "ji" in kinds else []), units


def _factor(units: list[str], chosen: str | None) -> float:
    """1000 for kJ or kcal."""
    stated = {
        (bool(found[1]), f"{found[2]}/mol" if found[2] else "K")
        for found in map(_UNIT.fullmatch, units)
        if found
    }
    if len(stated) > 1:
        raise InputError(f"parameters: the text has several units, {' and '.join(units[:6])}")
    is_kilo, unit = stated.pop() if stated else (False, chosen)
    if chosen and unit != chosen:
        raise InputError(f"parameters: the text says {units[0]}; choose the unit {unit}")
    return 1000.0 if is_kilo else 1.0


def _numbers(text: str) -> list[float]:
    """Empty unless the text is nothing but numbers. Only between tabs may one hold a space."""
    try:
        cells = text.split("\t") if "\t" in text else [text]
        words = [
            word
            for cell in cells
            for word in ([cell.replace(" ", "")] if _is_spaced(cell, cells) else cell.split())
        ]
        return [float(plain_number(entry)) for word in words for entry in plain_entries(word)]
    except InputError:
        return []


def _is_spaced(cell: str, cells: list[str]) -> bool:
    return len(cells) > 1 and bool(re.fullmatch(r"-?\d{1,3}( \d{3})+([.,]\d+)?", cell.strip()))


def _read_assignments(line: str, found: PrintedValues, names: set[str]) -> list[str]:
    """Returns the units that the line names."""
    rest = _ASSIGNMENT.sub(" ", line)
    units, rest = [unit[0] for unit in _UNIT.finditer(rest)], _UNIT.sub("", rest)
    if re.search(r"\d", rest):
        raise InputError(f"{quoted(line)} has a number that belongs to no name; {FORMS}")
    after_first = _UNIT.sub("", _ASSIGNMENT.sub(" ", _ASSIGNMENT.split(line, maxsplit=1)[-1]))
    if word := re.search(r"\b(?!and\b)\w+|%", after_first):
        raise InputError(f"{quoted(word[0])} may scale the values, and is not understood")
    for name, i, j, value in _ASSIGNMENT.findall(line):
        is_alpha = name.lower() in ("α", "alpha")
        # Letters differ between authors, but a and b are two terms of one author's equation.
        names |= {name} & {"a", "b"}
        if len(names) > 1 or re.fullmatch(_HEADINGS["other"], name, re.IGNORECASE):
            raise InputError(f"{quoted(name + i + j)} is another quantity than the other values")
        _store(found, is_alpha, i, j, float(plain_number(value)))
    return units


def _read_row(
    line: str, found: PrintedValues, columns: list[_Column], symmetric: bool, is_ragged: bool
) -> None:
    row = _PAIR_ROW.fullmatch(line)
    values = _numbers(row[3]) if row else []
    if not row or len(values) < (1 if symmetric else 2):
        raise InputError(f"{quoted(line)} is not understood; {FORMS}")
    kinds = [column.kind for column in columns] or ["ij", "ji"]
    is_headed = len(values) == len(columns)
    if kinds in (["ij", "ji"], ["ji", "ij"]):
        kinds.append("alpha")
    # A row may lack its last cells, unless one of the others could be the one that is missing.
    kept, lacking = set(kinds[: len(values)]), set(kinds[len(values) :])
    is_unclear = "unknown" in kept or ("other" in kept and lacking - {"other"})
    if len(values) > len(kinds) or (lacking and is_unclear):
        raise InputError(f"{quoted(line)} has {len(values)} values after its pair; {HEAD_IT}")
    i, j = row[1], row[2]
    for kind, value in zip(kinds, values, strict=False):
        if kind == "alpha" and not is_headed and not _is_like_alpha(value, is_ragged):
            raise InputError(f"is {value:g} the α of {i}-{j}, or a deviation? To say, {HEAD_IT}")
        if kind in ("ij", "ji", "alpha"):
            _store(found, kind == "alpha", *((j, i) if kind == "ji" else (i, j)), value)


def _is_like_alpha(value: float, is_ragged: bool) -> bool:
    """A deviation is printed once for a system, in per cent or not. `_store` refuses over 1."""
    if abs(value) > 1:
        return True
    return value in (0.1, 0.2, 0.25, 0.3, 0.4, 0.47) or (
        abs(value) >= LEAST_USUAL_ALPHA and not is_ragged
    )


def _store(found: PrintedValues, is_alpha: bool, first: str, second: str, value: float) -> None:
    i, j, size = int(first) - 1, int(second) - 1, len(found.values)
    if i == j or max(i, j) >= size:
        raise InputError(f"{first}-{second} is no pair of the components 1 to {size}")
    if is_alpha and not 0 < abs(value) <= 1:
        raise InputError(f"α of {first}-{second} is {value:g}; it should be about 0.2")
    matrix = found.alpha if is_alpha else found.values
    if not np.isnan(matrix[i, j]) and matrix[i, j] != value:
        raise InputError(f"{first}-{second} is given twice, with different values")
    matrix[i, j] = value
    if is_alpha:
        matrix[j, i] = value
