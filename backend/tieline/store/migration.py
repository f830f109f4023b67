"""Bring a database up to this version's schema, once, however many processes start together."""

import logging
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from filelock import FileLock
from sqlalchemy import Connection, func, select
from sqlalchemy.exc import DBAPIError

from tieline.errors import InputError
from tieline.resources import migrations_directory
from tieline.store.database import Database
from tieline.store.disk import SqliteDisk, is_disk_full

_ADVISORY_LOCK = int.from_bytes(b"tieline")

logger = logging.getLogger(__name__)


def migrate(database: Database) -> None:
    config = Config()
    config.set_main_option("script_location", str(migrations_directory()).replace("%", "%%"))
    try:
        with migrating(database) as connection:
            _refuse_newer_schema(connection, config)
            config.attributes["connection"] = connection
            before = _revision(connection)
            command.upgrade(config, "head")
            if (after := _revision(connection)) != before:
                logger.info("The database's schema goes from %s to %s", before or "nothing", after)
    except (DBAPIError, OSError) as error:
        cause: object = error.orig if isinstance(error, DBAPIError) else error
        if is_disk_full(error):
            cause = f"its disk is full or takes no more data ({cause})"
        place = database.url.database if database.is_sqlite else database.url.set(query={})
        raise InputError(
            f"the database {place} cannot be used: {cause} "
            "(see TIELINE_DATA_DIR and TIELINE_DATABASE_URL)"
        ) from error


def migrating(database: Database) -> AbstractContextManager[Connection]:
    """A transaction in which nobody else changes the schema."""
    return _exclusive_sqlite(database) if database.is_sqlite else _exclusive_postgresql(database)


def _revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def _refuse_newer_schema(connection: Connection, config: Config) -> None:
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    current = _revision(connection)
    if current is not None and current not in known:
        raise InputError(
            f"the database has schema {current}, which this version does not know: "
            "it belongs to a newer Tieline or to another program"
        )


@contextmanager
def _exclusive_postgresql(database: Database) -> Iterator[Connection]:
    with database.writing() as connection:
        connection.execute(select(func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
        yield connection


@contextmanager
def _exclusive_sqlite(database: Database) -> Iterator[Connection]:
    path = Path(str(database.url.database))
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if isinstance(database.disk, SqliteDisk):
        database.disk.make_room_to_open()
    # The switch to WAL does not wait for other connections, hence a lock of our own.
    with FileLock(f"{path}.lock"), database.engine.begin() as connection:
        connection.detach()
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        # SQLite alters a table by dropping it, which would cascade to the rows that refer to it.
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
        yield connection
