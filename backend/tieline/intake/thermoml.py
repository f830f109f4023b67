"""A ThermoML record to one table in the clean form for each system with tie lines."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from tieline.errors import InputError
from tieline.intake.findings import NoTieLinesError
from tieline.intake.grid import Grid, make_row, quoted
from tieline.intake.layout import PHASES
from tieline.intake.numerals import parse_number
from tieline.intake.xml_safety import count_elements

MAX_ELEMENTS = 500_000
MAX_COMPONENTS = 20
BASES = {"Mole fraction": "mole", "Mass fraction": "mass"}
TEMPERATURES = ("Temperature, K", "Liquid-liquid equilibrium temperature, K")
# Data sets of one experiment give atmospheric pressure as 100, 101 or 101.325 kPa.
AMBIENT_KPA = (90.0, 110.0)
# A quantity is its name, its phase and its compound.
Quantity = tuple[str, str, str]
TEMPERATURE, PRESSURE = ("T", "", ""), ("p", "", "")


@dataclass
class Dataset:
    label: str
    grid: Grid
    notes: list[str]


@dataclass
class _Point:
    values: dict[Quantity, float]
    # The variables and constraints, on which points of different data sets are joined.
    conditions: frozenset[tuple[Quantity, float]]
    datasets: list[str]


@dataclass
class _Group:
    """The points of one set of compounds on one basis."""

    compounds: list[str]
    basis: str
    points: list[_Point] = field(default_factory=list)

    def liquids(self, point: _Point) -> list[list[float]]:
        """The liquids of which at most one fraction is missing, in the order of their labels."""
        liquids = []
        for phase in sorted({phase for name, phase, _ in point.values if name == self.basis}):
            given = [point.values.get((self.basis, phase, key)) for key in self.compounds]
            if given.count(None) <= 1:
                rest = max(round(1 - sum(x for x in given if x is not None), 14), 0.0)
                liquids.append([rest if x is None else x for x in given])
        return liquids


def read_systems(text: str) -> list[Dataset]:
    text = text.lstrip()
    count_elements(text, MAX_ELEMENTS)
    try:
        root = fromstring(text, forbid_dtd=True)
    except (ParseError, ValueError) as error:
        raise InputError(f"the XML is damaged: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise InputError(f"this is XML but not ThermoML: it begins with {quoted(root.tag)}")
    compounds = {_compound(element): element for element in root.findall("Compound")}
    groups: dict[tuple[frozenset[str], str], _Group] = {}
    notes = []
    for position, dataset in enumerate(root.findall("PureOrMixtureData"), 1):
        number = _text(dataset, "nPureOrMixtureDataNumber") or str(position)
        liquids = [p for p in dataset.findall("PhaseID") if _is_liquid(_text(p, "ePhase"))]
        keys = list(dict.fromkeys(map(_compound, dataset.findall("Component"))))
        if len(liquids) > 2:
            notes.append(f"ThermoML data set {number} has three liquids and was left out.")
        elif len(liquids) == 2 and 1 < len(keys) <= MAX_COMPONENTS:
            if not set(keys) <= set(compounds):
                raise InputError(f"data set {number}: a component is not among the compounds")
            points = _points(dataset, number)
            bases = {name for point in points for name, _, _ in point.values if name in BASES}
            if len(bases) != 1:
                notes.append(f"ThermoML data set {number} was left out: it has no single basis.")
                continue
            basis = bases.pop()
            groups.setdefault((frozenset(keys), basis), _Group(keys, basis)).points += points
    systems = [s for group in groups.values() if (s := _system(group, compounds, root, notes))]
    if not systems:
        raise NoTieLinesError(
            "there are no tie lines: no data set gives the mole or mass fractions of two "
            "coexisting liquids. Cloud points of a binodal curve alone cannot be fitted. "
            + " ".join(notes[:5])
        )
    return systems


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _compound(element: Element) -> str:
    paths = (".//nOrgNum", ".//nCompIndex", ".//nCASRNum")
    return next(filter(None, (_text(element, path) for path in paths)), "")


def _is_liquid(phase: str) -> bool:
    return phase.startswith(("Liquid", "Solution")) and "crystal" not in phase


def _quantity(element: Element) -> Quantity | None:
    paths = (".//ePropName", ".//VariableType/*", ".//ConstraintType/*")
    name = next(filter(None, (_text(element, path) for path in paths)), "")
    paths = (".//ePropPhase", ".//eVarPhase", ".//eConstraintPhase")
    phase = next(filter(None, (_text(element, path) for path in paths)), "")
    if not (_text(element, "ePresentation") or "Direct").startswith("Direct"):
        return None
    if name in TEMPERATURES:
        return TEMPERATURE
    if name == "Pressure, kPa":
        return PRESSURE
    owner = next((e for e in element if e.tag.endswith(("MethodID", "VariableID", "intID"))), None)
    compound = "" if owner is None else _compound(owner)
    # Any other condition still tells points apart.
    return (name if _is_liquid(phase) else f"other {name}"), phase, compound


def _number(element: Element, path: str, dataset: str) -> float:
    text = _text(element, path)
    if not text and element.find(".//nPropUpperLimitValue") is not None:
        return 0.0
    if (value := parse_number(text)) is None:
        raise InputError(f"data set {dataset}, {path}: {quoted(text)} is not a number")
    return value


def _points(dataset: Element, number: str) -> list[_Point]:
    variables = {_text(e, "nVarNumber"): _quantity(e) for e in dataset.findall("Variable")}
    properties = {_text(e, "nPropNumber"): _quantity(e) for e in dataset.findall("Property")}
    constraints = {
        quantity: _number(element, "nConstraintValue", number)
        for element in dataset.findall("Constraint")[: 2 * MAX_COMPONENTS]
        if (quantity := _quantity(element))
    }
    points = []
    for row in dataset.findall("NumValues"):
        conditions, measured = dict(constraints), {}
        for element in row.findall("VariableValue"):
            if quantity := variables.get(_text(element, "nVarNumber")):
                conditions[quantity] = _number(element, "nVarValue", number)
        for element in row.findall("PropertyValue"):
            if quantity := properties.get(_text(element, "nPropNumber")):
                measured[quantity] = _number(element, "nPropValue", number)
        if AMBIENT_KPA[0] <= conditions.get(PRESSURE, 0) <= AMBIENT_KPA[1]:
            del conditions[PRESSURE]
        points.append(_Point(conditions | measured, frozenset(conditions.items()), [number]))
    return points


def _joined(group: _Group) -> list[_Point]:
    """Partial points that share their conditions, and do not contradict, are one tie line."""
    whole, parts = [], defaultdict(list)
    for point in group.points:
        if len(group.liquids(point)) == 2:
            whole.append(point)
        else:
            parts[point.conditions].append(point)
    for conditions, points in parts.items():
        values = {key: value for point in points for key, value in point.values.items()}
        joined = _Point(values, conditions, [point.datasets[0] for point in points])
        is_unique = max(Counter(joined.datasets).values()) == 1
        agrees = all(values[key] == x for point in points for key, x in point.values.items())
        # With three components, temperature alone does not tell which liquids coexist.
        fixed = sum(name == group.basis for (name, _, _), _ in conditions)
        is_determined = TEMPERATURE in dict(conditions) and fixed >= len(group.compounds) - 2
        if is_unique and agrees and is_determined and len(group.liquids(joined)) == 2:
            whole.append(joined)
        else:
            whole += points
    return whole


def _system(
    group: _Group, compounds: dict[str, Element], root: Element, notes: list[str]
) -> Dataset | None:
    points = [(p, group.liquids(p)) for p in _joined(group) if TEMPERATURE in p.values]
    lines = [(point, liquids) for point, liquids in points if len(liquids) == 2]
    if not lines:
        return None
    clouds = [(point, liquids) for point, liquids in points if len(liquids) == 1]
    members = [compounds[key] for key in group.compounds]
    names = [
        (_text(e, "sCommonName") or _text(e, "sIUPACName") or f"compound {key}")[:200]
        for key, e in zip(group.compounds, members, strict=True)
    ]
    source = [_text(root, f"Citation/{tag}") for tag in ("sAuthor", "yrPubYr", "sDOI")]
    table = [[f"# source: {', '.join(filter(None, source))}"], [f"# basis: {BASES[group.basis]}"]]
    own = ["A fraction that the record omits was found by difference."]
    if BASES[group.basis] == "mass":
        table.append(["# molar_mass: " + "; ".join(map(_molar_mass, members))])
        own.append("Molar masses come from the formulas in the record.")
    table.append(["T/K", *(f"{name} ({phase})" for phase in PHASES for name in names)])
    for point, liquids in lines + clouds:
        table.append([repr(x) for row in ([point.values[TEMPERATURE]], *liquids) for x in row])
    if incomplete := sum(not liquids for _, liquids in points):
        own.append(f"{incomplete} points give no liquid completely and were left out.")
    used = ", ".join(dict.fromkeys(number for point, _ in lines for number in point.datasets))
    own.append(f"The tie lines are from ThermoML data set(s) {used}.")
    grid = [row for k, texts in enumerate(table, 1) if (row := make_row(k, texts))]
    return Dataset(f"{' + '.join(names)} (tie lines: {len(lines)})", grid, own + notes)


def _molar_mass(compound: Element) -> str:
    from chemicals.elements import molecular_weight, nested_formula_parser

    formula = _text(compound, "sFormulaMolec")
    try:
        mass = molecular_weight(nested_formula_parser(formula[:200])) if formula.isalnum() else 0
    except (ValueError, IndexError, KeyError):
        return "?"
    return f"{mass:.5f}" if mass else "?"
