"""Numbers typed into a field or after a flag. Unlike a table's, they have no neighbours to go by.

Each is rewritten in its *plain* spelling, which Python, JSON and the browser all read alike.
"""

import math
import re
from collections.abc import Sequence

from tieline.errors import InputError, concerning
from tieline.intake.grid import quoted

_SAME_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict(zip("０１２３４５６７８９，．；’", "0123456789,.;'", strict=True))
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
POWER_OF_TEN = r" ?[×x·*] ?10(?:\^[-+]?[0-9]{1,3}|-[0-9]{1,3}|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3})"
_PARTS = re.compile(rf"([-+]?) ?([0-9., ']*[0-9.])(?:[eE]([-+]?[0-9]{{1,3}})|({POWER_OF_TEN}))?")
_UNGROUPED = re.compile(r"[0-9]+\.?|[0-9]*[.,][0-9]+")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([,. '])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_EITHER_WAY = re.compile(r"(?<![0-9.,])([1-9][0-9]{0,2}),([0-9]{3})(?![0-9]|[.,][0-9])")
_BETWEEN_ENTRIES = re.compile(r"[;\t\n]|,(?![0-9])")
# The two sides of "-5 to 5" and of "w=0.7".
_JOINT = re.compile(r"( ?= ?|(?<=[0-9.]) ?to ?)")
_WORD = re.compile(r"[^\W\d]\w*")
LONGEST_TYPED = 200


class AmbiguousNumberError(InputError):
    """`choices` maps each meaning, in words, to the whole text as it would then be typed."""

    def __init__(self, message: str, typed: str = "", choices: dict[str, str] | None = None):
        super().__init__(message)
        self.typed, self.choices = typed, choices or {}


def _which(typed: str, choices: dict[str, str]) -> AmbiguousNumberError:
    message = f"{quoted(typed)} could be {' or '.join(choices)}; write the one you mean"
    return AmbiguousNumberError(message, typed, choices)


def typed_number(text: str, label: str) -> float:
    with concerning(label):
        return float(plain_number(text))


def typed_numbers(text: str, label: str, *, whole: bool = False) -> list[float]:
    with concerning(label):
        entries = plain_entries(text, whole=whole)
    return [typed_number(entry, label) for entry in entries]


def plain_number(text: str) -> str:
    found = meanings(text)
    if len(found) > 1:
        raise _which(text.strip(), {each: each for each in found})
    if not found:
        raise InputError(f"{quoted(text)} is not a number" if text.strip() else "give a number")
    return found[0]


def meanings(text: str) -> list[str]:
    """The plain spellings of what `text` may mean: none, one, or two for such as "1,200"."""
    parts = _PARTS.fullmatch(same_signs(text).strip()) if len(text) <= LONGEST_TYPED else None
    if not parts:
        return []
    sign, digits, exponent, power = parts.groups()
    if power:
        exponent = power.partition("10")[2].translate(_RAISED).lstrip("^")
    if _EITHER_WAY.fullmatch(digits):
        found = [digits.replace(",", ""), digits.replace(",", ".").rstrip("0").rstrip(".")]
    elif _UNGROUPED.fullmatch(digits):
        found = [digits.replace(",", ".")]
    elif (grouped := _GROUPED.fullmatch(digits)) and (grouped[2] != "." or grouped[3]):
        found = [".".join(filter(None, [grouped[1].replace(grouped[2], ""), grouped[3]]))]
    else:
        return []
    found = [sign.strip("+") + each + (f"e{exponent}" if exponent else "") for each in found]
    if not all(math.isfinite(float(each)) for each in found):
        return []
    return [_without_exponent(each) if exponent else each for each in found]


def plain_entries(text: str, *, whole: bool = False) -> list[str]:
    """The entries of a list: numbers, words, ranges like "-5 to 5", or settings like "w=0.7".

    With `whole`, a comma is no decimal mark.
    """
    pieces = [piece.strip() for piece in _BETWEEN_ENTRIES.split(same_signs(text))]
    pieces = [piece for piece in pieces if piece]
    entries: list[str] = []
    for place, piece in enumerate(pieces):
        found = _lists(piece, whole, is_alone=len(pieces) == 1)
        if not found:
            advice = "put a semicolon between the values"
            raise InputError(f"{quoted(piece)} is not a {'whole ' * whole}number; {advice}")
        if len(found) > 1:
            later = pieces[place + 1 :]
            choices = {" and ".join(one): ", ".join([*entries, *one, *later]) for one in found}
            raise _which(piece, choices)
        entries += found[0]
    return entries


def plain_table(text: str) -> str:
    """Pasted text in which one answer settles every comma that could be read both ways."""
    text = same_signs(re.sub(r"(?<=[0-9])[\u2009\u202f](?=[0-9]{3}(?![0-9]))", "", text))
    if not (first := _EITHER_WAY.search(text)):
        return text
    thousands, decimals = (_EITHER_WAY.sub(form, text) for form in (r"\1\2", r"\1.\2"))
    # A leading zero shows what the writer's comma is, unless there are points too.
    if re.search(r"(?<![0-9,])0,[0-9]", text) and not re.search(r"\.[0-9]", text):
        return decimals
    choices = dict(zip(meanings(first[0]), (thousands, decimals), strict=True))
    raise _which(first[0], choices)


def same_signs(text: str) -> str:
    """With one kind of minus, space and digit."""
    return text.translate(_SAME_SIGNS)


def _without_exponent(plain: str) -> str:
    """So that a field for a whole number takes 1.2e3."""
    value = float(plain)
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else plain


def _entry(text: str, whole: bool) -> list[str]:
    """What one entry may mean."""
    if _WORD.fullmatch(text):
        return [text]
    first, *rest = _JOINT.split(text)
    if len(rest) == 2:
        joint = "=" if "=" in rest[0] else " to "
        sides = _entry(first, whole), _entry(rest[1], whole)
        return [left + joint + right for left in sides[0] for right in sides[1]]
    if whole and "," in text and not _GROUPED.fullmatch(text.lstrip("+-")):
        return []
    found = meanings(text)
    return [each for each in found if float(each).is_integer()][:1] if whole else found


def _lists(piece: str, whole: bool, is_alone: bool) -> list[list[str]]:
    """What a text with no clear separator may mean: one entry, or several."""
    as_one = [[each] for each in _entry(piece, whole)]
    # A decimal mark makes it one number, and so do clear separators around "1 200".
    if as_one and ((not whole and re.search(r"[.,]", piece)) or (" " in piece and not is_alone)):
        return as_one
    parts = piece.split() if " " in piece else piece.split(",")
    if len(parts) == 1 or any(re.match(r"[-+]?0[0-9]", part) for part in parts):
        return as_one
    # "0,2,0,3" is more likely two decimals than four whole numbers.
    if not whole and " " not in piece and "." not in piece and "0" in parts[:-1]:
        return as_one
    return as_one + _each([_entry(part, whole) for part in parts])


def _each(found: Sequence[list[str]]) -> list[list[str]]:
    """All parts the first way, and all the second, if any has two meanings."""
    if not all(found):
        return []
    first, last = ([each[k] for each in found] for k in (0, -1))
    return [first] if first == last else [first, last]
