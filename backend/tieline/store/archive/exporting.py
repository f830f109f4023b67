"""Writes a workspace to an archive."""

import gzip
from collections.abc import Iterator
from typing import IO

from sqlalchemy import Connection, select

from tieline.store.archive.records import FORMAT, End, Header, JobRecord, Record, SystemRecord
from tieline.store.systems import read_measurements
from tieline.store.tables import jobs, systems
from tieline.store.workspaces import Workspace


def export_workspace(workspace: Workspace, file: IO[bytes], *, share_links: bool = False) -> None:
    """The workspace as it was at one moment. Its key is not in the file."""
    with (
        workspace.database.reading() as connection,
        gzip.GzipFile("", "wb", compresslevel=6, fileobj=file) as archive,
    ):
        for record in _records(connection, workspace, share_links):
            archive.write(record.model_dump_json().encode() + b"\n")


def _records(connection: Connection, workspace: Workspace, share_links: bool) -> Iterator[Record]:
    yield Header(record="tieline-workspace", format=FORMAT)
    for table in (systems, jobs):
        owned = select(table.c.id).where(table.c.workspace_id == workspace.id)
        # One row at a time: uploads and results are large.
        for row_id in connection.scalars(owned.order_by(table.c.created_at)).all():
            row = connection.execute(select(table).where(table.c.id == row_id)).one()._asdict()
            if table is jobs:
                yield JobRecord(**row if share_links else row | {"share_token": None})
                continue
            measured = read_measurements(connection, workspace, row_id)
            yield SystemRecord(
                **row,
                components=measured.components,
                temperatures=measured.temperatures.tolist(),
                compositions=measured.compositions.tolist(),
                feeds=measured.feeds,
                source_rows=measured.source_rows,
            )
    yield End()
