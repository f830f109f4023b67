"""Which components a data set has, and what they are called."""

from dataclasses import replace

import numpy as np

from tieline.errors import InputError
from tieline.intake.answers import Answers
from tieline.intake.columns import Columns
from tieline.intake.densities.data import SAME_MOLAR_MASS
from tieline.intake.findings import UnansweredError
from tieline.intake.grid import quoted
from tieline.intake.layout import MAPPING_HINT, PHASES, Layout
from tieline.intake.lookup.blends import identify_component
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.preamble import Preamble
from tieline.intake.values import WORST_SUM_ERROR
from tieline.measurements import Component

NAMES_HINT = "name every component, in order, with --components 'NAME; NAME; NAME'"
# No liquid that is nearly one of these can coexist with one that is nearly water.
MISCIBLE_WITH_WATER = {
    *("methanol", "ethanol", "1-propanol", "2-propanol", "isopropanol", "acetone", "glycerol"),
    *("formic acid", "methanoic acid", "acetic acid", "ethanoic acid", "propionic acid"),
    *("propanoic acid", "ethylene glycol", "1,2-ethanediol", "dimethyl sulfoxide"),
}
NEARLY_PURE = 0.9
# `values[tie line][phase][component]`, as fractions of 1.
Values = list[list[dict[int, float]]]


def component_names(
    layout: Layout,
    listed: list[str],
    values: Values,
    answers: Answers,
    notes: list[str],
    *,
    is_whole: bool = False,
) -> list[str]:
    """The columns' components, and after them one that is left to difference.

    Amounts have no sum that they could fall short of, and count as `is_whole`.
    """
    names = list(layout.names)
    given = [component.name.strip() for component in answers.components]
    is_short = _is_short(values, len(names))
    is_short &= not is_whole
    if not any(names) and len(listed) >= len(names):
        names = list(listed)
        notes.append("Components: " + ", ".join(f"{k} {n}" for k, n in enumerate(names, 1)) + ".")
        if not any(given):
            _doubt_order(names, values)
    elif is_short or len(names) == 1 or (is_whole and len(listed) == len(names) + 1):
        known = {name.casefold() for name in names}
        others = [name for name in listed if name.casefold() not in known]
        names.append(others[0] if len(others) == 1 == len(listed) - len(names) else "")
    if len(given) > len(names) + 1:
        raise UnansweredError(
            "components", f"{len(given)} components were named, but the table has {len(names)}"
        )
    names += [""] * (len(given) - len(names))
    names = [(given[k] if k < len(given) else "") or name for k, name in enumerate(names)]
    _check_difference(layout, names, values, answers.confirmed)
    if not all(names):
        notes.append("Components that the file does not name were numbered.")
    names = [name or f"component {k}" for k, name in enumerate(names, 1)]
    for p, phase in enumerate(PHASES):
        for k, name in enumerate(names):
            if any(k not in pair[p] for pair in values):
                notes.append(f"In phase {phase}, {name} was found by difference.")
    return names


def with_constants(names: list[str], preamble: Preamble, answers: Answers) -> tuple[Component, ...]:
    components = list(preamble.components(names))
    for k, component in enumerate(components):
        stated, given = component.molar_mass, answers.molar_masses.get(component.name)
        if stated and given and abs(given / stated - 1) > 1e-3:
            raise InputError(
                f"the file gives {component.name} {stated:g} g/mol, but {given:g} was asked for"
            )
        components[k] = replace(component, molar_mass=stated or given)
    for k, answer in enumerate(answers.components[: len(names)]):
        components[k] = replace(
            components[k], **answer.model_dump(exclude={"name"}, exclude_none=True)
        )
    return tuple(components)


def known_molar_mass(component: Component) -> float | None:
    try:
        return component.molar_mass or identify_component(component).molar_mass
    except UnknownCompoundError:
        return None


def question_molar_masses(
    columns: Columns, components: tuple[Component, ...], *, are_used: bool
) -> None:
    """Hold the file's molar masses against its names. `are_used` even with mole fractions."""
    if "molar_mass" not in columns.preamble.entries or columns.draft.is_recorded:
        return
    row = columns.preamble.entries["molar_mass"].row
    filed = columns.preamble.components([component.name for component in components])
    known = [known_molar_mass(replace(c, molar_mass=None)) for c in components]
    for component, in_file, expected in zip(components, filed, known, strict=True):
        mass = component.molar_mass
        if not (mass and expected) or mass != in_file.molar_mass:
            continue
        # A mass that was rounded to whole grams is still that substance's.
        if abs(mass - expected) <= max(SAME_MOLAR_MASS * expected, 0.5):
            continue
        is_swapped = any(other and abs(mass / other - 1) <= SAME_MOLAR_MASS for other in known)
        said = (
            f"{quoted(component.name)} is given {mass:g} g/mol, but its name means {expected:.2f}"
        )
        if columns.draft.basis == "mass" or (are_used and is_swapped):
            question = f"row {row.number}: {said}. Is the molar mass right?"
            otherwise = "put the molar masses in the order of the columns"
            columns.confirm(f"{component.name} = {mass:g}", question, otherwise)
        else:
            columns.notes.append(f"{said}. Check the order of the molar masses.")


def _is_short(values: Values, count: int) -> bool:
    """Whether liquids that have every column fall short of the whole in most tie lines."""
    short = [
        any(len(x) == count and sum(x.values()) < 1 - WORST_SUM_ERROR for x in pair)
        for pair in values
    ]
    return 2 * sum(short) > len(short)


def _check_difference(
    layout: Layout, names: list[str], values: Values, confirmed: tuple[str, ...]
) -> None:
    """A difference hides any mistake in the other columns, so it needs them all understood."""
    first, second = (set(liquid) for liquid in values[0])
    if all(len(liquid) == len(names) for pair in values for liquid in pair):
        return
    if doubtful := [c for c in layout.doubtful if layout.heading(c) not in confirmed]:
        cell = layout.headings[doubtful[0]]
        raise UnansweredError(
            "columns",
            f"row {cell.row}, column {cell.column}: the heading {quoted(cell.text)} names no "
            "component with its phase, and the other columns do not make up the whole",
            "correct it or remove the column; a name that contains a comma needs double quotes",
        )
    is_whole = np.allclose([[sum(x.values()) for x in pair] for pair in values], 1, atol=0.005)
    if first - second and second - first and is_whole and len(names) > 2:
        lonely = min(first - second)
        column = layout.fractions("I").get(lonely, 1)
        raise UnansweredError(
            "columns",
            f"row {layout.header[-1].number if layout.header else 1}, column {column}: there is "
            f"no column {quoted(f'{names[lonely]} (II)')} to go with it",
            MAPPING_HINT,
        )
    is_complete = min(len(first), len(second)) >= len(names) - 1
    if any(layout.names) and not names[-1] and is_complete:
        total = min(sum(x.values()) for x in values[0])
        place = f"row {layout.header[-1].number}: " if layout.header else ""
        raise UnansweredError(
            "components",
            f"{place}the phases do not sum to 1 (in the first tie line one sums to {total:.4g}). "
            "If a further component makes up the difference, what is its name?",
            NAMES_HINT,
        )


def _doubt_order(names: list[str], values: Values) -> None:
    """Names that are tied to columns by number only are sometimes listed in another order."""
    for pair in values:
        main = {names[k].casefold() for x in pair for k in x if x[k] > NEARLY_PURE}
        if "water" in main and (solvent := main & MISCIBLE_WITH_WATER):
            raise UnansweredError(
                "components",
                f"the names ({'; '.join(names)}) seem to be in another order than the columns: "
                f"one liquid would be water and the other {solvent.pop()}, which mix. Which "
                "component is in which column?",
                NAMES_HINT,
            )
