"""What each column of a table holds."""

from dataclasses import dataclass, field

from tieline.intake.answers import ColumnRole, Phase, TemperatureUnit
from tieline.intake.grid import Cell, Row
from tieline.intake.headings import Fraction, bare
from tieline.intake.quantities import Quantity
from tieline.intake.units import Unit, split_unit
from tieline.measurements import Basis

PHASES: tuple[Phase, Phase] = ("I", "II")
EXAMPLE = "T/K, water (I), acetone (I), toluene (I), water (II), acetone (II), toluene (II)"
MAPPING_HINT = f"map the columns on the import page, or use a header such as “{EXAMPLE}”"


@dataclass(eq=False)
class Layout:
    """The typed columns, by their numbers: a role has the quantity, phase and substance."""

    header: list[Row] = field(default_factory=list)
    # A row of units under the header, which is part of its last row.
    unit_rows: list[Row] = field(default_factory=list)
    # The header's rows joined, for each column that has any text.
    headings: dict[int, Cell] = field(default_factory=dict)
    roles: dict[int, ColumnRole] = field(default_factory=dict)
    # Empty for a component that has only a number.
    names: list[str] = field(default_factory=list)
    # The headings of fractions, taken apart.
    found: dict[int, Fraction] = field(default_factory=dict)
    # What was measured on each liquid, in a table that is not of tie lines.
    quantity: Quantity | None = None
    # Of the columns of that quantity which are each for one temperature.
    temperatures: dict[int, tuple[float, TemperatureUnit | None]] = field(default_factory=dict)
    # Left out, but known to follow from the other columns.
    explained: set[int] = field(default_factory=set)
    # Rows of the header that are part of no heading.
    loose_rows: list[Row] = field(default_factory=list)
    # What the symbols x or w suggest.
    symbol_basis: Basis | None = None
    # The column that tells which rows are the phases of one tie line.
    identifier: int | None = None
    # Left out although they might be fractions.
    doubtful: list[int] = field(default_factory=list)
    is_clean: bool = False
    # Nothing but their position says that the columns are two phases.
    is_positional: bool = False
    is_by_symbol: bool = False
    is_numbered: bool = False
    # The user has said which columns are which fractions.
    is_mapped: bool = False
    notes: list[str] = field(default_factory=list)

    def columns(self, kind: str) -> list[int]:
        return sorted(column for column, role in self.roles.items() if role.kind == kind)

    def fractions(self, phase: Phase | None) -> dict[int, int]:
        """The column of each component that has one."""
        return {
            role.component: column
            for column, role in self.roles.items()
            if role.kind == "fraction" and role.phase == phase and role.component is not None
        }

    def heading(self, column: int) -> str:
        return self.headings[column].text if column in self.headings else ""

    def unit(self, column: int) -> Unit:
        """The unit and scale that the heading states."""
        found = self.found.get(column)
        return found.unit if found else split_unit(self.heading(column))[1]

    def label(self, column: int) -> str:
        """The heading without its phase, symbol and unit."""
        found = self.found.get(column)
        return found.name if found else bare(self.heading(column))

    @property
    def has_two_phases(self) -> bool:
        in_rows = self.columns("phase") and self.fractions(None)
        return bool(in_rows or all(self.fractions(phase) for phase in PHASES))
