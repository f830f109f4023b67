"""The components of a section, and the mole fractions of its rows."""

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.intake.densities.answers import DensityAnswers, DensityQuestionError
from tieline.intake.densities.sections import DataSection
from tieline.intake.grid import Cell, quoted
from tieline.intake.lookup.blends import identify_substance
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.numerals import parse_measured
from tieline.intake.preamble import Preamble
from tieline.intake.vocabulary import OTHER_BASIS, mentioned_bases
from tieline.measurements import Basis

SUM_TOLERANCE = 0.011
NAMES_HINT = "name them all, in the order of the columns, with --components 'A; B'"


def number_in(cell: Cell, heading: str) -> float:
    value = parse_measured(cell.text)
    if value is None:
        cause = f"{quoted(cell.text)} is not a number" if cell.text else "the cell is empty"
        raise cell.error(cause, heading)
    return value


def read_fractions(section: DataSection) -> tuple[Array, bool]:
    """A row for each line, and whether the columns cover every component."""
    columns = section.columns.fractions
    cells = [[line.row.cell(c.heading.column) for c in columns] for line in section.lines]
    values = np.array(
        [
            [
                number_in(cell, c.heading.text) * (1 if "%" in cell.text else c.scale)
                for cell, c in zip(row, columns, strict=True)
            ]
            for row in cells
        ]
    )
    if len(columns) > 1 and abs(np.median(values.sum(axis=1)) / 100 - 1) <= SUM_TOLERANCE:
        values /= 100
    for k, i in np.argwhere((values < 0) | (values > 1 + 1e-9)):
        raise cells[k][i].error(
            f"{cells[k][i].text} is no fraction from 0 to 1; a column of percentages needs % in "
            "its heading",
            columns[i].heading.text,
        )
    sums = values.sum(axis=1)
    is_whole = np.abs(sums - 1) <= SUM_TOLERANCE
    is_complete = len(columns) > 1 and is_whole.mean() > 0.5
    return values, bool(is_complete)


def arrange(
    section: DataSection,
    values: Array,
    is_complete: bool,
    preamble: Preamble,
    answers: DensityAnswers,
) -> tuple[list[str], Array]:
    """Every component's name ("" if it has none) and fractions, the last one by difference."""
    columns = section.columns.fractions
    entry = preamble.entries.get("molar_mass")
    listed = [name.strip() for name in answers.components] or section.names
    size = len(listed) or (entry.value.count(";") + 1 if entry and ";" in entry.value else 0)
    if size not in (len(columns), len(columns) + 1) or size < 2:
        if answers.components or section.columns.names:
            raise InputError(f"{size} components are named for {len(columns)} column(s) of them")
        listed, size = [], len(columns) + (not is_complete)
    sums = values.sum(axis=1)
    excess = sums - 1 if size > len(columns) else np.abs(sums - 1)
    for k in np.flatnonzero(excess > SUM_TOLERANCE):
        raise section.lines[k].row.error(f"the fractions sum to {sums[k]:.4g}, not 1")
    known = [name.casefold() for name in listed]
    places = [
        known.index(c.name.casefold()) if c.name.casefold() in known else (c.number or k + 1) - 1
        for k, c in enumerate(columns)
    ]
    if len(set(places)) < len(places) or max(places) >= size:
        raise columns[-1].heading.error(
            "each component must have one column of fractions, on one basis",
            columns[-1].heading.text,
        )
    if entry and places != list(range(len(places))):
        # The molar masses follow the columns, unless a lone x2 makes it plain that they cannot.
        if size == len(columns) and all(c.name and not c.number for c in columns):
            listed, places = [c.name for c in columns], list(range(size))
        elif size > 2 or len(columns) > 1 or not columns[0].number:
            raise entry.row.error(
                "the columns are not in the components' order, so it is not clear whose molar "
                "mass is whose; give each component a column, in the order of this line"
            )
    names = listed or [""] * size
    fractions = np.tile(np.maximum(1 - sums, 0)[:, None], size)
    fractions[:, places] = values
    if not answers.components:
        names = _headed_names(section, names, places)
    return names, fractions / fractions.sum(axis=1, keepdims=True)


def _headed_names(section: DataSection, titled: list[str], places: list[int]) -> list[str]:
    """A heading outranks a title. Where they differ, the title cannot say who else is there."""
    names = list(titled)
    for column, place in zip(section.columns.fractions, places, strict=True):
        is_other = column.name.casefold() != titled[place].casefold()
        if column.name and titled[place] and is_other and len(places) < len(titled):
            raise DensityQuestionError(
                "components",
                f"column {column.heading.column} is of {quoted(column.name)}, which is not among "
                f"{quoted(' + '.join(titled))}",
                NAMES_HINT,
            )
        names[place] = column.name or titled[place]
    return names


def complete_components(
    names: list[str], preamble: Preamble, answers: DensityAnswers, notes: list[str]
) -> tuple[list[str], list[float]]:
    """Names and molar masses. A component with a molar mass can do without a name."""
    labels = [name or f"component {k}" for k, name in enumerate(names, 1)]
    stated = [component.molar_mass for component in preamble.components(labels)]
    if any(not name and mass is None for name, mass in zip(names, stated, strict=True)):
        raise DensityQuestionError(
            "components",
            f"the table has {len(names)} components ({quoted('; '.join(n or '?' for n in names))}) "
            "and does not name them all",
            NAMES_HINT,
        )
    masses, unknown = [], {}
    for name, mass in zip(names, stated, strict=True):
        given = answers.molar_masses.get(name)
        if mass and given and abs(given / mass - 1) > 1e-3:
            raise InputError(f"the file gives {name} {mass:g} g/mol, but {given:g} was asked for")
        try:
            masses.append(mass or given or _looked_up(name, notes))
        except UnknownCompoundError as error:
            unknown[name] = f"the molar mass of {quoted(name)} is needed, but {error}"
    if unknown:
        raise DensityQuestionError(
            "molar_masses",
            "; ".join(unknown.values()),
            "add a line `# molar_mass:` with each component's in g/mol, separated by semicolons, "
            "or give --molar-mass 'NAME=VALUE'",
            tuple(unknown),
        )
    return [
        name or f"{label} ({mass:g} g/mol)"
        for name, label, mass in zip(names, labels, masses, strict=True)
    ], masses


def _looked_up(name: str, notes: list[str]) -> float:
    compound = identify_substance(name)
    notes.append(f"{name} → {compound}: {compound.molar_mass:.3f} g/mol.")
    return compound.molar_mass


def find_basis(
    section: DataSection, preamble: Preamble, answers: DensityAnswers, notes: list[str]
) -> Basis:
    columns = section.columns.fractions
    headed = {column.basis for column in columns if column.basis}
    if len(headed) > 1:
        raise columns[-1].heading.error("the columns mix mole and mass fractions; keep one kind")
    if basis := preamble.basis(answers.basis):
        # People write x for any fraction, but w only for mass.
        if headed - {basis} and (basis == "mole" or any(c.is_explicit for c in columns)):
            heading = columns[0].heading
            raise heading.error(
                f"the heading says {headed.pop()} basis, but {basis} basis is stated", heading.text
            )
        return basis
    if any(column.is_explicit for column in columns):
        return headed.pop()
    captions = section.captions
    mentioned = {basis for text in captions for basis in mentioned_bases(text)}
    if len(headed | mentioned) != 1 or any(map(OTHER_BASIS.search, captions)):
        raise DensityQuestionError(
            "basis",
            "it is not clear if these are mole or mass fractions",
            "give --basis mole or --basis mass, or add a line like `# basis: mole`",
        )
    basis = (headed | mentioned).pop()
    notes.append(f"The {'symbol' if headed else 'caption'} says that these are {basis} fractions.")
    return basis
