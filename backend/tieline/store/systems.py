"""Systems: components and measured data of any kind, with the file they came from."""

import hashlib
import re
from collections.abc import Collection, Sequence
from dataclasses import asdict, astuple, dataclass, replace
from itertools import zip_longest
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field
from sqlalchemy import ColumnElement, Connection, Select, and_, delete, func, insert, select, update

from tieline.arrays import Array
from tieline.binary_data import BinaryData, DataKind, DataSet, kind_of, require_tie_lines
from tieline.intake.answers import Answers
from tieline.measurements import CloudPoint, Component, Measurements, RoleNames
from tieline.report.figures.labels import temperature_span
from tieline.store.database import Database
from tieline.store.descriptions import NEWEST, descriptions
from tieline.store.descriptions import System as System
from tieline.store.errors import NotFoundError
from tieline.store.tables import (
    among,
    binary_points,
    components,
    job_inputs,
    jobs,
    matches,
    new_identifier,
    systems,
    tie_lines,
)
from tieline.store.usage import ENTRY_BYTES, require_room, size_of
from tieline.store.workspaces import Workspace

NO_SUCH_SYSTEM = "there is no such system; it may have been deleted"
LONGEST_SYSTEM_NAME = 300
LONGEST_NOTE = 2000
# On one line. A blank name is none, and the system is then named after its components.
SystemName = Annotated[
    Annotated[str, Field(max_length=LONGEST_SYSTEM_NAME)] | None,
    AfterValidator(lambda name: " ".join((name or "").split()) or None),
]
Note = Annotated[str, Field(max_length=LONGEST_NOTE), AfterValidator(str.strip)]

_CORRECTED = re.compile(r" \(corrected(?: ([0-9]{1,6}))?\)$")
_BINARY_COLUMNS = {
    "T": "temperature",
    "x": "x",
    "values": "value",
    "y": "y",
    "uncertainties": "uncertainty",
}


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
    corrects: str | None = None,
) -> System:
    system_id = new_identifier()
    inherited = _as_correction(get_system(workspace, corrects), data) if corrects else {}
    roles = chosen_roles(workspace.database, corrects) if corrects else None
    if roles and isinstance(data, Measurements) and {*astuple(roles)} <= {*data.names}:
        data = replace(data, roles=roles)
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
            **inherited,
        )
    return get_system(workspace, system_id)


def _as_correction(original: System, data: DataSet) -> dict[str, object]:
    """It takes over the original's note, and its name unless that no longer describes it."""
    earlier = _CORRECTED.search(original.name)
    name = _CORRECTED.sub("", original.name if earlier else original.title)
    span = temperature_span(original.temperature_range)
    if name.startswith(original.default_name):
        rest = name.removeprefix(original.default_name)
        name = " + ".join(data.names) + rest.replace(span, temperature_span(_temperatures(data)))
    mark = f" (corrected {int(earlier[1] or 1) + 1})" if earlier else " (corrected)"
    name = name[: LONGEST_SYSTEM_NAME - len(mark)] + mark
    return {"name": name, "note": original.note, "corrects": original.id}


def insert_system(
    connection: Connection, workspace: Workspace, data: DataSet, answers: Answers, **columns: object
) -> None:
    """`columns` are those that the data do not give: id, filename, upload, sums.

    A `name`, a `note` and `corrects` are optional.
    """
    name = str(columns.pop("name", None) or " + ".join(data.names))
    temperatures = _temperatures(data)
    lines = data if isinstance(data, Measurements) else None
    row = {
        "workspace_id": workspace.id,
        "kind": kind_of(data),
        **name_columns(name),
        "file_digest": _digest(str(columns["filename"])),
        "point_count": len(data),
        "lowest_temperature": min(temperatures),
        "highest_temperature": max(temperatures),
        "basis": lines.basis if lines else "mole",
        "roles": asdict(lines.roles) if lines and lines.roles else None,
        "source": data.source,
        "notes": data.notes,
        "cloud_points": [asdict(point) for point in lines.cloud_points] if lines else [],
        "answers": answers.model_dump(mode="json", exclude_defaults=True),
        **columns,
    }
    substances = [
        {"position": position, **asdict(component)}
        for position, component in enumerate(data.components)
    ]
    values = {"position": range(len(data)), **_columns_of(data)}
    points = list(zip_longest(*values.values()))
    size = ENTRY_BYTES + size_of(*row.values(), substances, points)
    require_room(connection, workspace, size)
    connection.execute(insert(systems), row | {"size": size})
    connection.execute(insert(components).values(system_id=columns["id"]), substances)
    connection.execute(
        insert(tie_lines if lines else binary_points).values(system_id=columns["id"]),
        [dict(zip(values, point, strict=True)) for point in points],
    )


def _temperatures(data: DataSet) -> Sequence[float]:
    return data.T if isinstance(data, BinaryData) else [*map(float, data.temperatures)]


def name_columns(name: str) -> dict[str, str]:
    return {"name": name, "name_digest": _digest(name)}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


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


def list_systems(
    workspace: Workspace, kind: DataKind | None = None, offset: int = 0, limit: int | None = None
) -> list[System]:
    """Newest first: those of one kind, or all."""
    ids = select(systems.c.id).where(_of_kind(workspace, kind)).order_by(*NEWEST)
    return descriptions(
        workspace, systems.c.id.in_(ids.offset(offset).limit(limit).correlate(None))
    )


def count_systems(workspace: Workspace, kind: DataKind | None = None) -> int:
    with workspace.database.reading() as connection:
        count = select(func.count()).select_from(systems).where(_of_kind(workspace, kind))
        return connection.execute(count).scalar_one()


def get_system(workspace: Workspace, system_id: str) -> System:
    if not (found := get_systems(workspace, [system_id])):
        raise NotFoundError(NO_SUCH_SYSTEM)
    return found[0]


def get_systems(workspace: Workspace, system_ids: Collection[str]) -> list[System]:
    """In the order given, without those that the workspace does not have."""
    found = {each.id: each for each in descriptions(workspace, among(systems.c.id, system_ids))}
    return [found[each] for each in dict.fromkeys(system_ids) if each in found]


def describe_system(workspace: Workspace, system_id: str, **changes: str | None) -> None:
    """Changes any of `name`, `note` and `corrects`."""
    system = get_system(workspace, system_id)
    if "name" in changes:
        changes |= name_columns(changes["name"] or system.default_name)
    if changes:
        with workspace.database.writing() as connection:
            connection.execute(update(systems).where(_own(workspace, system_id)).values(changes))


def choose_roles(workspace: Workspace, system_id: str, roles: RoleNames) -> None:
    with workspace.database.writing() as connection:
        chosen = update(systems).values(roles=asdict(roles))
        connection.execute(chosen.where(_own(workspace, system_id)))


def chosen_roles(database: Database, system_id: str) -> RoleNames | None:
    """Of a system of any workspace, for a caller who may see one of its fits."""
    with database.reading() as connection:
        stored = connection.scalar(select(systems.c.roles).where(systems.c.id == system_id))
    return RoleNames(**stored) if stored else None


def load_measurements(workspace: Workspace, system_id: str) -> Measurements:
    """For what needs tie lines. Raises InputError for another kind."""
    return require_tie_lines(load_data_set(workspace, system_id))


def load_data_set(workspace: Workspace, system_id: str) -> DataSet:
    with workspace.database.reading() as connection:
        return read_data_set(connection, workspace, system_id)


def read_data_set(connection: Connection, workspace: Workspace, system_id: str) -> DataSet:
    columns = systems.c["kind", "basis", "source", "notes", "cloud_points", "roles"]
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
        roles=system.roles and RoleNames(**system.roles),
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
        held = own_row(
            connection, workspace, system_id, select(systems.c.corrects).with_for_update()
        )
        # What this one superseded stays superseded, by the correction of this one.
        heirs = update(systems).where(systems.c.corrects == system_id)
        connection.execute(heirs.values(corrects=held.corrects))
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


def _of_kind(workspace: Workspace, kind: DataKind | None) -> ColumnElement[bool]:
    is_own = systems.c.workspace_id == workspace.id
    return and_(is_own, systems.c.kind == kind) if kind else is_own
