"""Jobs of any kind, as their owner sees them. The workers' side is in `leases`."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, Field
from sqlalchemy import ColumnElement, Connection, Select, and_, delete, func, insert, select, update

from tieline.regression.verdict import Limit, Match, Standing, standing_of
from tieline.store.database import Database
from tieline.store.errors import ConflictError, NotFoundError
from tieline.store.systems import own_row
from tieline.store.tables import job_inputs, jobs, matches, new_identifier, now, systems
from tieline.store.usage import ENTRY_BYTES, require_room, size_of
from tieline.store.workspaces import Workspace

Status = Literal["queued", "running", "done", "failed", "cancelled"]
UNFINISHED: tuple[Status, ...] = ("queued", "running")

JsonObject = dict[str, Any]

LONGEST_JOB_NAME = 120
# On one line. A blank name is none.
JobName = Annotated[
    Annotated[str, Field(max_length=LONGEST_JOB_NAME)] | None,
    AfterValidator(lambda name: " ".join((name or "").split()) or None),
]


@dataclass(frozen=True)
class Job:
    """Everything about a job but its result. `convergence` holds [evaluations, best RMSD] pairs."""

    id: str
    kind: str
    name: str | None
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
    # For lists: the headline of a result that has these keys.
    rmsd: float | None
    sound: bool | None
    match: Match | None
    limit: Limit | None
    # The name of each input system by its id, in their order.
    systems: dict[str, str]

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def standing(self) -> Standing | None:
        """Of a fit that is done. Version 0.1 stored no match, and did not examine the binaries."""
        if self.rmsd is None or self.sound is None:
            return None
        return standing_of(self.sound, self.rmsd, self.match, self.limit or "unchecked")

    @property
    def system_id(self) -> str:
        """That of the first input, or empty."""
        return next(iter(self.systems), "")


class _StoredVerdict(BaseModel, strict=True):
    limit: Limit | None = None


class Headline(BaseModel, strict=True):
    """Queries read these keys of a result as they are stored, with no model to convert them."""

    rmsd: float | None = None
    sound: bool | None = None
    match: Match | None = None
    verdict: _StoredVerdict | None = None


_NEWEST = (jobs.c.created_at.desc(), jobs.c.id.desc())
_COLUMNS = [
    *(jobs.c[field.name] for field in fields(Job) if field.name in jobs.c),
    jobs.c.result["rmsd"].as_float().label("rmsd"),
    jobs.c.result["sound"].as_boolean().label("sound"),
    jobs.c.result["match"].as_string().label("match"),
    jobs.c.result[("verdict", "limit")].as_string().label("limit"),
]


def add_job(
    workspace: Workspace, kind: str, options: JsonObject, *system_ids: str, **columns: object
) -> Job:
    """A job that is `lengthy` lets others go first, and never takes a pool's spare place."""
    return add_jobs(workspace, [(new_job(kind, options) | columns, system_ids)])


def new_job(kind: str, options: JsonObject) -> JsonObject:
    """The columns of a job that waits."""
    return {
        "id": new_identifier(),
        "kind": kind,
        "options": options,
        "status": "queued",
        "progress": 0.0,
        "stage": "",
        "convergence": [],
        "attempts": 0,
    }


def add_jobs(workspace: Workspace, family: Sequence[tuple[JsonObject, Sequence[str]]]) -> Job:
    """The columns and inputs of a job, which is returned, and then those of its parts."""
    (row, system_ids), *parts = family
    held = select(systems.c.id).with_for_update(read=True)
    with workspace.database.writing() as connection:
        for system_id in system_ids:
            # Keeps the system from being deleted before the job is attached to it.
            own_row(connection, workspace, system_id, held)
        for alike in filter(None, (family[:1], parts)):
            insert_jobs(connection, workspace, alike)
        return find_jobs(connection, jobs.c.id == row["id"])[0]


def insert_jobs(
    connection: Connection, workspace: Workspace, alike: Sequence[tuple[JsonObject, Sequence[str]]]
) -> None:
    """Each has the same columns, and its inputs beside them."""
    rows = [row | {"size": ENTRY_BYTES + size_of(*row.values())} for row, _ in alike]
    require_room(connection, workspace, sum(row["size"] for row in rows))
    connection.execute(insert(jobs).values(workspace_id=workspace.id), rows)
    insert_inputs(connection, [(row["id"], system_ids) for row, system_ids in alike])


def insert_inputs(connection: Connection, by_job: Sequence[tuple[str, Sequence[str]]]) -> None:
    inputs = [
        {"job_id": job_id, "position": position, "system_id": system_id}
        for job_id, system_ids in by_job
        for position, system_id in enumerate(system_ids)
    ]
    if inputs:
        connection.execute(insert(job_inputs), inputs)


def find_jobs(connection: Connection, *conditions: ColumnElement[bool]) -> list[Job]:
    """Newest first."""
    inputs = inputs_of(connection, *conditions)
    newest = select(*_COLUMNS).where(*conditions).order_by(*_NEWEST)
    return [Job(**row._asdict(), systems=inputs[row.id]) for row in connection.execute(newest)]


def inputs_of(
    connection: Connection, *conditions: ColumnElement[bool]
) -> defaultdict[str, dict[str, str]]:
    """`Job.systems` of each job that meets the conditions."""
    inputs = defaultdict[str, dict[str, str]](dict)
    for job_id, system_id, name in connection.execute(
        select(jobs.c.id, systems.c.id, systems.c.name)
        .select_from(jobs.join(job_inputs).join(systems, systems.c.id == job_inputs.c.system_id))
        .where(*conditions)
        .order_by(job_inputs.c.position)
    ):
        inputs[job_id][system_id] = name
    return inputs


def get_job(workspace: Workspace, kind: str, job_id: str) -> Job:
    with workspace.database.reading() as connection:
        found = find_jobs(connection, own_job(workspace, kind, job_id))
    if not found:
        raise no_such_job(kind)
    return found[0]


def list_jobs(
    workspace: Workspace,
    kind: str,
    system_id: str | None = None,
    offset: int = 0,
    limit: int | None = None,
) -> list[Job]:
    """Newest first: those that work on one system, or all of the workspace."""
    ids = _ids(workspace, kind, system_id).offset(offset).limit(limit)
    with workspace.database.reading() as connection:
        return find_jobs(connection, jobs.c.id.in_(ids.correlate(None)))


def list_job_ids(workspace: Workspace, kind: str, system_id: str | None = None) -> Sequence[str]:
    """Of `list_jobs`, without reading any result."""
    with workspace.database.reading() as connection:
        return connection.scalars(_ids(workspace, kind, system_id)).all()


def _ids(workspace: Workspace, kind: str, system_id: str | None) -> "Select[str]":
    ids = select(jobs.c.id).where(jobs.c.workspace_id == workspace.id, jobs.c.kind == kind)
    if system_id is not None:
        users = select(job_inputs.c.job_id).where(matches(job_inputs.c.system_id, system_id))
        ids = ids.where(jobs.c.id.in_(users.correlate(None)))
    return ids.order_by(*_NEWEST)


def watch_jobs(database: Database, job_ids: Collection[str]) -> dict[str, Job]:
    """Jobs of any workspace, for a caller who has already checked that each may be seen."""
    with database.reading() as connection:
        return {job.id: job for job in find_jobs(connection, jobs.c.id.in_(job_ids))}


def get_shared_job(database: Database, token: str) -> Job:
    with database.reading() as connection:
        found = find_jobs(connection, matches(jobs.c.share_token, token))
    if not found:
        raise NotFoundError("this link does not work; it may have been revoked")
    return found[0]


def stored_result(database: Database, job: Job) -> JsonObject | None:
    """None unless the job was done when it was read."""
    if job.status != "done":
        return None
    with database.reading() as connection:
        result: JsonObject | None = connection.scalar(
            select(jobs.c.result).where(jobs.c.id == job.id)
        )
    if result is None:
        raise no_such_job(job.kind)
    return result


def newest_results(workspace: Workspace, kind: str, count: int) -> Sequence[JsonObject]:
    done = jobs.c.workspace_id == workspace.id, jobs.c.kind == kind, jobs.c.status == "done"
    newest = select(jobs.c.result).where(*done).order_by(jobs.c.created_at.desc()).limit(count)
    with workspace.database.reading() as connection:
        return connection.scalars(newest).all()


def rename_job(workspace: Workspace, kind: str, job_id: str, name: str | None) -> None:
    _change(workspace, kind, job_id, name=name)


def share_job(workspace: Workspace, kind: str, job_id: str) -> str:
    """The job's token. Asking again gives the same one, so that links already sent keep working."""
    if (status := get_job(workspace, kind, job_id).status) != "done":
        raise no_result(kind, status)
    token = func.coalesce(jobs.c.share_token, new_identifier())
    return str(_change(workspace, kind, job_id, share_token=token))


def revoke_share(workspace: Workspace, kind: str, job_id: str) -> None:
    _change(workspace, kind, job_id, share_token=None)


def _change(workspace: Workspace, kind: str, job_id: str, **values: object) -> object:
    """Returns the share token that the job then has."""
    change = update(jobs).where(own_job(workspace, kind, job_id)).values(values)
    with workspace.database.writing() as connection:
        row = connection.execute(change.returning(jobs.c.share_token)).first()
    if row is None:
        raise no_such_job(kind)
    return row.share_token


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
