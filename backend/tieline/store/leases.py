"""The workers' side of the jobs table.

A worker claims a job with one conditional update and may write to it only while it is the lease's
holder. Cancelling, deleting and recovering all work by taking the lease away.
"""

import logging
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Connection, and_, select, update

from tieline.store.database import Database
from tieline.store.disk import expect_growth
from tieline.store.jobs import JsonObject, ended, inputs_of
from tieline.store.tables import jobs, now
from tieline.store.usage import size_of
from tieline.store.workspaces import Workspace

LEASE_SECONDS = 15.0
MAX_ATTEMPTS = 3

logger = logging.getLogger(__name__)

_QUEUED_AGAIN: dict[str, object] = {
    "status": "queued",
    "progress": 0.0,
    "stage": "",
    "convergence": [],
    "started_at": None,
    "lease_pool": None,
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
    system_ids: list[str]
    options: JsonObject
    attempt: int

    def is_held(self) -> bool:
        with self.workspace.database.reading() as connection:
            return connection.scalar(select(jobs.c.id).where(self._held())) is not None

    def renew(self, progress: float, stage: str, convergence: list[tuple[int, float]]) -> bool:
        return self._write(
            progress=progress,
            stage=stage,
            convergence=convergence,
            lease_expires=self.workspace.database.clock + LEASE_SECONDS,
        )

    def finish(self, result: JsonObject, convergence: list[tuple[int, float]]) -> bool:
        size = jobs.c.size + size_of(result, convergence)
        return self._write(
            **ended("done"), progress=1.0, convergence=convergence, result=result, size=size
        )

    def fail(self, reason: str) -> bool:
        return self._write(**ended("failed"), error=reason)

    def give_way(self) -> bool:
        """Queue the job again, as one known to be lengthy. No attempt is spent."""
        return self._write(**_QUEUED_AGAIN, lengthy=True, attempts=jobs.c.attempts - 1)

    def _held(self) -> ColumnElement[bool]:
        return and_(jobs.c.id == self.job_id, _held_by(self.holder))

    def _write(self, **values: object) -> bool:
        with self.workspace.database.writing() as connection:
            if "result" in values:
                expect_growth(connection)
            return connection.execute(update(jobs).where(self._held()).values(values)).rowcount == 1


def claim(database: Database, job_id: str, holder: str) -> Lease | None:
    """One particular job, outside any pool. Workers take theirs with `scheduling.claim_next`."""
    with database.writing() as connection:
        return take_lease(database, connection, job_id, holder, None)


def take_lease(
    database: Database, connection: Connection, job_id: str, holder: str, pool_id: str | None
) -> Lease | None:
    """None if the job is not waiting. No two live workers may share a `holder`."""
    job = connection.execute(
        update(jobs)
        .where(jobs.c.id == job_id, jobs.c.status == "queued")
        .values(
            status="running",
            attempts=jobs.c.attempts + 1,
            started_at=now(),
            lease_pool=pool_id,
            lease_holder=holder,
            lease_expires=database.clock + LEASE_SECONDS,
        )
        .returning(jobs)
    ).first()
    if job is None:
        return None
    workspace = Workspace(database, job.workspace_id)
    system_ids = list(inputs_of(connection, jobs.c.id == job_id)[job_id])
    return Lease(workspace, job_id, holder, job.kind, system_ids, job.options, job.attempts)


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
    orphaned = and_(jobs.c.status == "running", jobs.c.lease_expires < database.clock)
    if dead_holder is not None:
        orphaned |= _held_by(dead_holder)
    reason = (
        f"The worker stopped unexpectedly on each of {MAX_ATTEMPTS} attempts. "
        "The machine may have run out of memory."
    )
    spent = jobs.c.attempts >= MAX_ATTEMPTS
    with database.writing() as connection:
        orphans = update(jobs).where(orphaned).returning(jobs.c.id)
        failed = connection.scalars(
            orphans.where(spent).values(**ended("failed"), error=reason)
        ).all()
        queued = connection.scalars(orphans.where(~spent).values(_QUEUED_AGAIN)).all()
    for job_id in failed:
        logger.error("Job %s failed: %s", job_id, reason)
    for job_id in queued:
        logger.warning("Job %s lost its worker and waits for another", job_id)


def _held_by(holder: str) -> ColumnElement[bool]:
    return and_(jobs.c.status == "running", jobs.c.lease_holder == holder)
