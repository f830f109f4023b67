"""The workers' side of the jobs table.

A worker claims a job with one conditional update and may write to it only while it is the lease's
holder. Cancelling, deleting and recovering all work by taking the lease away.
"""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, Double, and_, literal_column, select, update

from tieline.store.database import Database
from tieline.store.jobs import JsonObject, ended
from tieline.store.tables import jobs, now
from tieline.store.workspaces import Workspace

LEASE_SECONDS = 15.0
MAX_ATTEMPTS = 3

_QUEUED_AGAIN: dict[str, object] = {
    "status": "queued",
    "progress": 0.0,
    "stage": "",
    "convergence": [],
    "started_at": None,
    "lease_holder": None,
    "lease_expires": None,
}


@dataclass(frozen=True)
class Lease:
    """The right to run one job. Each method says whether the lease was still held."""

    workspace: Workspace
    job_id: str
    holder: str
    kind: str
    system_id: str | None
    options: JsonObject

    def is_held(self) -> bool:
        with self.workspace.database.reading() as connection:
            return connection.scalar(select(jobs.c.id).where(self._held())) is not None

    def renew(self, progress: float, stage: str, convergence: list[tuple[int, float]]) -> bool:
        return self._write(
            progress=progress,
            stage=stage,
            convergence=convergence,
            lease_expires=_clock(self.workspace.database) + LEASE_SECONDS,
        )

    def finish(self, result: JsonObject, convergence: list[tuple[int, float]]) -> bool:
        return self._write(**ended("done"), progress=1.0, convergence=convergence, result=result)

    def fail(self, reason: str) -> bool:
        return self._write(**ended("failed"), error=reason)

    def _held(self) -> ColumnElement[bool]:
        return and_(jobs.c.id == self.job_id, _held_by(self.holder))

    def _write(self, **values: object) -> bool:
        with self.workspace.database.writing() as connection:
            return connection.execute(update(jobs).where(self._held()).values(values)).rowcount == 1


def waiting_jobs(database: Database, limit: int | None = None) -> list[tuple[str, int]]:
    """The id of each queued job and how often it has been tried, oldest first."""
    with database.reading() as connection:
        rows = connection.execute(
            select(jobs.c.id, jobs.c.attempts)
            .where(jobs.c.status == "queued")
            .order_by(jobs.c.created_at)
            .limit(limit)
        )
        return [(row.id, row.attempts) for row in rows]


def claim(database: Database, job_id: str, holder: str) -> Lease | None:
    """None if the job is not waiting. No two live workers may share a `holder`."""
    with database.writing() as connection:
        claimed = connection.execute(
            update(jobs)
            .where(jobs.c.id == job_id, jobs.c.status == "queued")
            .values(
                status="running",
                attempts=jobs.c.attempts + 1,
                started_at=now(),
                lease_holder=holder,
                lease_expires=_clock(database) + LEASE_SECONDS,
            )
        )
        if not claimed.rowcount:
            return None
        job = connection.execute(select(jobs).where(jobs.c.id == job_id)).one()
    workspace = Workspace(database, job.workspace_id)
    return Lease(workspace, job_id, holder, job.kind, job.system_id, job.options)


def hand_back(database: Database, holder: str) -> None:
    """Queue the job of a worker that is shut down. The job is not to blame: no attempt is spent."""
    with database.writing() as connection:
        connection.execute(
            update(jobs)
            .where(_held_by(holder))
            .values(**_QUEUED_AGAIN, attempts=jobs.c.attempts - 1)
        )


def recover(database: Database, dead_holder: str | None = None) -> None:
    """Queue again, or give up on, each job whose lease has run out or whose holder is dead."""
    orphaned = and_(jobs.c.status == "running", jobs.c.lease_expires < _clock(database))
    if dead_holder is not None:
        orphaned |= _held_by(dead_holder)
    reason = (
        f"The worker stopped unexpectedly on each of {MAX_ATTEMPTS} attempts. "
        "The machine may have run out of memory."
    )
    spent = jobs.c.attempts >= MAX_ATTEMPTS
    with database.writing() as connection:
        connection.execute(
            update(jobs).where(orphaned, spent).values(**ended("failed"), error=reason)
        )
        connection.execute(update(jobs).where(orphaned, ~spent).values(_QUEUED_AGAIN))


def _held_by(holder: str) -> ColumnElement[bool]:
    return and_(jobs.c.status == "running", jobs.c.lease_holder == holder)


def _clock(database: Database) -> ColumnElement[float]:
    """Seconds since 1970."""
    if database.is_sqlite:
        return literal_column("((julianday('now') - 2440587.5) * 86400)", Double)
    return literal_column("extract(epoch from clock_timestamp())", Double)
