"""A whole workspace as one file, the same from SQLite and from PostgreSQL."""

import gzip
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any

from sqlalchemy import Connection, select

from tieline.archive.reading import read_archive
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
from tieline.settings import Settings
from tieline.store.jobs import UNFINISHED, ended, inputs_of, insert_jobs
from tieline.store.pairs import insert_pair
from tieline.store.systems import insert_system, read_data_set
from tieline.store.tables import jobs, new_identifier, saved_pairs, systems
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
    yield Header(record="tieline-workspace", format=FORMAT)
    inputs = inputs_of(connection, jobs.c.workspace_id == workspace.id)
    for table in (systems, jobs):
        owned = select(table.c.id).where(table.c.workspace_id == workspace.id)
        # One row at a time: uploads and results are large.
        for row_id in connection.scalars(owned.order_by(table.c.created_at)).all():
            row = connection.execute(select(table).where(table.c.id == row_id)).one()._asdict()
            if table is jobs:
                ids = list(inputs[row_id])
                row |= {"system_id": next(iter(ids), None), "other_system_ids": ids[1:]}
                yield JobRecord(**row if share_links else row | {"share_token": None})
                continue
            measured = read_data_set(connection, workspace, row_id)
            if row["name"] == " + ".join(measured.names):
                row["name"] = None
            if isinstance(measured, BinaryData):
                yield BinaryRecord(**row, data=measured)
                continue
            yield SystemRecord(
                **row,
                components=measured.components,
                temperatures=measured.temperatures.tolist(),
                compositions=measured.compositions.tolist(),
                feeds=measured.feeds,
                source_rows=measured.source_rows,
                pressures=measured.stated("pressures"),
                uncertainties=measured.stated("uncertainties"),
            )
    own = select(saved_pairs).where(saved_pairs.c.workspace_id == workspace.id)
    for saved in connection.execute(own.order_by(saved_pairs.c.created_at)).all():
        yield PairRecord(created_at=saved.created_at, pair=saved.entry)
    yield End()


@dataclass(frozen=True)
class Imported:
    systems: int
    jobs: int
    share_links: int
    pairs: int


def import_workspace(
    workspace: Workspace, file: IO[bytes], settings: Settings, *, share_links: bool = False
) -> Imported:
    """Adds all or nothing, under new ids. Unfinished jobs arrive cancelled.

    A pair whose numbers are here already is not added again.

    `share_links` is for the operator alone: it lets a file decide what a revoked link shows.
    """
    contents = read_archive(file, settings)
    new_ids = {old: new_identifier() for old in (*contents.systems, *contents.jobs)}
    links = pairs = 0
    with workspace.database.writing() as connection:
        for system in contents.systems.values():
            columns = system.model_dump(
                include={"filename", "upload", "created_at", "sums", "name", "note"}
            )
            insert_system(
                connection,
                workspace,
                system.data_set(),
                system.answers,
                id=new_ids[system.id],
                corrects=new_ids.get(system.corrects or ""),
                **{"sums": []} | columns,
            )
        for job in contents.jobs.values():
            row = _renamed(
                job.model_dump(exclude={"record", "system_id", "other_system_ids"}), new_ids
            )
            row |= {"stage": "", "attempts": 0}
            if job.status in UNFINISHED:
                row |= ended("cancelled")
            if share_links and job.share_token and _is_free(connection, job.share_token):
                links += 1
            else:
                row["share_token"] = None
            insert_jobs(connection, workspace, [(row, _renamed(job.inputs, new_ids))])
        for saved in contents.pairs:
            pairs += insert_pair(connection, workspace, saved.pair, created_at=saved.created_at)[1]
    return Imported(len(contents.systems), len(contents.jobs), links, pairs)


def _renamed(value: Any, new_ids: dict[str, str]) -> Any:
    """At any depth, since the options or the result of a job may refer to systems and jobs."""
    if isinstance(value, dict):
        return {new_ids.get(key, key): _renamed(item, new_ids) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, new_ids) for item in value]
    return new_ids.get(value, value) if isinstance(value, str) else value


def _is_free(connection: Connection, token: str) -> bool:
    return connection.scalar(select(jobs.c.id).where(jobs.c.share_token == token)) is None
