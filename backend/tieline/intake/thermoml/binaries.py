"""An article's vapour-liquid data, γ∞ and excess enthalpies on two components."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

from tieline.binary_data import BinaryData, BinaryKind
from tieline.errors import InputError
from tieline.intake.thermoml.compositions import composition
from tieline.intake.thermoml.record import Article, RecordedSet, Value
from tieline.measurements import Component
from tieline.wording import counted, listed

# ThermoML's names, with our symbol and the factor to our unit.
QUANTITIES = {
    "Temperature, K": ("T", 1),
    "Boiling temperature at pressure P, K": ("T", 1),
    "Pressure, kPa": ("P", 1),
    "Vapor or sublimation pressure, kPa": ("P", 1),
    "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol": ("hE", 1000),
}
VALUES: dict[BinaryKind, str] = {"vle": "P", "gamma-infinity": "gamma", "excess-enthalpy": "hE"}
_OF_A_VAPOUR = ("Boiling temperature", "Vapor or sublimation", "Mole fraction", "Mass fraction")


@dataclass
class _BinaryPoint:
    """`values` are by symbol, with x and y of the pair's first compound."""

    values: dict[str, Value]
    sources: list[RecordedSet]


def binary_sets(
    article: Article, damaged: Callable[[InputError], None] = lambda _: None
) -> list[BinaryData]:
    """One for each table of the article. A damaged one is passed over, as it spoils no other."""
    groups: dict[tuple[frozenset[str], BinaryKind], list[RecordedSet]] = defaultdict(list)
    for block in article.data_sets:
        if len(block.components) == 2 and set(block.components) <= set(article.compounds):
            for kind in _kinds(block):
                groups[frozenset(block.components), kind].append(block)
    found = []
    for (_, kind), blocks in groups.items():
        pair, tables = blocks[0].components, []
        for block in blocks:
            try:
                tables.append(list(_points(article, block, pair)))
            except InputError as error:
                damaged(error)
        if kind == "vle":
            tables = _joined(tables)
        elif kind == "gamma-infinity":
            tables = [[point for table in tables for point in table]]
        for points in tables:
            with suppress(ValueError):
                found.append(_data(article, kind, pair, points))
    return found


def _kinds(block: RecordedSet) -> Iterator[BinaryKind]:
    phases, names = sorted(block.phases), [quantity.name for quantity in block.properties]
    if phases not in (["Liquid"], ["Gas", "Liquid"]):
        return
    if "Gas" in phases and any(name.startswith(_OF_A_VAPOUR) for name in names):
        yield "vle"
    if "Activity coefficient" in names:
        yield "gamma-infinity"
    if any(QUANTITIES.get(name, ("",))[0] == "hE" for name in names):
        yield "excess-enthalpy"


def _points(article: Article, block: RecordedSet, pair: list[str]) -> Iterator[_BinaryPoint]:
    masses = [article.compounds[key].molar_mass for key in pair]
    for point in block.points:
        given = {
            q: x for q, x in (point.conditions | point.measured).items() if not x.is_upper_limit
        }
        values = {}
        for symbol, phase in (("x", "Liquid"), ("y", "Gas")):
            if found := composition(given, phase, pair, masses, "mole"):
                values[symbol] = Value(found.fractions[0])
        for quantity, (number, uncertainty, _) in given.items():
            if quantity.name in QUANTITIES:
                symbol, size = QUANTITIES[quantity.name]
                scaled = round(number * size, 9), uncertainty and round(uncertainty * size, 9)
                values[symbol] = Value(*scaled)
            elif quantity.name == "Activity coefficient" and quantity.compound in pair:
                # Only the absent compound's is a γ∞.
                x = values.get("x")
                if x and x.number == pair.index(quantity.compound):
                    values["gamma"] = Value(number, uncertainty)
        yield _BinaryPoint(values, [block])


def _joined(tables: list[list[_BinaryPoint]]) -> list[list[_BinaryPoint]]:
    """An article's table is often recorded as blocks that share two columns, such as T and x."""

    def keys(point: _BinaryPoint) -> Iterator[tuple[object, ...]]:
        return combinations(sorted((s, round(v.number, 10)) for s, v in point.values.items()), 2)

    if len(tables) < 2:
        return tables
    kept, known = [], defaultdict[tuple[object, ...], list[_BinaryPoint]](list)
    for table in sorted(tables, key=lambda table: not any(_is_whole(p, "P") for p in table)):
        own = []
        for point in table:
            partners = (other for key in keys(point) for other in known[key])
            if partner := next((other for other in partners if _completes(point, other)), None):
                partner.values = point.values | partner.values
                partner.sources += point.sources
            else:
                own.append(point)
        for point in own:
            for key in keys(point):
                known[key].append(point)
        kept.append(own)
    return kept


def _completes(point: _BinaryPoint, other: _BinaryPoint) -> bool:
    shared = point.values.keys() & other.values.keys()
    agrees = all(abs(point.values[s].number - other.values[s].number) < 1e-9 for s in shared)
    return agrees and len(shared) < len(point.values)


def _is_whole(point: _BinaryPoint, symbol: str) -> bool:
    return {"T", "x", symbol} <= point.values.keys()


def _data(
    article: Article, kind: BinaryKind, pair: list[str], points: list[_BinaryPoint]
) -> BinaryData:
    """Raises ValueError if the points make no data set."""
    whole = [point for point in points if _is_whole(point, VALUES[kind])]
    numbers = dict.fromkeys(source.number for point in whole for source in point.sources)
    if not whole:
        raise ValueError("no point is whole")
    notes = [f"The points are from ThermoML data set(s) {listed(list(numbers))}."]
    if lost := len(points) - len(whole):
        cause = "not at infinite dilution" if kind == "gamma-infinity" else "with a value missing"
        notes.append(f"Left out: {counted(lost, 'point')} {cause}.")
    pressures = [point.values["P"].number for point in whole if "P" in point.values]
    if kind != "vle" and max(pressures, default=0) > 1000:
        notes.append(f"They were measured at up to {max(pressures):,g} kPa, which a fit ignores.")
    columns = {s: [point.values.get(s) for point in whole] for s in ("T", "x", "y", VALUES[kind])}
    fields = {s: [value and value.number for value in column] for s, column in columns.items()}
    fields["values"] = fields.pop(VALUES[kind])
    fields["uncertainties"] = [value and value.uncertainty for value in columns[VALUES[kind]]]
    stated = {name: column for name, column in fields.items() if set(column) != {None}}
    compounds = [article.compounds[key] for key in pair]
    components = [Component(compound.name, compound.molar_mass) for compound in compounds]
    about = {"kind": kind, "components": components, "source": article.source, "notes": notes}
    return BinaryData.model_validate(about | stated)
