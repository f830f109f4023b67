"""Adds the contents of an archive to a workspace: all of them, or none."""

from dataclasses import dataclass
from typing import IO, Any

from sqlalchemy import Connection, insert, select

from tieline.settings import Settings
from tieline.store.archive.reading import read_archive
from tieline.store.identifiers import new_identifier
from tieline.store.jobs import UNFINISHED, ended
from tieline.store.systems import insert_system
from tieline.store.tables import jobs
from tieline.store.workspaces import Workspace


@dataclass(frozen=True)
class Imported:
    systems: int
    jobs: int
    share_links: int


def import_workspace(
    workspace: Workspace, file: IO[bytes], settings: Settings, *, share_links: bool = False
) -> Imported:
    """Everything gets a new id, so nothing is overwritten. Unfinished jobs arrive cancelled.

    `share_links` is for the operator alone: it lets a file decide what a revoked link shows.
    """
    contents = read_archive(file, settings)
    new_ids = {old: new_identifier() for old in (*contents.systems, *contents.jobs)}
    links = 0
    with workspace.database.writing() as connection:
        for system in contents.systems.values():
            columns = system.model_dump(include={"filename", "upload", "created_at", "sums"})
            insert_system(
                connection,
                workspace,
                system.measurements(),
                system.answers,
                id=new_ids[system.id],
                **columns,
            )
        for job in contents.jobs.values():
            row = _renamed(job.model_dump(exclude={"record"}), new_ids)
            row |= {"workspace_id": workspace.id, "stage": "", "attempts": 0}
            if job.status in UNFINISHED:
                row |= ended("cancelled")
            if share_links and job.share_token and _is_free(connection, job.share_token):
                links += 1
            else:
                row["share_token"] = None
            connection.execute(insert(jobs), row)
    return Imported(len(contents.systems), len(contents.jobs), links)


def _renamed(value: Any, new_ids: dict[str, str]) -> Any:
    """At any depth, since the options or the result of a job may refer to systems and jobs."""
    if isinstance(value, dict):
        return {new_ids.get(key, key): _renamed(item, new_ids) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, new_ids) for item in value]
    return new_ids.get(value, value) if isinstance(value, str) else value


def _is_free(connection: Connection, token: str) -> bool:
    return connection.scalar(select(jobs.c.id).where(jobs.c.share_token == token)) is None
