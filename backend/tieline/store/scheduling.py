"""Which workers are alive, on whatever machine, and which job a free one takes next.

A pool, the processes of one server or one `tieline worker`, has a number of places and one spare.
While long jobs fill the places, the spare tries out jobs that may be quick.
"""

import socket
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import Connection, delete, func, insert, select

from tieline.store.database import Database
from tieline.store.jobs import UNFINISHED
from tieline.store.leases import Lease, take_lease
from tieline.store.tables import jobs, now, workers

# A job that has run this long no longer keeps the spare idle.
PATIENCE_SECONDS = 2.0
_ADVISORY_LOCK = int.from_bytes(b"tl-turn")


@dataclass(frozen=True)
class Pool:
    id: str
    places: int

    @property
    def processes(self) -> int:
        return self.places + 1


@dataclass(frozen=True)
class Turn:
    """A claimed job, with the number that run in its pool, itself included."""

    lease: Lease
    running: int
    others_wait: bool


class Load(NamedTuple):
    """The unfinished jobs of all pools. A study has no worker of its own, and is not `running`."""

    waiting: int = 0
    running: int = 0
    unfinished: int = 0


_LOAD = select(
    func.count().filter(jobs.c.status == "queued"), func.count(jobs.c.lease_holder), func.count()
).where(jobs.c.status.in_(UNFINISHED))


def claim_next(database: Database, pool: Pool, holder: str) -> Turn | None:
    # A worker should not need a lock to hear that there is nothing.
    with database.reading() as connection:
        if not _candidates(connection, pool):
            return None
    with database.writing() as connection:
        if not database.is_sqlite:
            connection.execute(select(func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
        candidates = _candidates(connection, pool)
        if not candidates:
            return None
        lease = take_lease(database, connection, candidates[0], holder, pool.id)
        if lease is None:  # cancelled this very moment
            return None
        return Turn(lease, len(_running_are_long(connection, pool)), len(candidates) > 1)


def is_overfull(database: Database, pool: Pool) -> bool:
    """Whether the spare is in use."""
    with database.reading() as connection:
        return len(_running_are_long(connection, pool)) > pool.places


def current_load(database: Database) -> Load:
    with database.reading() as connection:
        return Load(*connection.execute(_LOAD).one())


def _candidates(connection: Connection, pool: Pool) -> list[str]:
    """The first two in line. The workspace with the fewest running jobs goes first."""
    busy = (
        select(jobs.c.workspace_id, func.count().label("running"))
        .where(jobs.c.status == "running", jobs.c.lease_holder.is_not(None))
        .group_by(jobs.c.workspace_id)
        .subquery()
    )
    waiting = (
        select(jobs.c.id)
        .outerjoin(busy, busy.c.workspace_id == jobs.c.workspace_id)
        .where(jobs.c.status == "queued")
        .order_by(func.coalesce(busy.c.running, 0))
        .limit(2)
    )
    long = _running_are_long(connection, pool)
    if len(long) < pool.places:
        # A long fit should not wait for all the runs of a study.
        order = jobs.c.lengthy, jobs.c.parent_id.is_not(None), jobs.c.created_at
        return list(connection.scalars(waiting.order_by(*order)))
    if len(long) == pool.places and all(long):
        # Newest first: someone is likely to be watching it, and the places serve the oldest.
        untried = waiting.where(~jobs.c.lengthy).order_by(jobs.c.created_at.desc())
        return list(connection.scalars(untried))
    return []


def _running_are_long(connection: Connection, pool: Pool) -> list[bool]:
    long = jobs.c.lengthy | (jobs.c.started_at < now() - timedelta(seconds=PATIENCE_SECONDS))
    return list(
        connection.scalars(
            select(long).where(jobs.c.status == "running", jobs.c.lease_pool == pool.id)
        )
    )


def announce_worker(database: Database, holder: str, seconds: float, *, compiling: bool) -> None:
    """The worker counts as alive for `seconds`."""
    with database.writing() as connection:
        connection.execute(delete(workers).where(workers.c.id == holder))
        connection.execute(
            insert(workers).values(
                id=holder,
                host=socket.gethostname(),
                compiling=compiling,
                expires=database.clock + seconds,
            )
        )


def forget_worker(database: Database, holder: str) -> None:
    with database.writing() as connection:
        connection.execute(delete(workers).where(workers.c.id == holder))


def forget_silent_workers(database: Database) -> None:
    with database.writing() as connection:
        connection.execute(delete(workers).where(workers.c.expires < database.clock))


def live_workers(database: Database, host: str | None = None) -> dict[str, bool]:
    """For each one, whether it is compiling the kernels."""
    with database.reading() as connection:
        rows = connection.execute(select(workers).where(workers.c.expires >= database.clock))
        return {row.id: row.compiling for row in rows if host in (None, row.host)}
