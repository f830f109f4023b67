"""The components and mole fractions of a data set in which each row is one liquid."""

from dataclasses import replace

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.intake.answers import ColumnRole
from tieline.intake.columns import Columns
from tieline.intake.findings import UnansweredError
from tieline.intake.grid import quoted
from tieline.intake.lookup.blends import identify_component
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.naming import known_molar_mass, question_molar_masses, with_constants
from tieline.intake.numerals import parse_measured
from tieline.intake.records import Observation
from tieline.measurements import Component

SUM_TOLERANCE = 0.011
NAMES_HINT = "name them all, in the order of the columns, with --components 'A; B'"


def read_composition(columns: Columns) -> tuple[tuple[Component, ...], Array] | None:
    """Components with molar masses, and a row of mole fractions for each record.

    None while the draft has a question or an error.
    """
    draft, rows = columns.draft, []
    for record in columns.records:
        with draft.reporting():
            rows.append(_checked(columns, record))
    with draft.reporting():
        draft.basis = columns.basis()
    if len(rows) < len(columns.records):
        return None
    if columns.are_small_percentages:
        raise columns.small_percentages()
    names, places = _arrange(columns)
    draft.components = tuple(Component(n or f"component {k}") for k, n in enumerate(names, 1))
    for index, column in columns.layout.fractions(None).items():
        draft.columns[column] = ColumnRole(kind="fraction", component=places[index])
    components = draft.components = _completed(columns, names)
    fractions = np.zeros((len(rows), len(names)))
    constants = [(c.name, known_molar_mass(c)) for c in components]
    for k, record in enumerate(columns.records):
        liquid = {places[i]: cell for i, cell in record.liquids[0].items()}
        values = {places[i]: value for i, value in rows[k].items()}
        values = columns.as_fractions(record, liquid, values, constants)
        total = sum(values.values())
        if (total - 1 if len(values) < len(names) else abs(total - 1)) > SUM_TOLERANCE:
            raise record.rows[0].error(f"the fractions sum to {total:.4g}, not 1")
        fractions[k] = [values.get(i, max(1 - total, 0)) for i in range(len(names))]
    if len(names) > len(rows[0]):
        columns.notes.append("The fraction of one component was found by difference.")
    if draft.errors or draft.questions:
        return None
    if draft.basis == "mass":
        fractions /= np.array([component.molar_mass for component in components])
    return components, fractions / fractions.sum(axis=1, keepdims=True)


def _checked(columns: Columns, record: Observation) -> dict[int, float]:
    liquid = record.liquids[0]
    for cell in liquid.values():
        value = parse_measured(cell.text)
        unit = columns.unit(record.block, cell.column)
        if value is None and cell.column not in columns.absent:
            cause = f"{quoted(cell.text)} is not a number" if cell.text else "the cell is empty"
            raise cell.error(cause, record.block.layout.heading(cell.column))
        # A lone column has no sum that could show it to be in percent.
        is_lone = unit.is_plain and len(liquid) == 1 and columns.answers.percent is None
        whole = 1 if is_lone else columns.divisor(record.block, cell)
        if value and unit.measure == "fraction" and not 0 <= value / whole <= 1 + 1e-9:
            raise cell.error(
                f"{cell.text} is no fraction from 0 to 1; a column of percentages needs % in its "
                "heading",
                record.block.layout.heading(cell.column),
            )
    return columns.values(record, liquid)


def _arrange(columns: Columns) -> tuple[list[str], dict[int, int]]:
    """Every component's name ("" if it has none), and the place of each that has a column."""
    layout, titled = columns.layout, columns.dataset.listed_names
    shown = {k: c for k, c in layout.fractions(None).items() if c not in columns.absent}
    headed = {k: layout.names[k] for k in layout.fractions(None)}
    given = [component.name.strip() for component in columns.answers.components]
    entry = columns.preamble.entries.get("molar_mass")
    is_given = bool(given) and all(given)
    listed = given if is_given else titled
    size = len(listed) or (entry.value.count(";") + 1 if entry and ";" in entry.value else 0)
    is_amounts = all(layout.unit(column).measure == "amount" for column in shown.values())
    if size not in (len(shown), len(shown) + 1) or size < 2:
        if is_given or layout.columns("name") or layout.columns("system"):
            raise InputError(f"{size} components are named for {len(shown)} column(s) of them")
        is_whole = len(shown) > 1 and (columns.is_closed or is_amounts)
        listed, size = [], len(shown) + (not is_whole)
    known, in_title = ([name.casefold() for name in names] for names in (listed, titled))
    places = {}
    for k, name in headed.items():
        is_renamed = name.casefold() in in_title and known[k : k + 1] == in_title[k : k + 1]
        order = known if name.casefold() in known else in_title if is_renamed else []
        places[k] = order.index(name.casefold()) if order and not layout.is_mapped else k
    last = (layout.header or columns.records[0].rows)[-1].cell(max(layout.columns("fraction")))
    if len(set(places.values())) < len(places) or max(places.values()) >= size:
        cause = "each component must have one column of fractions, on one basis"
        raise last.error(cause, layout.heading(last.column))
    if entry and list(places.values()) != list(range(len(places))):
        # The molar masses follow the columns, unless a lone x2 makes it plain that they cannot.
        if size == len(places) and not layout.is_numbered and all(headed.values()):
            listed, places = list(headed.values()), {k: k for k in places}
        elif size > 2 or len(places) > 1 or not layout.is_numbered:
            raise entry.row.error(
                "the columns are not in the components' order, so it is not clear whose molar "
                "mass is whose; give each component a column, in the order of this line"
            )
    names = list(listed) or [""] * size
    for k, place in () if is_given else places.items():
        # A heading outranks a title. Where they differ, the title cannot say who else is there.
        is_other = headed[k] and names[place] and headed[k].casefold() != names[place].casefold()
        if is_other and len(places) < size:
            raise UnansweredError(
                "components",
                f"column {layout.fractions(None)[k]} is of {quoted(headed[k])}, which is not among "
                f"{quoted(' + '.join(names))}",
                NAMES_HINT,
            )
        names[place] = headed[k] or names[place]
    return [(given[k] if k < len(given) else "") or n for k, n in enumerate(names)], places


def _completed(columns: Columns, names: list[str]) -> tuple[Component, ...]:
    """A component with a molar mass can do without a name."""
    labels = [name or f"component {k}" for k, name in enumerate(names, 1)]
    stated = with_constants(labels, columns.preamble, columns.answers)
    if any(not name and c.molar_mass is None for name, c in zip(names, stated, strict=True)):
        raise UnansweredError(
            "components",
            f"the table has {len(names)} components ({quoted('; '.join(n or '?' for n in names))}) "
            "and does not name them all",
            NAMES_HINT,
        )
    question_molar_masses(columns, stated, are_used=True)
    components, unknown = [], {}
    for name, component in zip(names, stated, strict=True):
        mass = component.molar_mass
        try:
            if mass is None:
                compound = identify_component(component)
                columns.notes.append(f"{name} → {compound}: {compound.molar_mass:.3f} g/mol.")
                mass = compound.molar_mass
        except UnknownCompoundError as error:
            unknown[name] = f"the molar mass of {quoted(name)} is needed, but {error}"
        label = name or f"{component.name} ({mass:g} g/mol)"
        components.append(replace(component, name=label, molar_mass=mass))
    if unknown:
        raise UnansweredError(
            "molar_masses",
            "; ".join(unknown.values()),
            "add a line `# molar_mass:` with each component's in g/mol, separated by semicolons, "
            "or give --molar-mass 'NAME=VALUE'",
            tuple(unknown),
        )
    return tuple(components)
