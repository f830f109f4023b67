"""How pressures, γ∞ and excess enthalpies are headed, and what such a heading says."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from tieline.intake.answers import TemperatureUnit
from tieline.intake.captions import STATED_TEMPERATURE, stated_temperature
from tieline.intake.findings import UnansweredError
from tieline.intake.grid import Cell, quoted
from tieline.intake.numerals import parse_number
from tieline.intake.quantities import PRESSURE, Quantity
from tieline.intake.units import plain_signs

# A sign, a factor or a logarithm. It is matched so that it cannot be overlooked.
_BEFORE = r"(?:-|(?:\d[\d.^-]*|ln|lg|log(?:10|e)?)[ _·×*(]*|(?:measured|exp\w*\.?) )*"
_MEASURED = r"(?:[ _,^]?\(?(?:exp(?:tl?|erimental)?|meas(?:ured)?|obs)\.?\)?)?"
_PER_MOLE = r"(?: ?/ ?| per )mol(?:e)?|[ ·.*]*mol\^?-1"
_INFINITE = r"[ _^,]*(?:∞|inf(?:ty|inity|inite)?|oo)"
_DILUTION = r"(?:at )?infinite[ _-]dilution"
_SIDE = r"[ _]?(?:[12₁₂i](?:,?[123₁₂₃j])?)?"
SUBSCRIPTS = str.maketrans("₁₂", "12")


def _heading(name: str) -> re.Pattern[str]:
    return re.compile(rf"{_BEFORE}(?:{name}){_MEASURED}(?![^\W\d_])(.*)", re.IGNORECASE)


BUBBLE_PRESSURE = Quantity(
    "pressure",
    "vapour-liquid data",
    _heading(
        rf"(?:(?:(?:total|bubble|vapou?r)(?:[ -]point)?[ _])?"
        rf"(?:{PRESSURE.word.pattern})(?:,? p)?"
        r"|p(?:_?(?:tot(?:al)?|bub))?)(?![-\d°]|[ _^]?\d?[ _^]?s(?:at)?\b|\S* \((?:liquid|vapour))"
    ),
    re.compile(
        r"vapou?r ?[-–−+/] ?liquid|liquid ?[-–−+/] ?vapou?r|\bVLE\b|bubble|boiling|ebulli"
        r"|(?:vapou?r|total) pressures?|\b[PT][-–, ]*x[-–, ]*y\b|\bP[-–]x\b",
        re.IGNORECASE,
    ),
    PRESSURE.units,
)
ENTHALPY = Quantity(
    "enthalpy",
    "excess enthalpies",
    _heading(
        r"(?:molar )?(?:excess[ _](?:molar )?enthalp(?:y|ies)|(?:heat|enthalpy) of mixing)"
        r"(?:,? h\^?e)?"
        r"|h[_^]?m?[_^]?(?:e|ᴱ|ex)(?:_?m)?(?!-)|(?:Δ|delta[ _]?|d)?(?:_?mix ?h_?m?|h[ _]?mix)"
    ),
    re.compile(r"excess (?:molar )?enthalp|(?:heat|enthalp)\w* of mixing", re.IGNORECASE),
    {
        "J/mol": (rf"j(?:{_PER_MOLE})|kj/kmol", 1.0),
        "kJ/mol": (rf"kj(?:{_PER_MOLE})", 1e3),
        "cal/mol": (rf"cal(?:{_PER_MOLE})|kcal/kmol", 4.184),
        "kcal/mol": (rf"kcal(?:{_PER_MOLE})", 4184.0),
    },
)
GAMMA = Quantity(
    "gamma",
    "activity coefficients at infinite dilution",
    _heading(
        rf"(?:γ|gamma){_SIDE}{_INFINITE}{_SIDE}|idac"
        rf"|(?:limiting|{_DILUTION}) activity coefficients?"
        rf"|activity coefficients? {_DILUTION}"
    ),
    re.compile(rf"{_DILUTION}|limiting activity|(?:γ|gamma){_SIDE}{_INFINITE}", re.IGNORECASE),
    {},
)
EXAMPLES = {BUBBLE_PRESSURE: "P/kPa", ENTHALPY: "hE/(J/mol)", GAMMA: "gamma_inf or ln gamma_inf"}


@dataclass(frozen=True)
class Meaning:
    """`solute` is the number in γ₁∞."""

    unit: str | None = None
    sign: int = 1
    logarithm: Literal["ln", "log10"] | None = None
    solute: int | None = None
    temperature: tuple[float, TemperatureUnit | None] | None = None


@lru_cache(maxsize=256)
def meaning(heading: Cell, quantity: Quantity) -> Meaning:
    """Asks unless every part of the heading is understood."""
    text = plain_signs(heading.text).translate(SUBSCRIPTS)
    match = quantity.heading.fullmatch(text)
    name, rest = (text[: match.start(1)].lower(), match[1]) if match else ("", text)
    name = re.sub(r"(?:measured|exp\w*\.?) ", "", name)
    before = re.match(_BEFORE, name)
    strange = before[0].strip(" _(") if before else ""
    sign, logarithm = 1, None
    if strange == "-" and quantity is ENTHALPY:
        sign, strange = -1, ""
    elif strange in ("ln", "loge", "lg", "log10") and quantity is GAMMA:
        logarithm, strange = "ln" if strange in ("ln", "loge") else "log10", ""
    rest, unit = quantity.split_unit(rest)
    temperature = stated_temperature(rest)
    if temperature:
        rest = STATED_TEMPERATURE.sub("", rest)
    elif not match and (value := parse_number(rest)) is not None:
        temperature, rest = (value, None), ""
    rest = re.sub(r"\b(?:in|at|abs|absolute)\b|\(-\)|\[-\]|[_()\[\]@/,:]", " ", rest)
    if strange := strange or " ".join(rest.split()):
        units = f", with the unit {', '.join(quantity.units)}" if quantity.units else ""
        cause = f"{quoted(strange)} was not understood; head the column like {EXAMPLES[quantity]}"
        raise UnansweredError("columns", str(heading.error(cause + units, heading.text)))
    side = re.search(r"(?:γ|gamma|∞|inf[a-z]*)[ _]?([12])", name)
    return Meaning(unit, sign, logarithm, int(side[1]) if side else None, temperature)  # type: ignore[arg-type]
