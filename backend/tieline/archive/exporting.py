"""From the stored rows to the lines of an archive."""

import gzip
from collections.abc import Iterator, Sequence
from typing import IO

from sqlalchemy import Connection, Table, select

from tieline.archive.records import (
    FORMAT,
    ArchiveLine,
    BinaryRecord,
    End,
    Header,
    JobRecord,
    PairRecord,
    SystemRecord,
)
from tieline.binary_data import BinaryData
from tieline.store.jobs import inputs_of
from tieline.store.systems import read_data_set
from tieline.store.tables import jobs, saved_pairs, systems
from tieline.store.workspaces import Workspace


def export_workspace(workspace: Workspace, file: IO[bytes], *, share_links: bool = False) -> None:
    """The workspace as it was at one moment. Its key is not in the file."""
    with (
        workspace.database.reading() as connection,
        gzip.GzipFile("", "wb", compresslevel=6, fileobj=file) as archive,
    ):
        for record in _records(connection, workspace, share_links):
            archive.write(record.model_dump_json().encode() + b"\n")


def _records(
    connection: Connection, workspace: Workspace, share_links: bool
) -> Iterator[ArchiveLine]:
    """One row at a time: uploads and results are large."""

    def oldest_first(table: Table) -> Sequence[str]:
        owned = select(table.c.id).where(table.c.workspace_id == workspace.id)
        return connection.scalars(owned.order_by(table.c.created_at, table.c.id)).all()

    yield Header(record="tieline-workspace", format=FORMAT)
    for system_id in oldest_first(systems):
        yield system_record(connection, workspace, system_id)
    inputs = inputs_of(connection, jobs.c.workspace_id == workspace.id)
    for job_id in oldest_first(jobs):
        row = connection.execute(select(jobs).where(jobs.c.id == job_id)).one()._asdict()
        ids = list(inputs[job_id])
        row |= {"system_id": next(iter(ids), None), "other_system_ids": ids[1:]}
        yield JobRecord(**row if share_links else row | {"share_token": None})
    own = select(saved_pairs).where(saved_pairs.c.workspace_id == workspace.id)
    for saved in connection.execute(own.order_by(saved_pairs.c.created_at)).all():
        yield PairRecord(created_at=saved.created_at, pair=saved.entry)
    yield End()


def system_record(
    connection: Connection, workspace: Workspace, system_id: str
) -> SystemRecord | BinaryRecord:
    measured = read_data_set(connection, workspace, system_id)
    row = connection.execute(select(systems).where(systems.c.id == system_id)).one()._asdict()
    if row["name"] == " + ".join(measured.names):
        row["name"] = None
    if isinstance(measured, BinaryData):
        return BinaryRecord(**row, data=measured)
    return SystemRecord(
        **row,
        components=measured.components,
        temperatures=measured.temperatures.tolist(),
        compositions=measured.compositions.tolist(),
        feeds=measured.feeds,
        source_rows=measured.source_rows,
        pressures=measured.stated("pressures"),
        uncertainties=measured.stated("uncertainties"),
    )
