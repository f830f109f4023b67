"""An article to one table in the clean form for each system with tie lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from tieline.errors import InputError
from tieline.intake.findings import NoTieLinesError
from tieline.intake.grid import Grid, make_row, quoted
from tieline.intake.thermoml.compositions import BASES, MEASURES, Composition, composition
from tieline.intake.thermoml.record import (
    Article,
    RecordedCompound,
    RecordedQuantity,
    RecordedSet,
    Value,
)
from tieline.measurements import Basis, Component, Measurements, mole_uncertainties
from tieline.wording import counted, listed

MAX_COMPONENTS = 20
NOTES_LISTED = 5
# Data sets of one experiment give atmospheric pressure as 100, 101 or 101.325 kPa.
AMBIENT_KPA = (90.0, 110.0)
SAME_PRESSURE, SAME_FRACTION = 0.5, 1e-6
TEMPERATURE, PRESSURE = RecordedQuantity("Temperature, K"), RecordedQuantity("Pressure, kPa")
# These are the same in every phase.
OF_THE_WHOLE = {
    TEMPERATURE.name: TEMPERATURE,
    "Liquid-liquid equilibrium temperature, K": TEMPERATURE,
    PRESSURE.name: PRESSURE,
    "Vapor or sublimation pressure, kPa": PRESSURE,
}


@dataclass
class _Point:
    values: dict[RecordedQuantity, Value]
    # The variables and constraints, on which points of different data sets are joined.
    conditions: frozenset[tuple[RecordedQuantity, float]]
    sources: list[RecordedSet]
    liquids: dict[str, Composition] = field(default_factory=dict)
    # Whether only the phase rule for a vapour or a solid shows its liquids to coexist.
    is_inferred: bool = False

    @property
    def pressure(self) -> float | None:
        value = self.values.get(PRESSURE)
        return value.number if value and value.number > 0 else None


@dataclass
class RecordedSystem:
    """`lines` are the tie lines by their rows in the `grid`."""

    label: str
    grid: Grid
    notes: list[str]
    lines: dict[int, _Point]

    def completed(self, data: Measurements) -> Measurements:
        """What was read from the grid, with the record's pressures and uncertainties."""
        points = [self.lines.get(row) for row in data.source_rows]
        stated = np.full(data.compositions.shape, np.nan)
        masses = np.array([c.molar_mass if data.basis == "mass" else 1 for c in data.components])
        for k, point in enumerate(points):
            for p, liquid in enumerate(point.liquids.values() if point else ()):
                read, recorded = data.compositions[k, p] * masses, np.array(liquid.fractions)
                # They say nothing of a liquid that the user has edited or rearranged.
                if read.shape == recorded.shape and np.allclose(
                    read / read.sum() * recorded.sum(), recorded
                ):
                    stated[k, p] = np.array(liquid.uncertainties, dtype=float)
        if data.basis == "mass":
            stated = mole_uncertainties(data.compositions * masses, stated, masses)
        return data.with_stated([point and point.pressure for point in points], stated)


@dataclass
class _Group:
    """The points of one set of compounds on one basis."""

    compounds: dict[str, RecordedCompound]
    basis: Basis
    points: list[_Point] = field(default_factory=list)

    def with_liquids(self, point: _Point) -> _Point:
        """Those that the point gives completely, in the order of their labels."""
        masses = [compound.molar_mass for compound in self.compounds.values()]
        for phase in sorted(_liquids({quantity.phase for quantity in point.values})):
            if found := composition(point.values, phase, list(self.compounds), masses, self.basis):
                point.liquids[phase] = found
        return point


@dataclass
class RecordedLines:
    """One system's tie lines, and its plait and cloud points, as the record gives them."""

    compounds: list[RecordedCompound]
    basis: Basis
    lines: list[_Point]
    single_liquids: list[_Point]
    notes: list[str]

    def rows(self) -> list[list[float]]:
        """The temperature and the fractions of each: the tie lines come first."""
        return [
            [point.values[TEMPERATURE].number]
            + [x for liquid in [*point.liquids.values()][:count] for x in liquid.fractions]
            for points, count in ((self.lines, 2), (self.single_liquids, 1))
            for point in points
        ]


def tie_line_cells(
    components: Sequence[Component], basis: Basis, source: str, rows: Iterable[Sequence[float]]
) -> list[list[str]]:
    """Those of the clean file."""
    masses = (f"{c.molar_mass:.5f}" if c.molar_mass else "?" for c in components)
    return [
        [f"# source: {source}"],
        [f"# basis: {basis}"],
        [f"# molar_mass: {'; '.join(masses)}"],
        ["T/K", *(f"{c.name} ({phase})" for phase in ("I", "II") for c in components)],
        *([*map(repr, row)] for row in rows),
    ]


def read_systems(article: Article) -> list[RecordedSystem]:
    return [_system(article, each) for each in recorded_lines(article)]


def _system(article: Article, recorded: RecordedLines) -> RecordedSystem:
    components = [Component(compound.name, compound.molar_mass) for compound in recorded.compounds]
    rows, lines = recorded.rows(), recorded.lines
    table = tie_line_cells(components, recorded.basis, article.source, rows)
    grid = [row for k, texts in enumerate(table, 1) if (row := make_row(k, texts))]
    label = f"{' + '.join(c.name for c in components)} (tie lines: {len(lines)})"
    by_row = dict(enumerate(lines, len(table) - len(rows) + 1))
    return RecordedSystem(label, grid, recorded.notes, by_row)


def recorded_lines(article: Article) -> list[RecordedLines]:
    """Raises NoTieLinesError, with the cause, if there are none."""
    groups: dict[tuple[frozenset[str], Basis | None], _Group] = {}
    notes = []
    for data_set in article.data_sets:
        keys, liquids = data_set.components, len(_liquids(data_set.phases))
        if liquids > 2:
            notes.append(f"ThermoML data set {data_set.number} has three liquids and was left out.")
        elif liquids == 2 and 1 < len(keys) <= MAX_COMPONENTS:
            if not set(keys) <= set(article.compounds):
                raise InputError(
                    f"data set {data_set.number}: a component is not among the compounds"
                )
            points = list(_points(data_set))
            names = {q.name for point in points for q in point.values if _is_liquid(q.phase)}
            bases = [basis for name, basis in BASES.items() if name in names]
            basis = bases[0] if len(bases) == 1 else None
            group = _Group({key: article.compounds[key] for key in keys}, basis or "mole")
            groups.setdefault((frozenset(keys), basis), group).points += points
    plain: list[RecordedLines] = []
    derived: list[RecordedLines] = []
    for (_, basis), group in groups.items():
        points = _joined(group)
        lines = [p for p in points if len(p.liquids) == 2 and TEMPERATURE in p.values]
        notes += _other_measures(points)
        if lines:
            is_plain = basis and any(not (p.is_inferred or _converted([p])) for p in lines)
            (plain if is_plain else derived).append(_lines(article, group, points, lines))
    # People's scripts choose by number, so the systems that take more reasoning come last.
    systems = plain + derived
    if not systems:
        raise NoTieLinesError(
            "there are no tie lines: no data set gives the whole compositions of two coexisting "
            "liquids. "
            + (
                " ".join(notes[:NOTES_LISTED])
                or "Cloud points of a binodal curve alone cannot be fitted."
            )
        )
    for system in systems:
        system.notes += notes[:NOTES_LISTED]
    return systems


def _liquids(phases: Iterable[str]) -> list[str]:
    return [*filter(_is_liquid, phases)]


@lru_cache(maxsize=256)
def _is_liquid(phase: str) -> bool:
    return phase.startswith(("Liquid", "Solution")) and "crystal" not in phase


def _other_phases(data_set: RecordedSet) -> list[str]:
    return [phase for phase in data_set.phases if phase.startswith(("Gas", "Crystal"))]


def _points(data_set: RecordedSet) -> Iterator[_Point]:
    for point in data_set.points:
        given, measured = ({OF_THE_WHOLE.get(q.name, q): x for q, x in p.items()} for p in point)
        conditions = frozenset(
            (quantity, value.number)
            for quantity, value in given.items()
            if quantity != PRESSURE or not _is_ambient(value.number)
        )
        yield _Point(given | measured, conditions, [data_set])


def _is_ambient(pressure: float) -> bool:
    return AMBIENT_KPA[0] <= pressure <= AMBIENT_KPA[1]


def _joined(group: _Group) -> list[_Point]:
    """Partial points that share their conditions, and do not contradict, are one tie line."""
    whole, parts = [], defaultdict(list)
    for point in map(group.with_liquids, group.points):
        if len(point.liquids) == 2:
            whole.append(point)
        else:
            # Of three liquids, each pair has tie lines of its own.
            parts[point.conditions, frozenset(_liquids(point.sources[0].phases))].append(point)
    for (conditions, _), points in parts.items():
        values = {key: value for point in points for key, value in point.values.items()}
        joined = group.with_liquids(_Point(values, conditions, [p.sources[0] for p in points]))
        is_unique = max(Counter(joined.sources).values()) == 1
        agrees = all(
            values[key].number == value.number
            for point in points
            for key, value in point.values.items()
            if key != PRESSURE or not _is_ambient(value.number)
        )
        # With three components, temperature alone does not tell which liquids coexist.
        fixed = sum(q.name in MEASURES and _is_liquid(q.phase) for q, _ in conditions)
        freedom = len(group.compounds) - 2 - fixed
        joined.is_inferred = freedom > 0
        is_determined = TEMPERATURE in dict(conditions) and freedom <= _phases_shared(points)
        if is_unique and agrees and is_determined and len(joined.liquids) == 2:
            whole.append(joined)
        else:
            whole += points
    return whole


def _phases_shared(points: list[_Point]) -> int:
    """A vapour or a solid takes a degree of freedom, at one pressure."""
    pressures = [point.pressure for point in points if point.pressure]
    if len(pressures) < len(points) or max(pressures) - min(pressures) > SAME_PRESSURE:
        return 0
    return len(set.intersection(*(set(_other_phases(point.sources[0])) for point in points)))


def _other_measures(points: list[_Point]) -> list[str]:
    """Why a data set gives no liquid, where the cause is how it measures composition."""
    used = {source for point in points if point.liquids for source in point.sources}
    notes = []
    for source in dict.fromkeys(p.sources[0] for p in points if p.sources[0] not in used):
        names = dict.fromkeys(
            quoted(q.name)
            for q in source.properties
            if q.compound and q.name not in BASES and _is_liquid(q.phase)
        )
        if names:
            notes.append(
                f"ThermoML data set {source.number} was left out: it gives {listed(list(names))}, "
                "from which the fractions of all components do not follow."
            )
    return notes


def _converted(points: list[_Point]) -> list[str]:
    return sorted({name for p in points for x in p.liquids.values() for name in x.converted})


def _lines(
    article: Article, group: _Group, points: list[_Point], lines: list[_Point]
) -> RecordedLines:
    plaits = [p for p in lines if _is_plait_point(p)]
    lines = [p for p in lines if not _is_plait_point(p)]
    clouds = [p for p in points if len(p.liquids) == 1 and TEMPERATURE in p.values]
    notes = [
        *_three_liquids(article, group, lines),
        *_pressures(lines),
        *_assumptions(points, lines),
    ]
    if plaits:
        notes.append(
            f"The record has {counted(len(plaits), 'plait point')}, whose two liquids are the "
            "same. A plait point is drawn as a cloud point, and not fitted."
        )
    return RecordedLines([*group.compounds.values()], group.basis, lines, plaits + clouds, notes)


def _is_plait_point(point: _Point) -> bool:
    first, second = (liquid.fractions for liquid in point.liquids.values())
    return all(abs(x - y) < SAME_FRACTION for x, y in zip(first, second, strict=True))


def _three_liquids(article: Article, group: _Group, lines: list[_Point]) -> Iterator[str]:
    own = [each for each in article.data_sets if set(each.components) == set(group.compounds)]
    pairs = Counter(tuple(line.liquids) for line in lines)
    labels = {label for pair in pairs for label in pair if label[-1].isdigit()}
    if len(labels) > 2 or any(len(_liquids(each.phases)) > 2 for each in own):
        regions = [f"{count} between {' and '.join(pair).lower()}" for pair, count in pairs.items()]
        yield (
            "These tie lines belong to a system that forms three liquids"
            + (f": there are {'; '.join(regions)}" if len(pairs) > 1 else "")
            + ". A sound fit has one two-liquid region and no three liquids, so it cannot describe "
            "the whole of this system."
        )


def _pressures(lines: list[_Point]) -> Iterator[str]:
    by_temperature = defaultdict(set)
    for line in lines:
        if line.pressure:
            by_temperature[line.values[TEMPERATURE].number].add(line.pressure)
    every = sorted(set().union(*by_temperature.values()))
    if all(map(_is_ambient, every)):
        return
    if len(every) == 1:
        yield f"The tie lines were measured at a pressure of {every[0]:,g} kPa."
        return
    kelvin, most = max(by_temperature.items(), key=lambda item: len(item[1]))
    several = f", {len(most)} of them at {kelvin:g} K" if len(most) > 1 else ""
    yield (
        f"The tie lines were measured at {len(every)} pressures from {every[0]:,g} to "
        f"{every[-1]:,g} kPa{several}. Each keeps its pressure, but the models do not depend on "
        "pressure, so a fit pools them."
    )


def _assumptions(points: list[_Point], lines: list[_Point]) -> Iterator[str]:
    yield "A fraction that the record omits was found by difference."
    yield "Molar masses come from the formulas in the record."
    if converted := _converted(lines):
        yield f"Fractions were converted from {listed([quoted(name) for name in converted])}."
    if any(value.is_upper_limit for line in lines for value in line.values.values()):
        yield "Fractions that the record gives only as an upper limit were read as 0."
    sources = list(dict.fromkeys(source for line in lines for source in line.sources))
    others = {phase[0] for source in sources for phase in _other_phases(source)}
    for initial, phase in (("G", "vapour"), ("C", "solid")):
        if initial in others:
            yield f"Some or all tie lines coexist with a {phase}, which is not fitted."
    # The densities of coexisting liquids, say, are no tie lines that went missing.
    lost = sum(
        not (point.liquids and TEMPERATURE in point.values)
        and any(q.name in MEASURES or "emperature" in q.name for q in point.sources[0].properties)
        for point in points
    )
    if lost:
        yield f"Left out for lack of a whole liquid or its temperature: {counted(lost, 'point')}."
    yield f"The tie lines are from ThermoML data set(s) {', '.join(s.number for s in sources)}."
