"""What each column of a table holds."""

from dataclasses import dataclass, field

from tieline.intake.answers import ColumnRole, Phase
from tieline.intake.grid import Cell, Row
from tieline.measurements import Basis

PHASES: tuple[Phase, Phase] = ("I", "II")
EXAMPLE = "T/K, water (I), acetone (I), toluene (I), water (II), acetone (II), toluene (II)"
MAPPING_HINT = f"map the columns on the import page, or use a header such as “{EXAMPLE}”"


@dataclass(eq=False)
class Layout:
    """Keys are column numbers."""

    header: list[Row] = field(default_factory=list)
    # The header's rows joined, for each column that has any text.
    headings: dict[int, Cell] = field(default_factory=dict)
    roles: dict[int, ColumnRole] = field(default_factory=dict)
    # Empty for a component that has only a number.
    names: list[str] = field(default_factory=list)
    # The power of ten by which a heading says its numbers were multiplied.
    factors: dict[int, float] = field(default_factory=dict)
    # What the symbols x or w suggest.
    symbol_basis: Basis | None = None
    # The column that tells which rows are the phases of one tie line.
    identifier: int | None = None
    # Left out although they might be fractions.
    doubtful: list[int] = field(default_factory=list)
    is_clean: bool = False
    # Nothing but their position says that the columns are two phases.
    is_positional: bool = False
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

    @property
    def has_two_phases(self) -> bool:
        in_rows = self.columns("phase") and self.fractions(None)
        return bool(in_rows or all(self.fractions(phase) for phase in PHASES))
