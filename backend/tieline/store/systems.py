"""Systems: components and measured data of any kind, with the file they came from."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from itertools import zip_longest
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, Connection, Select, and_, delete, func, insert, select

from tieline.arrays import Array
from tieline.binary_data import BinaryData, DataKind, DataSet, extent, kind_of, require_tie_lines
from tieline.intake.answers import Answers
from tieline.measurements import CloudPoint, Component, Measurements
from tieline.store.errors import NotFoundError
from tieline.store.tables import (
    binary_points,
    components,
    job_inputs,
    jobs,
    matches,
    new_identifier,
    systems,
    tie_lines,
)
from tieline.store.workspaces import Workspace

NO_SUCH_SYSTEM = "there is no such system; it may have been deleted"
_BINARY_COLUMNS = {
    "T": "temperature",
    "x": "x",
    "values": "value",
    "y": "y",
    "uncertainties": "uncertainty",
}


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

    @property
    def tie_line_count(self) -> int:
        return self.point_count if self.kind == "tie-lines" else 0

    @property
    def extent(self) -> str:
        return extent(self.kind, self.point_count)


@dataclass(frozen=True, eq=False)
class Origin:
    """How a system's file was read. A table that was typed in has no file."""

    answers: Answers
    sums: Array | None
    has_file: bool


def add_system(
    workspace: Workspace,
    data: DataSet,
    filename: str,
    upload: bytes,
    answers: Answers | None = None,
    sums: Array | None = None,
) -> System:
    system_id = new_identifier()
    with workspace.database.writing() as connection:
        insert_system(
            connection,
            workspace,
            data,
            answers or Answers(),
            id=system_id,
            filename=filename,
            upload=upload,
            sums=[] if sums is None else sums.tolist(),
        )
    return get_system(workspace, system_id)


def insert_system(
    connection: Connection, workspace: Workspace, data: DataSet, answers: Answers, **columns: object
) -> None:
    """`columns` are those that the data do not give: id, filename, upload, sums."""
    lines = data if isinstance(data, Measurements) else None
    connection.execute(
        insert(systems).values(
            workspace_id=workspace.id,
            kind=kind_of(data),
            name=" + ".join(data.names),
            basis=lines.basis if lines else "mole",
            source=data.source,
            notes=data.notes,
            cloud_points=[asdict(point) for point in lines.cloud_points] if lines else [],
            answers=answers.model_dump(mode="json", exclude_defaults=True),
            **columns,
        )
    )
    connection.execute(
        insert(components).values(system_id=columns["id"]),
        [
            {"position": position, **asdict(component)}
            for position, component in enumerate(data.components)
        ],
    )
    values = {"position": range(len(data)), **_columns_of(data)}
    connection.execute(
        insert(tie_lines if lines else binary_points).values(system_id=columns["id"]),
        [dict(zip(values, row, strict=True)) for row in zip_longest(*values.values())],
    )


def _columns_of(data: DataSet) -> dict[str, Sequence[Any]]:
    if isinstance(data, BinaryData):
        return {column: getattr(data, field) or () for field, column in _BINARY_COLUMNS.items()}
    return {
        "temperature": data.temperatures.tolist(),
        "phase_1": data.compositions[:, 0].tolist(),
        "phase_2": data.compositions[:, 1].tolist(),
        "feed": data.feeds,
        "source_row": data.source_rows,
        "pressure": data.stated("pressures"),
        "uncertainties": data.stated("uncertainties"),
    }


def list_systems(workspace: Workspace, kind: DataKind | None = None) -> list[System]:
    """Newest first: those of one kind, or all."""
    found = _find(workspace, systems.c.workspace_id == workspace.id)
    return [system for system in found if kind in (None, system.kind)]


def get_system(workspace: Workspace, system_id: str) -> System:
    found = _find(workspace, _own(workspace, system_id))
    if not found:
        raise NotFoundError(NO_SUCH_SYSTEM)
    return found[0]


def load_measurements(workspace: Workspace, system_id: str) -> Measurements:
    """For what needs tie lines. Raises InputError for another kind."""
    return require_tie_lines(load_data_set(workspace, system_id))


def load_data_set(workspace: Workspace, system_id: str) -> DataSet:
    with workspace.database.reading() as connection:
        return read_data_set(connection, workspace, system_id)


def read_data_set(connection: Connection, workspace: Workspace, system_id: str) -> DataSet:
    columns = systems.c["kind", "basis", "source", "notes", "cloud_points"]
    system = own_row(connection, workspace, system_id, select(*columns))
    rows, lines = (
        connection.execute(
            select(table).where(table.c.system_id == system_id).order_by(table.c.position)
        ).all()
        for table in (components, tie_lines if system.kind == "tie-lines" else binary_points)
    )
    substances = tuple(Component(row.name, row.molar_mass, row.r, row.q, row.cas) for row in rows)
    if system.kind != "tie-lines":
        fields = {"kind": system.kind, "source": system.source, "notes": system.notes}
        for field, column in _BINARY_COLUMNS.items():
            values = [getattr(line, column) for line in lines]
            fields[field] = values if any(value is not None for value in values) else None
        return BinaryData.model_validate(fields | {"components": substances})
    feeds = tuple(line.feed and tuple(line.feed) for line in lines)
    return Measurements(
        components=substances,
        temperatures=np.array([line.temperature for line in lines]),
        compositions=np.array([(line.phase_1, line.phase_2) for line in lines]),
        basis=system.basis,
        source=system.source,
        notes=tuple(system.notes),
        cloud_points=tuple(
            CloudPoint(point["temperature"], tuple(point["composition"]))
            for point in system.cloud_points
        ),
        feeds=feeds if any(feeds) else (),
        source_rows=tuple(line.source_row for line in lines if line.source_row is not None),
    ).with_stated([line.pressure for line in lines], [line.uncertainties for line in lines])


def load_origin(workspace: Workspace, system_id: str) -> Origin:
    query = select(systems.c.answers, systems.c.sums, func.length(systems.c.upload))
    with workspace.database.reading() as connection:
        answers, sums, size = own_row(connection, workspace, system_id, query)
    return Origin(Answers.model_validate(answers), np.array(sums) if sums else None, size > 0)


def load_upload(workspace: Workspace, system_id: str) -> bytes:
    """The file as it arrived."""
    with workspace.database.reading() as connection:
        return bytes(own_row(connection, workspace, system_id, select(systems.c.upload)).upload)


def delete_system(workspace: Workspace, system_id: str) -> None:
    """Every job that has it as an input goes too, with its share link. Running ones stop."""
    with workspace.database.writing() as connection:
        own_row(connection, workspace, system_id, select(systems.c.id).with_for_update())
        users = select(job_inputs.c.job_id).where(job_inputs.c.system_id == system_id)
        connection.execute(delete(jobs).where(jobs.c.id.in_(users)))
        connection.execute(delete(systems).where(systems.c.id == system_id))


def own_row(
    connection: Connection, workspace: Workspace, system_id: str, query: "Select[*tuple[Any, ...]]"
) -> Any:
    if (row := connection.execute(query.where(_own(workspace, system_id))).first()) is None:
        raise NotFoundError(NO_SUCH_SYSTEM)
    return row


def _own(workspace: Workspace, system_id: str) -> ColumnElement[bool]:
    return and_(systems.c.workspace_id == workspace.id, matches(systems.c.id, system_id))


def _find(workspace: Workspace, condition: ColumnElement[bool]) -> list[System]:
    temperature = func.coalesce(tie_lines.c.temperature, binary_points.c.temperature)
    with workspace.database.reading() as connection:
        rows = connection.execute(
            select(systems.c.id, systems.c.name, systems.c.filename, systems.c.created_at)
            .add_columns(func.count(), func.min(temperature), func.max(temperature), systems.c.kind)
            .select_from(
                systems.outerjoin(tie_lines).outerjoin(
                    binary_points, binary_points.c.system_id == systems.c.id
                )
            )
            .where(condition)
            .group_by(systems.c.id)
            .order_by(systems.c.created_at.desc())
        ).all()
        names = defaultdict(list)
        for component in connection.execute(
            select(components.c.system_id, components.c.name)
            .join_from(components, systems)
            .where(condition)
            .order_by(components.c.position)
        ):
            names[component.system_id].append(component.name)
    return [
        System(system_id, name, filename, created_at, names[system_id], count, (low, high), kind)
        for system_id, name, filename, created_at, count, low, high, kind in rows
    ]
