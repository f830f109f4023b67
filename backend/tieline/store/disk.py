"""The disk under the database: knowing that it is full, and being able to delete when it is."""

import errno
import logging
import os
import shutil
import sqlite3
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlalchemy import Connection, CursorResult, Delete, Engine, event
from sqlalchemy.exc import DBAPIError, OperationalError

from tieline.store.tables import workers

DISK_FULL = (
    "the server's disk is full or takes no more data, so this was not saved; "
    "delete systems or results that you no longer need, or free some space on the disk"
)
# A disk with more free space than this gets no reserve.
AMPLE_BYTES = 2_000_000_000
# Room for a largest upload and a log of the usual length.
RESERVE_BYTES = 16_000_000
# With less room than one result takes, the disk counts as full.
LEAST_BYTES = 40_000
# What must come free after a refusal before the disk counts as usable again.
RELIEF_BYTES = 1_000_000

# SQLite reports a spent quota as a failure to write.
_SQLITE_FULL = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
_POSTGRESQL_FULL = "53100"
_SYSTEM_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

logger = logging.getLogger(__name__)


def is_disk_full(error: BaseException | None) -> bool:
    if isinstance(error, DBAPIError):
        return (
            getattr(error.orig, "sqlite_errorcode", None) in _SQLITE_FULL
            or getattr(error.orig, "sqlstate", None) == _POSTGRESQL_FULL
        )
    return isinstance(error, OSError) and error.errno in _SYSTEM_FULL


def expect_growth(connection: Connection) -> None:
    """The transaction adds users' data, and must leave room for those that delete."""
    if (most := connection.info.get("most_pages_for_data")) is not None:
        _pragma(connection, f"max_page_count = {most}")


class Disk(ABC):
    """It counts as full from a refused write until something is deleted or space comes free."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._has_refused = False

    def is_full(self) -> bool:
        if self._has_refused and self._is_relieved():
            self._has_refused = False
        return self._has_refused

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        deleted = False

        def note(_: Connection, statement: object, *details: Any) -> None:
            nonlocal deleted
            result: CursorResult[Any] = details[-1]
            if isinstance(statement, Delete) and statement.table is not workers:
                deleted = deleted or bool(result.rowcount or result.returns_rows)

        try:
            with self._transaction() as connection:
                if self._has_refused:
                    event.listen(connection, "after_execute", note)
                yield connection
        except OperationalError as error:
            if is_disk_full(error):
                self._note_refusal()
            raise
        if deleted:
            self._note_deletion()

    @abstractmethod
    def _transaction(self) -> AbstractContextManager[Connection]: ...

    @abstractmethod
    def _is_relieved(self) -> bool: ...

    def _note_refusal(self) -> None:
        self._has_refused = True

    def _note_deletion(self) -> None:
        self._has_refused = False


class PostgresqlDisk(Disk):
    """It is on another machine, so all that is known of it is what the server refuses."""

    def _transaction(self) -> AbstractContextManager[Connection]:
        return self._engine.begin()

    def _note_deletion(self) -> None:
        """Deleted rows keep their space until a vacuum, which might be hours away."""
        try:
            with self._engine.connect() as connection:
                connection.execution_options(isolation_level="AUTOCOMMIT")
                connection.exec_driver_sql("VACUUM (SKIP_LOCKED) systems, tie_lines, jobs")
        except DBAPIError as error:
            logger.warning("The space of deleted rows is not free yet: %s", error.orig)
        else:
            super()._note_deletion()

    def _is_relieved(self) -> bool:
        rows = f"SELECT repeat('x', 1000) FROM generate_series(1, {RELIEF_BYTES // 1000})"
        try:
            with self._engine.connect() as connection:  # and is never committed
                connection.exec_driver_sql(f"CREATE TABLE trial_{os.urandom(8).hex()} AS {rows}")
        except DBAPIError:
            return False
        return True


class SqliteDisk(Disk):
    """SQLite writes every change to a log first, so on a full disk it cannot even delete.

    When space gets short, a file holds some in reserve and gives it up for the length of each
    transaction. The database may not grow into it, but reuses the pages of what was deleted.
    """

    def __init__(self, engine: Engine, path: Path) -> None:
        super().__init__(engine)
        self._path = path
        self._log, self._reserve = Path(f"{path}-wal"), Path(f"{path}.reserve")
        self._spare_when_refused = 0

    def is_full(self) -> bool:
        if super().is_full():
            return True
        if (spare := self._spare()) >= LEAST_BYTES:
            return False
        with self._engine.connect() as connection:
            unused = _pragma(connection, "freelist_count") * _pragma(connection, "page_size")
        return max(spare, 0) + unused < LEAST_BYTES

    def make_room_to_open(self) -> None:
        """Opening the database makes files beside it. The next write takes the reserve back."""
        if self._space()[0] < RELIEF_BYTES:
            self._reserve.unlink(missing_ok=True)

    @contextmanager
    def _transaction(self) -> Iterator[Connection]:
        wanted, spare, logged = self._reserve_wanted(), self._spare(), _size(self._log)
        # What is in the log has yet to find its room in the database.
        is_short = _size(self._reserve) < wanted or spare < wanted + logged or 0 < wanted < logged
        if not (is_short or self._has_refused):
            with self._begun(spare - logged, 0) as connection:
                yield connection
            return
        with FileLock(f"{self._path}.lock"):
            self._renew_reserve(wanted)
            spare = self._spare()
            self._reserve.unlink(missing_ok=True)
            try:
                # Half of the reserve is for small changes, such as saying why a job has failed.
                with self._begun(spare, wanted // 2) as connection:
                    # Where deleted pages are wiped, the log would grow by all that is deleted.
                    wiping = _pragma(connection, "secure_delete")
                    _pragma(connection, "secure_delete = FAST")
                    try:
                        yield connection
                    finally:
                        _pragma(connection, f"secure_delete = {('OFF', 'ON', 'FAST')[wiping]}")
            finally:
                self._renew_reserve(wanted)

    @contextmanager
    def _begun(self, spare: int, leeway: int) -> Iterator[Connection]:
        with self._engine.begin() as connection:
            # A reader that turns writer fails at once, whatever the busy timeout.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            pages, page_bytes = _pragma(connection, "page_count"), _pragma(connection, "page_size")

            def most(room: int) -> int:
                # A new page takes its space twice: in the log, and then in the database.
                return min(pages + max(room, 0) // (2 * page_bytes), 2**30)

            connection.info["most_pages_for_data"] = most(spare)
            _pragma(connection, f"max_page_count = {most(spare + leeway)}")
            yield connection

    def _renew_reserve(self, wanted: int) -> None:
        """Empties the log into the database, and then takes as much of the reserve as there is."""
        self._reserve.unlink(missing_ok=True)
        with suppress(OperationalError), self._engine.connect() as connection:
            patience = _pragma(connection, "busy_timeout")
            _pragma(connection, "busy_timeout = 200")
            try:
                _pragma(connection, "wal_checkpoint(TRUNCATE)")
            finally:
                _pragma(connection, f"busy_timeout = {patience}")
        if wanted:
            with suppress(OSError), self._reserve.open("wb", buffering=0) as file:
                block = os.urandom(1 << 16)  # zeros might be compressed away
                for start in range(0, wanted, len(block)):
                    file.write(block[: wanted - start])

    def _reserve_wanted(self) -> int:
        free, total = self._space()
        return min(RESERVE_BYTES, total // 8) if free < AMPLE_BYTES else 0

    def _space(self) -> tuple[int, int]:
        """Free and in all. Where the system does not tell, SQLite alone decides."""
        with suppress(OSError):
            if (usage := shutil.disk_usage(self._path.parent)).total:
                return usage.free, usage.total
        return 2**50, 2**50

    def _spare(self) -> int:
        """Free space beyond the reserve. Negative if the reserve is not whole."""
        missing = max(self._reserve_wanted() - _size(self._reserve), 0)
        return self._space()[0] - missing

    def _note_refusal(self) -> None:
        super()._note_refusal()
        self._spare_when_refused = self._spare() + _size(self._log)

    def _is_relieved(self) -> bool:
        return self._spare() + _size(self._log) > self._spare_when_refused + RELIEF_BYTES


def _pragma(connection: Connection, text: str) -> int:
    return int(connection.exec_driver_sql(f"PRAGMA {text}").scalar_one())


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0
