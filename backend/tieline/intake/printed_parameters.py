"""Interaction parameters as pasted from an article's table."""

import itertools
import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError

_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_ASSIGNMENT = re.compile(rf"([^\W\d_]+)[_ ]?\(?([1-9])[,_]?([1-9])\)?\s*[=:]\s*({_NUMBER})")
_PAIR_ROW = re.compile(r"\(?([1-9])(?:\s*[-,/+]\s*|\s+)([1-9])\)?\s+(.+)")
_DASHES = str.maketrans(dict.fromkeys("−–—‐", "-"))
FORMS = "write lines like “1-2 350.2 -120.5 0.2”, or “A12 = 350.2”, or a square matrix"


@dataclass(frozen=True)
class PrintedValues:
    """Row i, column j. `alpha` is NaN where the text gives none."""

    values: Array
    alpha: Array


def parse_parameters(text: str, size: int, symmetric: bool = False) -> PrintedValues:
    """Rows "i-j value_ij value_ji [α]", assignments, or a matrix. No missing pair is taken as 0."""
    found = PrintedValues(np.full((size, size), np.nan), np.full((size, size), np.nan))
    plain = unicodedata.normalize("NFKC", text).translate(_DASHES)
    lines = [(n, line.strip()) for n, line in enumerate(plain.splitlines(), 1) if line.strip()]
    if lines and not re.search(r"[=:]|(?<![^\s(])[-+]?\d", lines[0][1]):
        lines = lines[1:]  # a header
    rows = [_numbers(line) for _, line in lines]
    square = len(rows) == size and all(row and len(row) == size for row in rows)
    if square and not np.diag(np.array(rows)).any():
        found.values[:] = np.array(rows)
        lines = []
    for number, line in lines:
        try:
            _read_line(line, found, symmetric)
        except InputError as error:
            raise InputError(f"parameters, line {number}: {error}") from None

    np.fill_diagonal(found.values, 0.0)
    if symmetric:
        found.values[:] = np.where(np.isnan(found.values), found.values.T, found.values)
    pairs = itertools.permutations(range(size), 2)
    if missing := [f"{i + 1}{j + 1}" for i, j in pairs if np.isnan(found.values[i, j])]:
        raise InputError(f"parameters: there is no value for {', '.join(missing)}; {FORMS}")
    if not np.isfinite(found.values).all():
        raise InputError("parameters: a value is too large to be a number")
    return found


def _numbers(text: str) -> list[float]:
    """Empty unless the text is nothing but numbers."""
    words = re.split(r"[\s;]+|,\s+" if "." not in text else r"[\s;]+|,(?!\d{3}\.)", text.strip())
    words = [word for word in words if word]
    if not all(re.fullmatch(_NUMBER, word) for word in words):
        return []
    return [float(word.replace(",", ".")) for word in words]


def _read_line(line: str, found: PrintedValues, symmetric: bool) -> None:
    if assignments := _ASSIGNMENT.findall(line):
        if re.search(r"\d", _ASSIGNMENT.sub("", line)):
            raise InputError(f"“{line[:40]}” has a number that belongs to no name; {FORMS}")
        for name, i, j, value in assignments:
            _store(found, name.lower() in ("α", "alpha"), i, j, float(value.replace(",", ".")))
        return
    row = _PAIR_ROW.fullmatch(line)
    values = _numbers(row[3]) if row else []
    if not row or not (1 if symmetric else 2) <= len(values) <= 3:
        raise InputError(f"“{line[:40]}” is not understood; {FORMS}")
    i, j = row[1], row[2]
    for place, value in zip(((False, i, j), (False, j, i), (True, i, j)), values, strict=False):
        _store(found, *place, value)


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
