"""Fills in the constants that the chosen model needs, and says where each came from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.gases import spelled_out
from tieline.intake.lookup.suggestions import suggest
from tieline.intake.lookup.volatility import srk_constants, vapour_curve
from tieline.intake.typed_numbers import meanings
from tieline.web.equilibrium.sheet import Sheet

LONGEST_NAME = 200


@dataclass(frozen=True)
class Lookup:
    """`texts` are by field, less the component. Without any, `origin` says why."""

    origin: str
    texts: dict[str, str]


@dataclass(frozen=True)
class Remark:
    text: str
    needs_attention: bool = False


def _texts(values: dict[str, float]) -> dict[str, str]:
    return {key: f"{value:.10g}" for key, value in values.items()}


def _srk(name: str) -> Lookup:
    found = srk_constants(name)
    return Lookup(f"{found.compound}, from {found.source}", _texts(found.values))


def _sizes(name: str) -> Lookup:
    found = suggest(name)
    if found.r is None or found.q is None:
        raise UnknownCompoundError(
            f"no UNIFAC groups are known for {found.match}"
            if found.match
            else found.remark.removeprefix("Not identified: ").removesuffix(".")
        )
    origin = f"{found.match}, from UNIFAC groups. {found.remark}".rstrip(". ")
    return Lookup(origin, _texts({"r": found.r, "q": found.q}))


def _pressure(name: str) -> Lookup:
    found = vapour_curve(name)
    values = found.coefficients | {"from": found.valid[0], "to": found.valid[1]}
    texts = _texts({f"psat.{found.form}.{key}": value for key, value in values.items()})
    return Lookup(f"{found.compound}, from {found.source}", texts | {"psat.form": found.form})


# By the first constant that each holds.
_TABLES: dict[str, Callable[[str], Lookup]] = {"Tc": _srk, "r": _sizes, "psat": _pressure}


@lru_cache(maxsize=512)
def _look_up(table: str, name: str) -> Lookup:
    try:
        return _TABLES[table](spelled_out(name))
    except UnknownCompoundError as error:
        return Lookup(str(error), {})


def fill_constants(sheet: Sheet) -> dict[tuple[str, str], Remark]:
    """Returns a remark for each table in use and each component that has a name."""
    tables = [table for table in _TABLES if table in sheet.model.constants]
    remarks = {}
    for table in [*tables, "psat"] if sheet.has_vapour else tables:
        for component in sheet.components:
            name = sheet.text(f"name.{component}")[:LONGEST_NAME]
            _follow_name(sheet, table, component, name)
            if name:
                remarks[table, component] = _remark(sheet, table, component, name)
    return remarks


def _follow_name(sheet: Sheet, table: str, component: str, name: str) -> None:
    """What was looked up for an earlier name goes. What the user typed stays."""
    marker = f"looked_up.{table}.{component}"
    earlier = sheet.text(marker)[:LONGEST_NAME]
    if earlier == name:
        return
    sheet.texts[marker] = name
    old = _look_up(table, earlier).texts if earlier else {}
    for key in old.keys() - _changed(sheet, component, old) - {"psat.form"}:
        sheet.texts[f"{key}.{component}"] = ""
    # The coefficients of one equation never come from two sources.
    chosen = f"psat.{sheet.pressure_form(component)}."
    if table == "psat" and any(
        key.startswith(chosen) and key.endswith(f".{component}") and sheet.text(key)
        for key in sheet.texts
    ):
        return
    for key, text in (_look_up(table, name).texts if name else {}).items():
        if key == "psat.form" or table == "psat" or not sheet.text(f"{key}.{component}"):
            sheet.texts[f"{key}.{component}"] = text


def _changed(sheet: Sheet, component: str, texts: dict[str, str]) -> set[str]:
    def meaning(text: str) -> list[float] | str:
        return [float(each) for each in meanings(text)] or text

    return {
        k for k, text in texts.items() if meaning(sheet.text(f"{k}.{component}")) != meaning(text)
    }


def _remark(sheet: Sheet, table: str, component: str, name: str) -> Remark:
    found = _look_up(table, name)
    if not found.texts:
        return Remark(f"Not looked up: {found.origin}. Give your own values.", True)
    if changed := _changed(sheet, component, found.texts):
        if table == "psat":
            return Remark(f"Your own values, not those of {found.origin}.", True)
        labels = sheet.model.constants
        tabulated = ", ".join(f"{labels[k]} = {v}" for k, v in found.texts.items() if k in changed)
        return Remark(f"Your own values. Tabulated is {tabulated} for {found.origin}.", True)
    if table == "Tc" and len(found.texts) < len(sheet.model.constants):
        return Remark(f"Looked up in part: {found.origin}. Give the rest yourself.", True)
    return Remark(f"Looked up: {found.origin}.")
