"""The kinds of data that a table may hold, and which of them its header shows."""

from collections.abc import Callable
from dataclasses import dataclass

from tieline.errors import InputError
from tieline.intake.answers import Answers, DataKind
from tieline.intake.binary.building import build_dilute, build_mixtures
from tieline.intake.binary.header import DERIVED
from tieline.intake.binary.quantities import BUBBLE_PRESSURE, ENTHALPY, GAMMA
from tieline.intake.blocks import find_blocks, rules_for
from tieline.intake.densities.building import build_densities
from tieline.intake.findings import Draft
from tieline.intake.grid import Grid
from tieline.intake.measuring import build_tie_lines
from tieline.intake.quantities import DENSITY, Quantity
from tieline.intake.table import TypedTable


@dataclass(frozen=True)
class Kind:
    """With a `quantity`, each row is one liquid and that quantity; without, it is two liquids.

    `build` adds the table's data to the draft. A kind that `pools_sheets` reads all that it finds.
    """

    name: DataKind
    build: Callable[[TypedTable, Draft, Answers], None]
    quantity: Quantity | None = None
    pools_sheets: bool = False

    @property
    def title(self) -> str:
        return self.quantity.plural if self.quantity else self.name


TIE_LINES = Kind("tie lines", build_tie_lines)
KINDS = {
    kind.name: kind
    for kind in (
        TIE_LINES,
        Kind("densities", build_densities, DENSITY, pools_sheets=True),
        Kind("gamma-infinity", build_dilute, GAMMA),
        Kind("excess-enthalpy", build_mixtures, ENTHALPY),
        Kind("vle", build_mixtures, BUBBLE_PRESSURE),
    )
}


def kind_of(grid: Grid, answers: Answers) -> Kind:
    if answers.kind:
        return KINDS[answers.kind]
    roles = {role.kind for role in answers.columns.values()}
    phases = {role.phase for role in answers.columns.values()}
    if "vapour" in phases and not phases & {"I", "II"}:
        return KINDS["vle"]
    for kind in KINDS.values():
        # Tie lines may have a pressure too.
        if kind.quantity and kind.quantity.name in roles - {"pressure"}:
            return kind
        if kind.name == "vle" and phases & {"I", "II"}:
            break
        may_be_beside_tie_lines = kind.quantity in (DENSITY, BUBBLE_PRESSURE)
        is_spoken_of = kind.quantity and speaks_of(grid, kind.quantity)
        if is_spoken_of and not (may_be_beside_tie_lines and _marks_two_liquids(grid)):
            return kind
    return TIE_LINES


def speaks_of(grid: Grid, quantity: Quantity) -> bool:
    return rules_for(quantity).speaks_of(grid, quantity)


def _marks_two_liquids(grid: Grid) -> bool:
    """Tie lines may come with the density of each phase."""
    try:
        layouts = [block.layout for block in find_blocks(grid, Answers())]
    except InputError:
        return False
    # The numbers of gamma1 and gamma2 are those of components, not of phases.
    return any(
        one.has_two_phases
        and not (one.is_positional or one.is_by_symbol)
        and not all(DERIVED.match(one.heading(c)) for c in one.fractions("II").values() or [0])
        for one in layouts
    )
