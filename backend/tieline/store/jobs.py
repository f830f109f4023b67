"""Jobs of any kind, as their owner sees them. The workers' side is in `leases`."""

from collections.abc import Collection
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, and_, delete, insert, select, update

from tieline.store.database import Database
from tieline.store.errors import ConflictError, NotFoundError
from tieline.store.identifiers import matches, new_identifier
from tieline.store.systems import NO_SUCH_SYSTEM, own_system
from tieline.store.tables import jobs, now, systems
from tieline.store.workspaces import Workspace

Status = Literal["queued", "running", "done", "failed", "cancelled"]
UNFINISHED: tuple[Status, ...] = ("queued", "running")

JsonObject = dict[str, Any]


@dataclass(frozen=True)
class Job:
    """Everything about a job but its result. `convergence` holds [evaluations, best RMSD] pairs."""

    id: str
    kind: str
    system_id: str | None
    options: JsonObject
    status: Status
    progress: float
    stage: str
    convergence: list[list[float]]
    error: str | None
    share_token: str | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED


JOB_COLUMNS = [jobs.c[field.name] for field in fields(Job)]


def add_job(
    workspace: Workspace,
    kind: str,
    options: JsonObject,
    system_id: str | None = None,
    *,
    lengthy: bool = False,
) -> Job:
    """A `lengthy` job lets others go first, and never takes a pool's spare place."""
    row = new_job(workspace, kind, options, system_id, lengthy=lengthy)
    with workspace.database.writing() as connection:
        if system_id is not None:
            hold_system(connection, workspace, system_id)
        return Job(*connection.execute(insert(jobs).values(row).returning(*JOB_COLUMNS)).one())


def new_job(
    workspace: Workspace, kind: str, options: JsonObject, system_id: str | None, *, lengthy: bool
) -> dict[str, object]:
    """The columns of a job that waits."""
    return {
        "id": new_identifier(),
        "workspace_id": workspace.id,
        "system_id": system_id,
        "kind": kind,
        "options": options,
        "status": "queued",
        "progress": 0.0,
        "stage": "",
        "convergence": [],
        "attempts": 0,
        "lengthy": lengthy,
    }


def hold_system(connection: Connection, workspace: Workspace, system_id: str) -> None:
    """Keeps the system from being deleted before a job is attached to it."""
    system = select(systems.c.id).where(own_system(workspace, system_id))
    if connection.scalar(system.with_for_update(read=True)) is None:
        raise NotFoundError(NO_SUCH_SYSTEM)


def get_job(workspace: Workspace, kind: str, job_id: str) -> Job:
    with workspace.database.reading() as connection:
        row = connection.execute(
            select(*JOB_COLUMNS).where(own_job(workspace, kind, job_id))
        ).first()
    if row is None:
        raise no_such_job(kind)
    return Job(*row)


def list_jobs(workspace: Workspace, kind: str) -> list[Job]:
    """Newest first."""
    own = select(*JOB_COLUMNS).where(jobs.c.workspace_id == workspace.id, jobs.c.kind == kind)
    with workspace.database.reading() as connection:
        return [Job(*row) for row in connection.execute(own.order_by(jobs.c.created_at.desc()))]


def watch_jobs(database: Database, job_ids: Collection[str]) -> dict[str, Job]:
    """Jobs of any workspace, for a caller who has already checked that each may be seen."""
    with database.reading() as connection:
        rows = connection.execute(select(*JOB_COLUMNS).where(jobs.c.id.in_(job_ids)))
        return {row.id: Job(*row) for row in rows}


def load_job_result(workspace: Workspace, kind: str, job_id: str) -> JsonObject:
    with workspace.database.reading() as connection:
        row = connection.execute(
            select(jobs.c.status, jobs.c.result).where(own_job(workspace, kind, job_id))
        ).first()
    if row is None:
        raise no_such_job(kind)
    if row.status != "done":
        raise no_result(kind, row.status)
    result: JsonObject = row.result
    return result


def cancel_job(workspace: Workspace, kind: str, job_id: str) -> None:
    """Takes the lease away, which stops the worker. A job that has ended stays as it is.

    The runs of a study are cancelled with it.
    """
    cancel = update(jobs).where(jobs.c.status.in_(UNFINISHED)).values(ended("cancelled"))
    with workspace.database.writing() as connection:
        if connection.execute(cancel.where(own_job(workspace, kind, job_id))).rowcount:
            connection.execute(cancel.where(jobs.c.parent_id == job_id))


def delete_job(workspace: Workspace, kind: str, job_id: str) -> None:
    """A worker that has it loses its lease, and stops."""
    with workspace.database.writing() as connection:
        if not connection.execute(delete(jobs).where(own_job(workspace, kind, job_id))).rowcount:
            raise no_such_job(kind)


def ended(status: Status) -> dict[str, object]:
    """The columns of a job that has just ended."""
    return {
        "status": status,
        "stage": "",
        "finished_at": now(),
        "lease_pool": None,
        "lease_holder": None,
        "lease_expires": None,
    }


def own_job(workspace: Workspace, kind: str, job_id: str) -> ColumnElement[bool]:
    return and_(
        jobs.c.workspace_id == workspace.id, jobs.c.kind == kind, matches(jobs.c.id, job_id)
    )


def no_such_job(kind: str) -> NotFoundError:
    return NotFoundError(f"there is no such {kind.replace('_', ' ')}; it may have been deleted")


def no_result(kind: str, status: Status) -> ConflictError:
    return ConflictError(f"this {kind.replace('_', ' ')} has no result: its status is {status}")
