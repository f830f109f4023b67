"""Which worker processes are alive, on whatever machine. Each one says so again and again."""

import socket

from sqlalchemy import delete, insert, select

from tieline.store.database import Database
from tieline.store.tables import workers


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
