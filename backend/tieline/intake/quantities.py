"""Properties that a table gives beside its compositions: how each is headed, and its units."""

import re
from dataclasses import dataclass
from typing import Literal

from tieline.intake.grid import quoted
from tieline.intake.units import plain_signs

DERIVED = re.compile(
    r"calc|\bcal\b(?!\W+mol)|pred|fit|\blit|model|unc|err|dev|std|\bsd\b", re.IGNORECASE
)
THOUSAND = r"(?<![\d.])(?:10\^?-?3|1000)(?![\d.])"
_PER = r"(?: ?/ ?|[ _]per[ _]|[ _·.*×]*)"


@dataclass(frozen=True, eq=False)
class Quantity:
    """`heading` matches a whole heading, and its group is what follows the quantity's name.

    `units` have their spelling and their size in the first of them. `word` tells a table of this
    quantity from one that only shares its symbol.
    """

    name: Literal["density", "pressure", "gamma", "enthalpy"]
    plural: str
    heading: re.Pattern[str]
    word: re.Pattern[str]
    units: dict[str, tuple[str, float]]

    def follows(self, heading: str) -> str | None:
        """What stands after the name, if this heads measured values of the quantity."""
        match = self.heading.fullmatch(plain_signs(heading))
        return match[1] if match and not DERIVED.search(match[1]) else None

    def split_unit(self, text: str) -> tuple[str, str | None]:
        """The text without the unit, if it has exactly one. A factor of 1000 may be part of it."""
        rest, found = plain_signs(text), []
        for unit, (spelling, _) in self.units.items():
            rest, count = re.subn(rf"(?i)(?<![a-z])(?:{spelling})(?![^\W_])", " ", rest)
            found += [unit] * bool(count)
        if len(found) != 1:
            return text, None
        # Authors disagree on the exponent's sign, and only one of the two gives a liquid.
        if len(self.units) == 2 and re.search(THOUSAND, rest):
            return re.sub(THOUSAND, " ", rest), next(u for u in self.units if u != found[0])
        return rest, found[0]

    def unknown_unit(self, text: str) -> str:
        return (
            f"the unit {quoted(text)} is not known; give {self.plural} in {' or '.join(self.units)}"
        )

    def size(self, unit: str) -> float:
        return self.units[unit][1]


DENSITY = Quantity(
    "density",
    "densities",
    re.compile(
        rf"(?:{THOUSAND} ?[×x·*]? ?)?(?:(?:measured|experimental|exp\.?|liquid|mixture|mass)[ _])*"
        r"(?:densit(?:y|ies|é|à)|densidade?|dichte|dens\.?|masse volumique|密度|плотность|rho|[ρϱ]"
        r"|d(?!-))(?:,? (?:rho|ρ|d))?"
        r"(?:[ _,]?\(?(?:exp(?:tl?|erimental)?|meas(?:ured)?|mix(?:ture)?)\.?\)?)?(?![^\W\d_])(.*)",
        re.IGNORECASE,
    ),
    re.compile(r"dens[i.]\w*|dichte|masse volumique|密度|плотность|rho|[ρϱ]", re.IGNORECASE),
    {
        "kg/m3": (rf"kg{_PER}m\^?-?3|g{_PER}(?:l(?:\^?-1)?|dm\^?-?3)", 1.0),
        "g/cm3": (rf"g{_PER}(?:cm\^?-?3|ml(?:\^?-1)?|cc)|kg{_PER}(?:l(?:\^?-1)?|dm\^?-?3)", 1000.0),
    },
)
_PRESSURE = r"press(?:ure|ão|ion|\.)|presi[oó]n|druck|压力|давление"
PRESSURE = Quantity(
    "pressure",
    "pressures",
    re.compile(rf"(?:{_PRESSURE}|p)(?:,? p)?((?: ?[/(\[].*|[ _,]+[a-z]{{2,4}})?)", re.IGNORECASE),
    re.compile(_PRESSURE, re.IGNORECASE),
    {
        "kPa": ("kpa", 1.0),
        "MPa": ("mpa", 1e3),
        "hPa": ("hpa|mbar", 0.1),
        "Pa": ("pa", 1e-3),
        "bar": ("bara?", 100.0),
        "atm": ("atm", 101.325),
        "mmHg": ("mm ?hg|torr", 101.325 / 760),
        "psi": ("psia?", 6.894757),
    },
)
