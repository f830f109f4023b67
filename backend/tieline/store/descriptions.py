"""What lists show of systems, with titles that tell namesakes apart."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, select

from tieline.binary_data import DataKind, extent
from tieline.report.figures.labels import temperature_span
from tieline.store.tables import (
    components,
    systems,
)
from tieline.store.workspaces import Workspace

_LIKENESS = ("name_digest", "lowest_temperature", "highest_temperature", "file_digest")
NEWEST = (systems.c.created_at.desc(), systems.c.id.desc())


@dataclass(frozen=True)
class System:
    """What a list shows of a system. `load_data_set` gives its numbers."""

    id: str
    name: str
    filename: str
    created_at: datetime
    components: list[str]
    point_count: int
    temperature_range: tuple[float, float]
    kind: DataKind
    source: str
    note: str
    # The name, and as much as it takes to tell it from the others of that name.
    title: str
    # The ids of the system that this one supersedes, and of the one that supersedes it.
    corrects: str | None
    corrected_by: str | None

    @property
    def default_name(self) -> str:
        return " + ".join(self.components)

    @property
    def title_with_temperature(self) -> str:
        span = temperature_span(self.temperature_range)
        return self.title if span in self.title else f"{self.title}, {span}"

    @property
    def tie_line_count(self) -> int:
        return self.point_count if self.kind == "tie-lines" else 0

    @property
    def extent(self) -> str:
        return extent(self.kind, self.point_count)


def _has_namesake(depth: int) -> ColumnElement[bool]:
    """Whether another system is the same in the first `depth` columns of `_LIKENESS`."""
    same = (_OTHER.c[name] == systems.c[name] for name in ("workspace_id", *_LIKENESS[:depth]))
    return select(_OTHER.c.id).where(*same, _OTHER.c.id != systems.c.id).exists()


_OTHER = systems.alias("other")
_DESCRIPTIONS = select(
    *systems.c["id", "workspace_id", "name", "filename", "created_at", "point_count", "kind"],
    *systems.c["source", "note", "corrects", *_LIKENESS],
    select(_OTHER.c.id)
    .where(_OTHER.c.corrects == systems.c.id)
    .order_by(_OTHER.c.created_at.desc())
    .limit(1)
    .scalar_subquery()
    .label("corrected_by"),
    _has_namesake(1).label("shares_name"),
    _has_namesake(3).label("shares_temperatures"),
    _has_namesake(4).label("shares_file"),
).order_by(*NEWEST)


def descriptions(workspace: Workspace, condition: ColumnElement[bool]) -> list[System]:
    with workspace.database.reading() as connection:
        # Given the workspace as a condition too, SQLite would go through all of it.
        found = connection.execute(_DESCRIPTIONS.where(condition))
        rows = [row for row in found if row.workspace_id == workspace.id]
        names = defaultdict(list)
        for component in connection.execute(
            select(components.c.system_id, components.c.name)
            .join_from(components, systems)
            .where(condition)
            .order_by(components.c.position)
        ):
            names[component.system_id].append(component.name)
        numbers = _twin_numbers(connection, workspace, [row for row in rows if row.shares_file])
    return [
        System(
            id=row.id,
            name=row.name,
            filename=row.filename,
            created_at=row.created_at,
            components=names[row.id],
            point_count=row.point_count,
            temperature_range=(row.lowest_temperature, row.highest_temperature),
            kind=row.kind,
            source=row.source,
            note=row.note,
            title=_title(row, numbers.get(row.id)),
            corrects=row.corrects,
            corrected_by=row.corrected_by,
        )
        for row in rows
    ]


def _title(row: Any, number: int | None) -> str:
    parts = [row.name]
    span = temperature_span((row.lowest_temperature, row.highest_temperature))
    if row.shares_name and span not in row.name:
        parts.append(span)
    if row.shares_temperatures:
        parts.append(row.filename)
    return ", ".join(parts) + (f" ({number})" if number else "")


def _twin_numbers(
    connection: Connection, workspace: Workspace, twins: Sequence[Any]
) -> dict[str, int]:
    """Systems that only their age tells apart count from the oldest."""
    numbers: dict[str, int] = {}
    for likeness in {tuple(getattr(row, name) for name in _LIKENESS) for row in twins}:
        alike = dict(zip(_LIKENESS, likeness, strict=True), workspace_id=workspace.id)
        ids = select(systems.c.id).filter_by(**alike).order_by(systems.c.created_at, systems.c.id)
        numbers |= {each: number for number, each in enumerate(connection.scalars(ids).all(), 1)}
    return numbers
