"""The headings of fraction columns, taken apart into phase, component and basis."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from tieline.intake.captions import apart_from_script
from tieline.intake.units import Unit, split_unit
from tieline.intake.vocabulary import (
    FEED,
    PHASE_WORD,
    SYMBOL_START,
    VAPOUR,
    matched_phase,
    phase_label,
)
from tieline.measurements import Basis

PLAIN = str.maketrans(
    {"′": "'", "’": "'", "″": "''", '"': "''", "ᴵ": "I", "$": "", "{": "", "}": ""}
    | dict.fromkeys("ᵃᵇᶜᵈ†‡", "")
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
)
CLEAN = re.compile(r"(?P<rest>.*?) ?\( ?(?P<phase>II?) ?\)", re.IGNORECASE)
# Ways to mark a phase, the least ambiguous first.
MARKS = tuple(
    re.compile(pattern)
    for pattern in (
        r"(?P<rest>.*?)(?P<phase>'{1,2})(?P<tail>.*)",
        r"(?P<rest>.*?)(?<![^\W_])(?P<phase>(?i:I{1,3}))(?![^\W_])(?P<tail>.*)",
        r"(?P<rest>.*?[a-z\d\]])(?P<phase>I{1,3}|org|aq|[αβ])(?P<tail>[ _\d].*)?",
        r"(?P<rest>.+?)[ _^.,-]*[ _^.,(\[-](?P<phase>[A-Za-z]{1,2})[)\]]?",
        r"(?P<rest>.+?)(?P<phase>[ABERF])",
        r"(?P<rest>[xwXW])_?(?P<phase>[ABERFaber])(?P<tail>[_ ]?\d|[_ ].+)",
        r"(?P<phase>[ABERF12])(?:[ _.:]+|(?=[xwXW]))(?P<rest>.+)",
        r"(?P<rest>.{2,}?)[ _^.,]*[ _^.,(\[](?P<phase>[12])[)\]]?",
        r"(?P<rest>(?:100 ?)?[xwXW]_?\d),?(?P<phase>\d)",
        r"(?P<rest>(?:100 ?)?[xwXW]_?)(?P<phase>\d),?(?P<tail>\d)",
        r"(?P<rest>[^\W\d]{3}.*?)(?P<phase>[12])",
    )
)
FILLER = re.compile(
    r"(?<![^\W_])(?:exp(?:tl?|erimental)?\.?|meas(?:ured)?\.?|compositions?|fractions?|contents?"
    r"|solubility|of|实验值)(?![^\W_])|[(\[][ -]*[)\]]| -$|(?<=[\w)])\*+$",
    re.IGNORECASE,
)
WITH_UNIT = re.compile(r"\b(?:conc(?:entrations?|\.)?|amounts?|by|in$)(?![^\W_])", re.IGNORECASE)
SOLVENT = re.compile(r"(?P<rest>.+?) in (?P<phase>.+)")
NUMBERED = re.compile(
    r"(?:comp(?:onent)?[ _]?)?([1-9]\d?)(?:(?:[ _:]+|, |(?=[(/]))(.+))?|(.+?) ?\(([1-9])\)", re.I
)


@dataclass(frozen=True)
class Fraction:
    """`phase` is a label of the file's own; `symbol` is x, w, y, z or empty."""

    phase: str
    symbol: str
    number: int | None
    name: str
    unit: Unit

    @property
    def basis(self) -> Basis | None:
        """As its words say, or its symbol suggests."""
        return self.unit.basis or (
            "mole" if self.symbol == "x" else "mass" if self.symbol == "w" else None
        )


def readings(texts: dict[int, str]) -> Iterator[dict[int, Fraction]]:
    """For each way of marking phases, the columns that it makes sense of."""
    plain = {column: _without_units(text) for column, text in texts.items()}
    units = {column: split_unit(text)[1] for column, text in texts.items()}
    splitters = [_split_at_word, *(_splitter(mark) for mark in (*MARKS, SOLVENT))]
    for split in splitters:
        parts = {c: part for c, text in plain.items() if (part := split(text) or _aside(text))}
        yield _fractions(parts, units)


def unmarked(texts: dict[int, str]) -> dict[int, Fraction]:
    """The columns as components, with no phase."""
    parts = {column: ("", _without_units(text)) for column, text in texts.items()}
    return _fractions(parts, {column: split_unit(text)[1] for column, text in texts.items()})


def bare(text: str) -> str:
    """A heading without its phase and its unit."""
    plain = _without_units(text)
    return _trimmed(re.sub(r"\(II?\)", "", (_split_at_word(plain) or ("", plain))[1]))


def phase_of(text: str) -> str | None:
    """The phase, if the heading says nothing else."""
    part = _split_at_word(plain := _without_units(text))
    if part:
        return None if _trimmed(part[1]) else part[0]
    return plain.lower() if plain in ("I", "II") else None


def _split_at_word(text: str) -> tuple[str, str] | None:
    if not (match := PHASE_WORD.search(text)):
        return None
    rest = f"{text[: match.start()]} {text[match.end() :]}"
    # "Organic phase (II)" has one phase, not two.
    return matched_phase(match), re.sub(r"\(II?\)", "", rest)


def _aside(text: str) -> tuple[str, str] | None:
    """A feed or a vapour may be marked in another way than the liquids."""
    part = _split_at_word(text)
    if part and part[0] in (FEED, VAPOUR):
        return part
    if re.match(r"[yz][\d_ (]", text):
        return (FEED if text[0] == "z" else VAPOUR), text
    return None


def _splitter(mark: re.Pattern[str]) -> Callable[[str], tuple[str, str] | None]:
    def split(text: str) -> tuple[str, str] | None:
        if not (match := mark.fullmatch(text)):
            return None
        label = {"F": FEED, "V": VAPOUR}.get(match["phase"]) or phase_label(match["phase"])
        return label, f"{match['rest']} {match.groupdict().get('tail') or ''}"

    return split


def _without_units(text: str) -> str:
    text, unit = split_unit(apart_from_script(text.translate(PLAIN)))
    return _trimmed(FILLER.sub("", WITH_UNIT.sub("", text) if unit.text else text))


def _trimmed(text: str) -> str:
    text = " ".join(re.sub(r"[(\[][ _,-]*[)\]]", " ", text).split()).strip(" _.,:;/^-")
    enclosed = re.fullmatch(r"\(([^()]*)\)", text)
    return enclosed[1].strip(" ,") if enclosed else text


def _fractions(parts: dict[int, tuple[str, str]], units: dict[int, Unit]) -> dict[int, Fraction]:
    rests = {column: _trimmed(rest) for column, (_, rest) in parts.items()}
    symbols = Counter(rest[0] for rest in rests.values() if SYMBOL_START.match(rest))
    fractions = {}
    for column, rest in rests.items():
        symbol = ""
        # "xethanol" beside "x water" has a symbol; "water" and "xylene" have none.
        is_glued = rest[:1] in symbols and not rest.lower().startswith(("wa", "xyl"))
        is_name = re.match(r"WATER|XYL|W$", rest)
        if (is_glued or SYMBOL_START.match(rest)) and not is_name:
            symbol, rest = rest[0].lower(), _trimmed(rest[1:])
        number, name = None, rest
        if match := NUMBERED.fullmatch(rest):
            number, name = int(match[1] or match[4]), _trimmed(match[2] or match[3] or "")
        name = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]{2})|_", " ", name)
        if symbol and not name and not number:
            number = 1
        if name or number:
            fractions[column] = Fraction(parts[column][0], symbol, number, name, units[column])
    return fractions
