"""The builders of vapour-liquid data, excess enthalpies and γ∞."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pydantic import ValidationError

from tieline.binary_data import BinaryData, BinaryKind, extent
from tieline.errors import InputError
from tieline.intake.answers import Answers
from tieline.intake.basis import MOLE_BASIS_NOTE
from tieline.intake.binary.header import NAMING_EXAMPLE, is_numbered
from tieline.intake.binary.quantities import BUBBLE_PRESSURE, GAMMA, meaning
from tieline.intake.binary.values import ValueRead, ValueReader
from tieline.intake.captions import caption, without_conditions
from tieline.intake.choices import choose
from tieline.intake.columns import Columns
from tieline.intake.findings import Choice, Draft, UnansweredError
from tieline.intake.grid import Cell, quoted
from tieline.intake.lookup.blends import is_substance
from tieline.intake.naming import known_molar_mass, question_molar_masses, with_constants
from tieline.intake.numerals import is_below_detection
from tieline.intake.preamble import Preamble
from tieline.intake.records import BLANKS, DataSet, Observation
from tieline.intake.table import TypedTable, describe
from tieline.intake.values import check_width, complete
from tieline.measurements import Component
from tieline.refusals import describe_invalid

NAMES_HINT = f"add a title like {NAMING_EXAMPLE}, or give --components 'A; B'"
SOLUTE_IN_SOLVENT = re.compile(
    r"(?:.*\b(?:of|for) (?P<solute>.+?)(?: \(\d\))? )?(?:at infinite dilution )?\bin "
    r"(?:the (?:ionic liquid|solvent) )?(?P<solvent>.+?)(?: \(\d\))?(?: at\b.*|[,;.] .*|[ .]*$)"
)
ANY_SOLUTES = re.compile(r".*\b(?:solutes|compounds|dilution)\b.*", re.IGNORECASE)


@dataclass(frozen=True)
class _ReadPoint:
    T: float
    x: float
    measured: ValueRead
    y: float | None = None


def build_mixtures(table: TypedTable, draft: Draft, answers: Answers) -> None:
    """Each row is a liquid with its pressure and perhaps its vapour, or with its enthalpy."""
    is_vle = table.blocks[0].layout.quantity is BUBBLE_PRESSURE
    kind: BinaryKind = "vle" if is_vle else "excess-enthalpy"
    labels = [
        f"{one.label or 'no name'} ({extent(kind, len(one.records))})" for one in table.datasets
    ]
    dataset = table.datasets[_chosen(table, draft, answers, labels)]
    preamble = Preamble(dataset.records[0].block.comments)
    describe(draft, table, dataset, preamble)
    for record in dataset.records:
        cells = {
            k: record.rows[0].cell(c) for k, c in record.block.layout.fractions("vapour").items()
        }
        if not all(_is_missing(cell) for cell in cells.values()):
            record.liquids.append(cells)
    columns = Columns(draft, answers, dataset, dataset.records, preamble)
    columns.question_text()
    reader, readings = ValueReader(columns), []
    for record in dataset.records:
        with draft.reporting():
            check_width(record.rows[0], record.block.layout)
            values = [columns.values(record, liquid) for liquid in record.liquids]
            readings += [(record, values, *found) for found in reader.read(record)]
    with draft.reporting():
        draft.basis = columns.basis()
        if columns.are_small_percentages:
            raise columns.small_percentages()
    # These clean files hold mole fractions unless they say otherwise.
    draft.assumptions[:] = [note for note in draft.assumptions if note != MOLE_BASIS_NOTE]
    if is_vle:
        _question_vapour(columns, len({reading[3] for reading in readings}))
    components, points = _components(columns, _names(columns)), []
    for record, values, _, temperature, measured in readings:
        with draft.reporting():
            x, *y = _first_fractions(columns, record, values, components)
            points.append(_ReadPoint(temperature, x, measured, *y))
    _finish(columns, kind, points)


def _question_vapour(columns: Columns, temperatures: int) -> None:
    layout = columns.layout
    vapour = list(layout.fractions("vapour").values())
    is_stated = "basis" in columns.preamble.entries or any(layout.unit(c).basis for c in vapour)
    if vapour and columns.draft.basis == "mass" and not is_stated:
        heading = layout.heading(vapour[0])
        question = (
            f"column {vapour[0]} ({quoted(heading)}): is the vapour by mass, like the liquid?"
        )
        columns.confirm(f"{heading} by mass", question, "give both phases on one basis")
    # Cloud points and solubilities have the same columns.
    texts = [caption(row) for row in columns.prose]
    is_told = vapour or layout.is_clean or any(map(BUBBLE_PRESSURE.word.search, texts))
    if not is_told and temperatures > 1 and columns.answers.kind is None:
        question = "the table has no vapour. Are these the pressures at which the liquids boil?"
        columns.confirm("bubble points", question, "they cannot be fitted")


def build_dilute(table: TypedTable, draft: Draft, answers: Answers) -> None:
    """One data set has both directions of a pair."""
    pairs: dict[frozenset[str], list[tuple[Observation, int, tuple[str, str]]]] = {}
    for dataset in table.datasets:
        for record in dataset.records:
            for column in record.block.layout.columns("gamma"):
                pair = _solute_and_solvent(draft, answers, dataset, record, column)
                key = frozenset(name.casefold() for name in pair)
                pairs.setdefault(key, []).append((record, column, pair))
    labels = [
        f"{' + '.join(own[0][2])} ({extent('gamma-infinity', len(own))})" for own in pairs.values()
    ]
    own = list(pairs.values())[_chosen(table, draft, answers, labels)]
    records, names = list(dict.fromkeys(record for record, _, _ in own)), list(own[0][2])
    dataset, preamble = DataSet("", names, records), Preamble(records[0].block.comments)
    describe(draft, table, dataset, preamble)
    columns = Columns(draft, answers, dataset, records, preamble)
    columns.question_text()
    sides = {
        (record, c): float(pair[0].casefold() != names[0].casefold()) for record, c, pair in own
    }
    reader, points = ValueReader(columns), []
    for record in records:
        with draft.reporting():
            points += [
                _ReadPoint(t, sides[record, c], found) for c, t, found in reader.read(record)
            ]
    _components(columns, names)
    _finish(columns, "gamma-infinity", points)


def _chosen(table: TypedTable, draft: Draft, answers: Answers, labels: list[str]) -> int:
    if draft.is_recorded:
        return 0
    choices = [Choice(str(k), label) for k, label in enumerate(labels, 1)]
    if len(choices) > 1:
        draft.datasets = choices
        draft.rows.update({r.number: "other data set" for b in table.blocks for r in b.rows})
    index = choose(choices, answers.dataset, "dataset")
    draft.dataset = choices[index].key if draft.datasets else None
    return index


def _is_missing(cell: Cell) -> bool:
    return cell.text.lower() in (*BLANKS, "n/a", "na") or is_below_detection(cell.text)


def _given(answers: Answers) -> list[str]:
    names = [component.name.strip() for component in answers.components]
    if any(names[2:]):
        raise InputError(f"{len(names)} components were named, but these data are of two")
    return [*names, "", ""][:2]


def _names(columns: Columns) -> list[str]:
    """In the order of the columns' components. A heading outranks a title."""
    layout, titled, given = columns.layout, columns.dataset.listed_names, _given(columns.answers)
    if len(titled) > 2:
        raise InputError(f"{quoted(' + '.join(titled))} has more than two components")
    names = [*layout.names, "", ""][:2]
    first = min(layout.columns("fraction"))
    if any(names) and not all(names):
        others = [name for name in titled if name.casefold() != "".join(names).casefold()]
        names = [name or (others[0] if len(others) == 1 else "") for name in names]
    elif len(titled) == 2 and not any(names):
        names = titled
        if not (all(given) or layout.is_mapped or is_numbered(layout.heading(first))):
            question = f"column {first} ({quoted(layout.heading(first))}) does not say whose "
            question += f"fraction it is. Is it that of {names[0]}?"
            columns.confirm(f"fraction of {names[0]}", question, f"head it “x {names[1]}”")
        elif not any(given):
            columns.notes.append(f"Component 1 is {names[0]}, and component 2 is {names[1]}.")
    # Naming the pair in another order must not hand a column to the other substance.
    if any(
        a and a.casefold() == b.casefold() for a, b in zip(layout.names, given[::-1], strict=False)
    ):
        given.reverse()
    names = [typed or name for typed, name in zip(given, names, strict=True)]
    if not all(names):
        columns.draft.components = tuple(map(Component, names))
        lacking = "the other component is" if any(names) else "the components are"
        text = f"column {first} ({quoted(layout.heading(first))}): the table does not say what "
        raise UnansweredError("components", text + lacking, NAMES_HINT)
    return names


def _solute_and_solvent(
    draft: Draft, answers: Answers, dataset: DataSet, record: Observation, column: int
) -> tuple[str, str]:
    layout, given = record.block.layout, _given(answers)
    naming = sorted(layout.roles[c].component or 0 for c in layout.columns("name"))
    side = column in layout.headings and meaning(layout.headings[column], GAMMA).solute
    names = ["", ""]
    if naming:
        for index, name in zip(naming, dataset.listed_names, strict=True):
            if not name or index > 1:
                raise record.rows[0].error("a γ∞ needs the names of one solute and one solvent")
            names[index] = name
    elif side and len(dataset.listed_names) == 2:
        names = list(dataset.listed_names)
    for index, name in () if all(names) else _titled_roles(record):
        if not (names[index] or given[index]):
            if not is_substance(name):
                role = ("solute", "solvent")[index]
                question = f"is the {role} {quoted(name)}?"
                draft.confirm(answers, name, question, f"add a column headed {role}")
            names[index] = name
    # One name that the user gives cannot stand for each of several in a column.
    for index in (0, 1):
        cells = [c for c in layout.columns("name") if layout.roles[c].component == index]
        if (
            given[index]
            and len({r.cell(c).text for r in record.block.rows for c in cells} - {""}) < 2
        ):
            names[index] = names[index] if names[index] in given else given[index]
    if not all(names):
        draft.components = tuple(map(Component, names))
        raise UnansweredError(
            "components",
            "the table does not say which is the solute (component 1) and which the solvent (2)",
            "add the columns solute and solvent, or give --components 'SOLUTE; SOLVENT'",
        )
    if names[0].casefold() == names[1].casefold():
        raise record.rows[0].error("the solute and the solvent are the same")
    is_by_role = any(layout.heading(c).lower().startswith("sol") for c in layout.columns("name"))
    if side == 2 and is_by_role and len(layout.columns("gamma")) > 1:
        raise record.rows[0].error("beside a solute's name, keep only that solute's γ∞")
    is_turned = side == 2 and not is_by_role and bool(naming or dataset.listed_names or all(given))
    return (names[1], names[0]) if is_turned else (names[0], names[1])


def _titled_roles(record: Observation) -> Iterator[tuple[int, str]]:
    """From the nearest title like "γ∞ of ethanol in water"."""
    for row in reversed(record.block.titles):
        if match := SOLUTE_IN_SOLVENT.search(without_conditions(caption(row))):
            yield 1, match["solvent"].strip()
            solute = (match["solute"] or "").removesuffix(" at infinite dilution")
            if solute and not ANY_SOLUTES.fullmatch(solute):
                yield 0, solute
            return


def _components(columns: Columns, names: list[str]) -> tuple[Component, ...]:
    """Only mass fractions need molar masses."""
    draft = columns.draft
    draft.components = with_constants(names, columns.preamble, columns.answers)
    question_molar_masses(columns, draft.components, are_used=False)
    if draft.basis == "mass":
        draft.components = tuple(
            replace(c, molar_mass=known_molar_mass(c)) for c in draft.components
        )
        if unknown := tuple(c.name for c in draft.components if c.molar_mass is None):
            raise UnansweredError(
                "molar_masses",
                f"mass fractions need the molar mass of {' and '.join(map(quoted, unknown))}",
                "add a line `# molar_mass:` with both in g/mol, separated by a semicolon",
                unknown,
            )
        masses = " and ".join(f"{c.molar_mass:.3f} g/mol for {c.name}" for c in draft.components)
        columns.notes.append(f"Mass fractions were converted to mole fractions with {masses}.")
    return draft.components


def _first_fractions(
    columns: Columns,
    record: Observation,
    values: list[dict[int, float]],
    components: tuple[Component, ...],
) -> Iterator[float]:
    """The first component's mole fraction in the liquid and, if there is one, in the vapour."""
    constants = [(c.name, c.molar_mass) for c in components]
    for liquid, own, phase in zip(
        record.liquids, values, ("the liquid", "the vapour"), strict=False
    ):
        if not own:
            raise record.rows[0].error(f"{phase} has no composition")
        fractions = columns.as_fractions(record, liquid, own, constants)
        amounts = complete(fractions, liquid, 2, columns.whole, phase)[0]
        if columns.draft.basis == "mass":
            amounts /= [component.molar_mass or 1 for component in components]
        yield round(float(amounts[0] / amounts.sum()), 14)


def _finish(columns: Columns, kind: BinaryKind, points: list[_ReadPoint]) -> None:
    draft = columns.draft
    if draft.errors or draft.questions:
        return
    if not points:
        raise columns.records[0].rows[0].error("no row has a measured value")
    optional = {
        "y": [p.y for p in points],
        "uncertainties": [p.measured.uncertainty for p in points],
    }
    fields = {
        "kind": kind,
        "components": draft.components,
        "T": [point.T for point in points],
        "x": [point.x for point in points],
        "values": [point.measured.value for point in points],
        "source": columns.preamble.source,
        "notes": list(dict.fromkeys(draft.assumptions)),
        **{name: column for name, column in optional.items() if set(column) != {None}},
    }
    try:
        draft.binary = BinaryData.model_validate(fields)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None
