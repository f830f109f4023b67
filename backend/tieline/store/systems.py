"""Systems: components and measured tie lines, with the file they came from."""

from collections import defaultdict
from dataclasses import asdict, dataclass
from datetime import datetime
from itertools import zip_longest
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, Connection, Select, and_, delete, func, insert, select

from tieline.arrays import Array
from tieline.intake.answers import Answers
from tieline.measurements import CloudPoint, Component, Measurements
from tieline.store.errors import NotFoundError
from tieline.store.tables import (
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


@dataclass(frozen=True)
class System:
    """What a list shows of a system. `load_measurements` gives its numbers."""

    id: str
    name: str
    filename: str
    created_at: datetime
    components: list[str]
    tie_line_count: int
    temperature_range: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Origin:
    """How a system's file was read. A table that was typed in has no file."""

    answers: Answers
    sums: Array | None
    has_file: bool


def add_system(
    workspace: Workspace,
    measurements: Measurements,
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
            measurements,
            answers or Answers(),
            id=system_id,
            filename=filename,
            upload=upload,
            sums=[] if sums is None else sums.tolist(),
        )
    return get_system(workspace, system_id)


def insert_system(
    connection: Connection,
    workspace: Workspace,
    measurements: Measurements,
    answers: Answers,
    **columns: object,
) -> None:
    """`columns` are those that the measurements do not give: id, filename, upload, sums."""
    connection.execute(
        insert(systems).values(
            workspace_id=workspace.id,
            name=" + ".join(measurements.names),
            basis=measurements.basis,
            source=measurements.source,
            notes=measurements.notes,
            cloud_points=[asdict(point) for point in measurements.cloud_points],
            answers=answers.model_dump(mode="json", exclude_defaults=True),
            **columns,
        )
    )
    connection.execute(
        insert(components).values(system_id=columns["id"]),
        [
            {"position": position, **asdict(component)}
            for position, component in enumerate(measurements.components)
        ],
    )
    values = {
        "position": range(len(measurements)),
        "temperature": measurements.temperatures.tolist(),
        "phase_1": measurements.compositions[:, 0].tolist(),
        "phase_2": measurements.compositions[:, 1].tolist(),
        "feed": measurements.feeds,
        "source_row": measurements.source_rows,
        "pressure": measurements.stated("pressures"),
        "uncertainties": measurements.stated("uncertainties"),
    }
    connection.execute(
        insert(tie_lines).values(system_id=columns["id"]),
        [dict(zip(values, row, strict=True)) for row in zip_longest(*values.values())],
    )


def list_systems(workspace: Workspace) -> list[System]:
    """Newest first."""
    return _find(workspace, systems.c.workspace_id == workspace.id)


def get_system(workspace: Workspace, system_id: str) -> System:
    found = _find(workspace, _own(workspace, system_id))
    if not found:
        raise NotFoundError(NO_SUCH_SYSTEM)
    return found[0]


def load_measurements(workspace: Workspace, system_id: str) -> Measurements:
    with workspace.database.reading() as connection:
        return read_measurements(connection, workspace, system_id)


def read_measurements(connection: Connection, workspace: Workspace, system_id: str) -> Measurements:
    columns = systems.c.basis, systems.c.source, systems.c.notes, systems.c.cloud_points
    system = own_row(connection, workspace, system_id, select(*columns))
    substances, lines = (
        connection.execute(
            select(table).where(table.c.system_id == system_id).order_by(table.c.position)
        ).all()
        for table in (components, tie_lines)
    )
    feeds = tuple(line.feed and tuple(line.feed) for line in lines)
    return Measurements(
        components=tuple(
            Component(row.name, row.molar_mass, row.r, row.q, row.cas) for row in substances
        ),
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
    temperature = tie_lines.c.temperature
    with workspace.database.reading() as connection:
        rows = connection.execute(
            select(systems.c.id, systems.c.name, systems.c.filename, systems.c.created_at)
            .add_columns(func.count(), func.min(temperature), func.max(temperature))
            .join_from(systems, tie_lines)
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
        System(system_id, name, filename, created_at, names[system_id], count, (lowest, highest))
        for system_id, name, filename, created_at, count, lowest, highest in rows
    ]
