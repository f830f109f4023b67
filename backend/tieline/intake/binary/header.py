"""The header of a table of vapour-liquid data, γ∞ or excess enthalpies, as typed columns."""

import re
from dataclasses import replace

from tieline.intake.answers import ColumnRole
from tieline.intake.binary.quantities import BUBBLE_PRESSURE, ENTHALPY, GAMMA, meaning
from tieline.intake.captions import caption, stated_pressure, stated_temperature
from tieline.intake.findings import UnansweredError
from tieline.intake.grid import Grid, Row
from tieline.intake.header import sort_columns, with_fractions
from tieline.intake.headings import Fraction, unmarked
from tieline.intake.layout import Layout
from tieline.intake.numerals import parse_measured
from tieline.intake.one_liquid import AT_TEMPERATURE
from tieline.intake.quantities import Quantity
from tieline.intake.units import Unit, split_unit
from tieline.intake.vocabulary import (
    LIKE_TEMPERATURE,
    SYMBOL_START,
    TEMPERATURE,
    UNCERTAINTY,
    is_other_quantity,
)

LONGEST_HEADING = 230
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
PHASE = re.compile(
    rf"{_START}(?:in (?:the )?)?(?:(?P<vapour>vapou?r|vap\.?|gas)|liquid|liq\.?)"
    rf"(?:[ _]phase)?{_END}",
    re.IGNORECASE,
)
CLEAN = re.compile(r"(.+) \((liquid|vapour)\)")
ROLES = re.compile(r"(?:(?P<solute>solutes?)|solvents?)(?: ?\(\w\)| name)?", re.IGNORECASE)
BOILING = re.compile(
    r"(?:t_?b(?:p|oil|ub)?|b\.?p\.?|(?:boiling|bubble)[ _-](?:point|temp\w*\.?))(?: ?[(\[/°].*)?",
    re.IGNORECASE,
)
# Worked out from the measured columns.
DERIVED = re.compile(
    r"(?:(?:ln|log|lg)[ _(]*)?(?:γ|gamma|[φϕΦ]|phi|α|alpha)|[gG]\^?_?m?\^?E|[pP][ _^]?\d?[ _^]?"
    r"(?:s|sat|°)(?![a-z])|[Δδ]|d[yPT]\d?$|relative volatility"
)
TWO_LIQUIDS = re.compile(r"(?i)tie[ -]?line|\bLLE\b|liquid ?[-–−+] ?liquid|cloud|binodal|solubilit")
NAMING_EXAMPLE = "“ethanol (1) + water (2)”"


def speaks_of(grid: Grid, quantity: Quantity) -> bool:
    """Whether a header has the columns of this kind, or a title says what its columns are."""
    prose = ""
    for k, row in enumerate(grid):
        if not is_header(row, quantity):
            if not row.number_count and len(prose) < 5000 and not row.text.startswith("# source"):
                prose += f"{caption(row)}\n"
            continue
        texts, is_titled = [cell.text for cell in row.filled], bool(quantity.word.search(prose))
        if quantity is not BUBBLE_PRESSURE:
            is_named = any(quantity.follows(text) is not None for text in texts)
            if is_named or (is_titled and _by_temperature(texts)):
                return True
        elif _is_of_bubble_points(row, grid[k + 1 : k + 40], prose, is_titled):
            return True
    return False


def _is_of_bubble_points(header: Row, below: list[Row], prose: str, is_titled: bool) -> bool:
    """People also write x and y for two liquids, and give a pressure beside cloud points."""
    parts = [part for cell in header.filled if (part := _composition(cell.text))]
    pressures = [c.column for c in header.filled if BUBBLE_PRESSURE.follows(c.text) is not None]
    has_vapour = any(is_vapour for is_vapour, _ in parts)
    if has_vapour and any(PHASE.search(cell.text) for cell in header.filled):
        return True
    if pressures and any(CLEAN.fullmatch(cell.text) for cell in header.filled):
        return True
    if not parts or TWO_LIQUIDS.search(prose) or sum(not y for y, _ in parts) > 2:
        return False
    if has_vapour:
        return is_titled or bool(pressures or stated_pressure(prose)) or len(parts) == 2
    levels = {parse_measured(row.cell(column).text) for row in below for column in pressures}
    return is_titled or len(levels - {None}) > 2


def is_header(row: Row, quantity: Quantity) -> bool:
    texts = [cell.text for cell in row.filled]
    if len(texts) < 2 or row.number_count == len(texts) or row.is_comment:
        return False
    if max(map(len, texts)) > LONGEST_HEADING:
        return False
    if row.number_count:
        is_led = ROLES.fullmatch(texts[0]) or SYMBOL_START.match(texts[0])
        return bool(is_led) and all(map(AT_TEMPERATURE.fullmatch, texts[1:]))
    short = [text for text in texts if "=" not in text and " + " not in text]
    is_typed = [
        quantity.follows(text) is not None
        or bool(TEMPERATURE.fullmatch(text) or ROLES.fullmatch(text))
        or (_composition(text) is not None and len(text.split()) < 7)
        for text in short
    ]
    return sum(is_typed) > (len(short) < len(texts) and not _by_temperature(texts))


def is_lone_gamma(row: Row, quantity: Quantity) -> bool:
    """A γ∞ may be the only number beside its solute's name."""
    is_last = len(row.filled) > 1 and parse_measured(row.filled[-1].text) is not None
    return quantity is GAMMA and is_last and not stated_temperature(caption(row))


def _by_temperature(texts: list[str]) -> bool:
    return all(map(AT_TEMPERATURE.fullmatch, texts[1:]))


def _composition(text: str) -> tuple[bool, str] | None:
    """Whether it is of the vapour, and the heading without its phase. None for other headings."""
    if not CLEAN.fullmatch(text) and (is_other_quantity(text) or DERIVED.match(text)):
        return None
    phase, (rest, unit) = PHASE.search(text), split_unit(text)
    symbol = SYMBOL_START.match(rest) or re.match(r"[xy][₁₂]|[YX][\d_ (]|Y$", rest)
    if phase:
        is_vapour = bool(phase["vapour"])
        rest = PHASE.sub(" ", text)
    elif symbol or unit.basis:
        is_vapour, rest = bool(symbol and symbol[0].lower().lstrip("10 ")[0] == "y"), text
    else:
        return None
    return is_vapour, re.sub(r"(?<![^\W\d_])[yY](?=[\d₁₂_ (\[/%A-Z]|$)", "x", rest.strip(), count=1)


def read_header(above: list[Row], rows: list[Row], quantity: Quantity) -> Layout | None:
    """One row of headings, or two that complete each other."""
    headers = [k for k, row in enumerate(above) if is_header(row, quantity)]
    if not headers:
        return None
    first = headers[-1] - (headers[-1] - 1 in headers)
    header = [
        above[first],
        *(r for r in above[first + 1 : first + 2] if _is_subheading(r, quantity)),
    ]
    layout, texts = sort_columns(header, len(header), rows, quantity)
    for column, heading in layout.headings.items():
        if role := _role(layout, column, quantity):
            layout.roles[column] = role
            texts.pop(column, None)
        elif CLEAN.fullmatch(heading.text) or (_composition(heading.text) and column in texts):
            layout.roles[column], texts[column] = ColumnRole(kind="ignore"), heading.text
    if quantity is not GAMMA:
        _add_fractions(layout, texts, quantity)
    return layout


def _is_subheading(row: Row, quantity: Quantity) -> bool:
    is_units = all(quantity.split_unit(cell.text)[1] for cell in row.filled) and not re.search(
        r"\d\d", row.text
    )
    return (
        is_units
        or is_header(row, quantity)
        or (len(row.filled) > 1 and "=" not in row.text and " + " not in row.text)
    )


def _role(layout: Layout, column: int, quantity: Quantity) -> ColumnRole | None:
    text = layout.heading(column)
    if CLEAN.fullmatch(text):
        return None
    if UNCERTAINTY.search(text) and not quantity.heading.fullmatch(text):
        layout.explained.add(column)
        return ColumnRole(kind="uncertainty")
    if AT_TEMPERATURE.fullmatch(text) or quantity.follows(text) is not None:
        if temperature := meaning(layout.headings[column], quantity).temperature:
            layout.temperatures[column] = temperature
        return ColumnRole(kind=quantity.name)
    if quantity is GAMMA and (match := ROLES.fullmatch(text)):
        return ColumnRole(kind="name", component=0 if match["solute"] else 1)
    if BOILING.fullmatch(text) and not layout.columns("temperature"):
        return ColumnRole(kind="temperature")
    is_other = quantity is not ENTHALPY and ENTHALPY.heading.fullmatch(text)
    if (
        DERIVED.match(text) and len(text) < 30 and not re.search(r"[a-z]{6}-|-[a-z]{3}", text)
    ) or is_other:
        layout.explained.add(column)
        return ColumnRole(kind="ignore")
    return None


def _add_fractions(layout: Layout, texts: dict[int, str], quantity: Quantity) -> None:
    texts = {c: t for c, t in texts.items() if CLEAN.fullmatch(t) or not LIKE_TEMPERATURE.search(t)}
    parts = {column: part for column, text in texts.items() if (part := _composition(text))}
    parts = parts or {column: (False, text) for column, text in texts.items()}
    headings = [cell.text for cell in layout.headings.values()]
    layout.is_clean = headings[0] == "T/K" and len(parts) > 1
    if quantity is ENTHALPY:
        layout.is_clean &= headings[3:4] == ["hE/(J/mol)"] and not any(
            map(_composition, headings[:3])
        )
    else:
        layout.is_clean &= all(CLEAN.fullmatch(texts[column]) for column in parts)
    found = {column: _fraction(text, layout.is_clean) for column, (_, text) in parts.items()}
    if any(f.basis == "mole" for f in found.values()):
        # The same compositions are often given by mass as well.
        twice = {column for column, f in found.items() if f.basis == "mass"}
        if {parts[c][0] for c in twice} <= {parts[c][0] for c in found if c not in twice}:
            layout.explained |= twice
            found = {column: f for column, f in found.items() if column not in twice}
    liquid = {column: f for column, f in found.items() if not parts[column][0]}
    if not liquid:
        return
    with_fractions(layout, {}, liquid)
    for column, f in found.items():
        if column not in liquid:
            index = _place(layout, column, f)
            layout.roles[column] = ColumnRole(kind="fraction", phase="vapour", component=index)
            layout.found[column] = f


def _fraction(text: str, is_clean: bool) -> Fraction:
    """The product's own header has its names to the letter."""
    name = text.removesuffix("( )").strip()
    unit = split_unit(name)[1]
    if is_clean and unit == Unit() and not SYMBOL_START.match(name):
        return Fraction("", "", None, name, unit)
    return replace(unmarked({0: text}).get(0, Fraction("", "", 1, "", unit)), phase="")


def _place(layout: Layout, column: int, vapour: Fraction) -> int:
    """Of the component that a column of the vapour is for."""
    names = [name.casefold() for name in layout.names]
    if vapour.name and vapour.name.casefold() in names:
        return names.index(vapour.name.casefold())
    if (
        not vapour.name
        and not is_numbered(layout.heading(column))
        and len(layout.fractions(None)) == 1
    ):
        return next(iter(layout.fractions(None)))
    if vapour.number and layout.is_numbered and not vapour.name:
        return vapour.number - 1
    cause = "it is not clear whose fraction this is; head it as the liquid's is, such as x1 and y1"
    raise UnansweredError(
        "columns", str(layout.headings[column].error(cause, layout.heading(column)))
    )


def is_numbered(heading: str) -> bool:
    return bool(re.search(r"[12₁₂]", split_unit(heading)[0]))


def require_columns(layout: Layout, place: Row, quantity: Quantity) -> None:
    """A pressure may stand in a title instead, and a γ∞ needs no composition."""
    columns = layout.columns(quantity.name)
    if not columns and quantity is not BUBBLE_PRESSURE:
        raise place.error(f"no column holds {quantity.plural}")
    if quantity is not GAMMA and not layout.fractions(None):
        raise place.error("no column holds the liquid's composition; head one like “x ethanol”")
    places = [layout.roles[column].component or 0 for column in layout.columns("fraction")]
    if max(places, default=0) > 1:
        raise place.error(f"there are more than two components; {quantity.plural} must be of two")
    roles = [layout.roles[column] for column in layout.columns("fraction")]
    if len(set(roles)) < len(roles):
        raise place.error("two columns hold the same fraction; keep one")
    seen = set()
    for column in columns:
        heading = layout.headings.get(column)
        side = heading and quantity is GAMMA and meaning(heading, quantity).solute
        if (key := (layout.temperatures.get(column), side)) in seen:
            cause = f"this is a second column of {quantity.plural}; keep one"
            raise place.cell(column).error(cause, layout.heading(column))
        seen.add(key)
