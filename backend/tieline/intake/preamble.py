"""The `#` lines of a tie-line file: source, basis and the constants of the components."""

import re
from dataclasses import dataclass

from tieline.intake.grid import Row, quoted
from tieline.intake.numerals import parse_number
from tieline.measurements import Basis, Component

# A spreadsheet may have put the value in a cell of its own, hence the separators after the sign.
ENTRY = re.compile(
    r"#+ ?(source|basis|molar[_ -]?mass(?:es)?|r|q) ?(?:\(g/mol\) ?)?[:=][ ,;]*(.*)", re.IGNORECASE
)
BASES: dict[Basis, re.Pattern[str]] = {
    "mole": re.compile(r"(mole?|molar)([ _-](fractions?|basis))?", re.IGNORECASE),
    "mass": re.compile(r"(mass|weight)([ _-](fractions?|basis))?", re.IGNORECASE),
}
UNKNOWN = "?"
LARGEST = {"molar_mass": 10**9, "r": 10**4, "q": 10**4}


@dataclass(frozen=True)
class Entry:
    value: str
    row: Row


class Preamble:
    """`remarks` are the `#` lines that set nothing."""

    def __init__(self, comments: list[Row]) -> None:
        self.entries: dict[str, Entry] = {}
        self.remarks: list[Row] = []
        sources = []
        for row in comments:
            match = ENTRY.fullmatch(row.text)
            if not match:
                self.remarks.append(row)
                continue
            key = "molar_mass" if match[1].lower().startswith("molar") else match[1].lower()
            if key == "source":
                sources.append(match[2])
                continue
            first = self.entries.setdefault(key, Entry(match[2], row))
            if first.value != match[2]:
                raise row.error(f"this `# {key}:` line contradicts row {first.row.number}")
        self.source = "; ".join(sources)

    def basis(self, requested: Basis | None) -> Basis | None:
        """What the file or else the caller says; None if neither does."""
        entry = self.entries.get("basis")
        if entry is None:
            return requested
        for basis, spelling in BASES.items():
            if spelling.fullmatch(entry.value):
                if requested not in (None, basis):
                    raise entry.row.error(
                        f"the file says {basis} basis, but {requested} basis was asked for"
                    )
                return basis
        raise entry.row.error(f"the basis is {quoted(entry.value)}; it must be mole or mass")

    def components(self, names: list[str]) -> tuple[Component, ...]:
        constants = (self._constants(key, names) for key in ("molar_mass", "r", "q"))
        return tuple(map(Component, names, *constants))

    def _constants(self, key: str, names: list[str]) -> list[float | None]:
        entry = self.entries.get(key)
        if entry is None:
            return [None] * len(names)
        texts = _split_list(entry.value)
        if len(texts) != len(names):
            raise entry.row.error(
                f"`# {key}:` has {len(texts)} value(s) for {len(names)} components; give one "
                "number for each, in column order, separated by semicolons"
            )
        values = [parse_number(text) for text in texts]
        has_points = any("." in text for text in texts)
        for name, text, value in zip(names, texts, values, strict=True):
            place = f"`# {key}:` gives {quoted(text)} for {name}"
            if text != UNKNOWN and (value is None or not 0 < value <= LARGEST[key]):
                raise entry.row.error(f"{place}; it must be above 0 and at most {LARGEST[key]:,}")
            if has_points and "," in text:
                raise entry.row.error(
                    f"{place}, whose comma could mark decimals or thousands; use a decimal point "
                    "throughout the line, and no thousands separator"
                )
        return values


def _split_list(text: str) -> list[str]:
    """Commas separate values only where nothing else does; otherwise they mark decimals."""
    for separator in (";", "|", ", ", " ", ","):
        if separator in text:
            return [part.strip(" ,") for part in text.split(separator)]
    return [text] if text else []
