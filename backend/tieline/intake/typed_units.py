"""A unit typed after a number, as in "298.15 K". The field's label says which unit it holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from tieline.errors import InputError
from tieline.intake.grid import quoted
from tieline.intake.quantities import DENSITY, PRESSURE
from tieline.intake.typed_numbers import LONGEST_TYPED, AmbiguousNumberError, meanings, same_signs
from tieline.intake.units import plain_signs


@dataclass(frozen=True)
class _Unit:
    """A value in it is `size` * value + `zero` of the first unit of its family."""

    name: str
    spelling: str
    size: float = 1.0
    zero: float = 0.0


def _per_mole(name: str, size: float = 1.0) -> _Unit:
    return _Unit(f"{name}/mol", rf"{name}(?: ?/ ?mol| per mol|[ ·.*]?mol\^?-1)", size)


_DEGREES = r"(?:(?:[°ºo˚]|deg(?:rees?|\.)?) ?)?"
_FRACTION, _PERCENT = _Unit("fractions", "fractions?"), _Unit("%", "%|per ?cent", 0.01)
_FAMILIES = (
    (
        _Unit("K", f"{_DEGREES}k(?:elvins?)?"),
        _Unit("°C", f"{_DEGREES}c(?:elsius)?|℃", 1.0, 273.15),
        _Unit("°F", f"{_DEGREES}f(?:ahrenheit)?|℉", 5 / 9, 459.67 * 5 / 9),
    ),
    *(
        tuple(_Unit(name, *rest) for name, rest in quantity.units.items())
        for quantity in (PRESSURE, DENSITY)
    ),
    (_per_mole("g"), _per_mole("kg", 1e3), _Unit("kg/kmol", "kg ?/ ?kmol")),
    (_per_mole("J"), _per_mole("kJ", 1e3), _per_mole("cal", 4.184), _per_mole("kcal", 4184.0)),
    (_per_mole("cm3"), _per_mole("mL"), _per_mole("L", 1e3), _per_mole("m3", 1e6)),
    (_Unit("mol", "mol(?:es?)?"), _Unit("mmol", "mmol", 1e-3), _Unit("kmol", "kmol", 1e3)),
    (_Unit("g", "g(?:rams?)?"), _Unit("mg", "mg", 1e-3), _Unit("kg", "kg", 1e3)),
    (_FRACTION, _PERCENT),
)
_FIELD_UNIT = re.compile(r"(?: / |, in |, | in |\()\(?([^\s,()]+)\)?(?=$|,| from$| to$)")
# K also measures differences and parameters such as b12, to which no 273.15 is added.
_NO_TEMPERATURE = re.compile(r"Δ|\bu ?\(|(?i:uncertain|step|diff)|^(?!.*\bT[cb]?\b).*\b[^\W\d]\d")
_WITH_UNIT = re.compile(r"(.*?[0-9⁰¹²³⁴-⁹]\.?) ?((?![eEx][-+ ]?[0-9])(?:[^\W\d⁰¹²³⁴-⁹]|[°˚℃℉%]).*)")
_BETWEEN = re.compile(r"( ?[;\t\n] ?|,(?![0-9]) ?| to )")


def without_units(text: str, label: str, *, is_list: bool = False) -> str:
    """Each number in the unit of the field. What has no known unit is left to be refused."""
    parts = _BETWEEN.split(same_signs(text).strip()) if is_list else [same_signs(text).strip()]
    # In "20 to 30 °C" and "20, 30 °C" the unit may be that of both.
    is_mixed = any(meanings(part) for part in parts[::2])
    for place in range(0, len(parts), 2):
        try:
            parts[place] = _in_field_unit(parts[place], label, may_convert=not is_mixed)
        except AmbiguousNumberError as error:
            before, after = "".join(parts[:place]), "".join(parts[place + 1 :])
            choices = {words: before + one + after for words, one in error.choices.items()}
            raise AmbiguousNumberError(str(error), error.typed, choices) from None
    return "".join(parts)


def _in_field_unit(text: str, label: str, may_convert: bool) -> str:
    typed = _WITH_UNIT.fullmatch(text) if len(text) <= LONGEST_TYPED else None
    if not typed or meanings(text) or not (values := meanings(typed[1])):
        return text
    number, written = typed[1], typed[2].strip()
    named = [match[1] for match in _FIELD_UNIT.finditer(label)]
    if any(plain_signs(written) == plain_signs(name) for name in named):
        return number
    if not (found := next(_units_spelled(written), None)):
        return text
    given, family = found
    own = [unit for name in named for unit, _ in _units_spelled(name)]
    own += [_FRACTION] if re.search(r"[Ff]raction", label) else []
    if not (held := next((unit for unit in own if unit in family), None)):
        advice = f"is in {own[0].name}" if own else "takes a number without a unit"
        raise InputError(f"{quoted(text)} cannot be used: this field {advice}")
    if held == given:
        return number
    if not may_convert:
        raise InputError(f"give every value in {held.name}, or each with its unit")
    if held.zero != given.zero and _NO_TEMPERATURE.search(label):
        raise InputError(f"{quoted(text)} cannot be used: this field is in {held.name}")
    converted = {
        f"{value} {given.name}": (given.size * float(value) + given.zero - held.zero) / held.size
        for value in values
    }
    choices = {words: f"{round(value, 12):.12g}" for words, value in converted.items()}
    if len(choices) > 1:
        raise AmbiguousNumberError(f"{quoted(text)} could be {' or '.join(choices)}", text, choices)
    return next(iter(choices.values()))


def _units_spelled(text: str) -> Iterator[tuple[_Unit, tuple[_Unit, ...]]]:
    for family in _FAMILIES:
        for unit in family:
            if re.fullmatch(unit.spelling, plain_signs(text), re.IGNORECASE):
                yield unit, family
