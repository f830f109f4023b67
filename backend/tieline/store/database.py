"""Connections and transactions, alike on SQLite and PostgreSQL."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    Double,
    Engine,
    create_engine,
    event,
    literal_column,
    make_url,
)
from sqlalchemy.exc import ArgumentError, DBAPIError

from tieline.errors import InputError
from tieline.settings import Settings
from tieline.store.disk import PostgresqlDisk, SqliteDisk

BUSY_TIMEOUT_SECONDS = 30
# A server that vanishes without a word is otherwise awaited for hours. The URL may overrule these.
_POSTGRESQL_TIMEOUTS = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 25_000,
}

# PostgreSQL refuses NaN in JSON; SQLite would keep it and fail on reading.
_to_json = partial(json.dumps, allow_nan=False, separators=(",", ":"))


class Database:
    """A pool of connections. Each process makes its own."""

    def __init__(self, settings: Settings) -> None:
        self.url = _database_url(settings)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(self.url) if self.is_sqlite else _postgresql_engine(self.url)
        self.disk = (
            SqliteDisk(self.engine, Path(str(self.url.database)))
            if self.is_sqlite
            else PostgresqlDisk(self.engine)
        )

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction whose statements all see the same moment."""
        with self.engine.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    def writing(self) -> AbstractContextManager[Connection]:
        """A transaction that commits unless its block raises."""
        return self.disk.transaction()

    @property
    def clock(self) -> ColumnElement[float]:
        """Seconds since 1970, by the database, so that the machines' clocks need not agree."""
        if self.is_sqlite:
            return literal_column("((julianday('now') - 2440587.5) * 86400)", Double)
        return literal_column("extract(epoch from clock_timestamp())", Double)

    def close(self) -> None:
        self.engine.dispose()


def cause_of(error: Exception) -> str:
    """For the log: one line, without the statement."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    return " ".join(str(cause).split())


def _database_url(settings: Settings) -> URL:
    if settings.database_url is None:
        return URL.create("sqlite", database=str(settings.data_dir / "tieline.db"))
    try:
        url = make_url(settings.database_url)
    except (ArgumentError, ValueError):
        raise InputError("TIELINE_DATABASE_URL: this is not a database URL") from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url.set(drivername="sqlite")
    raise InputError(
        "TIELINE_DATABASE_URL: expected postgresql://user:password@host/name or sqlite:///file"
    )


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(
        url,
        json_serializer=_to_json,
        hide_parameters=True,
        # The driver's own transactions would leave out reads and changes of schema.
        connect_args={"timeout": BUSY_TIMEOUT_SECONDS, "isolation_level": None},
    )

    @event.listens_for(engine, "connect")
    def enforce_foreign_keys(connection: sqlite3.Connection, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")

    return engine


def _postgresql_engine(url: URL) -> Engine:
    return create_engine(
        url,
        json_serializer=_to_json,
        hide_parameters=True,
        pool_pre_ping=True,
        connect_args={
            name: url.query.get(name, value) for name, value in _POSTGRESQL_TIMEOUTS.items()
        },
    )
