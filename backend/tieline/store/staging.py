"""Adding much to a workspace, wholly or not at all, without a long transaction.

The rows go, a few at a time, into a workspace that no key opens. One short transaction then gives
them to their owner. If the process dies first, the area's lease runs out and it is swept away.
"""

import logging
import math
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import ColumnElement, Connection, and_, delete, insert, select, update
from sqlalchemy.exc import SQLAlchemyError

from tieline.store.database import BUSY_TIMEOUT_SECONDS, Database, cause_of
from tieline.store.errors import ConflictError
from tieline.store.tables import jobs, saved_pairs, staging_areas, systems, workspaces
from tieline.store.workspaces import Workspace

LEASE_SECONDS = 2 * BUSY_TIMEOUT_SECONDS
# What one transaction adds or removes.
BATCH_BYTES = 2_000_000
BATCH_ROWS = 100

logger = logging.getLogger(__name__)


class StagingArea:
    """A workspace has one at a time: a newer one takes over, so a crash holds up no second try."""

    def __init__(self, owner: Workspace) -> None:
        self._owner, self._database = owner, owner.database
        # As long as the owner's id, so that SQLite changes it in place and copies no result.
        self.workspace = Workspace(owner.database, f"+{secrets.token_hex(16)}"[: len(owner.id)])

    def open(self) -> None:
        with self._database.writing() as connection:
            self._hold_owner(connection)
            connection.execute(
                update(staging_areas)
                .where(staging_areas.c.owner_id == self._owner.id)
                .values(expires=0)
            )
            connection.execute(insert(workspaces).values(id=self.workspace.id))
            connection.execute(
                insert(staging_areas).values(
                    id=self.workspace.id,
                    owner_id=self._owner.id,
                    expires=self._database.clock + LEASE_SECONDS,
                )
            )

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction in which the area is still ours."""
        database = self._database
        held = and_(staging_areas.c.id == self.workspace.id, staging_areas.c.expires > 0)
        with database.writing() as connection:
            self._hold_owner(connection)
            renewal = (
                update(staging_areas).where(held).values(expires=database.clock + LEASE_SECONDS)
            )
            if not connection.execute(renewal).rowcount:
                raise ConflictError(
                    "this import added nothing: another one into this workspace has taken over, "
                    "or the database kept it waiting for too long"
                )
            yield connection

    def hand_over(self, connection: Connection) -> None:
        for table in (systems, jobs, saved_pairs):
            staged = table.c.workspace_id == self.workspace.id
            connection.execute(update(table).where(staged).values(workspace_id=self._owner.id))
        connection.execute(delete(workspaces).where(workspaces.c.id == self.workspace.id))

    def _hold_owner(self, connection: Connection) -> None:
        own = select(workspaces.c.id).where(workspaces.c.id == self._owner.id)
        connection.execute(own.with_for_update(key_share=True))


@contextmanager
def staging(owner: Workspace) -> Iterator[StagingArea]:
    """Whatever the block has not handed over is removed."""
    area = StagingArea(owner)
    area.open()
    try:
        sweep_staging_areas(owner.database)  # what an earlier try left may be in the way
        yield area
    except BaseException:
        try:
            _give_up(owner.database, staging_areas.c.id == area.workspace.id)
            sweep_staging_areas(owner.database)
        except SQLAlchemyError as error:
            logger.warning("What a failed import left is removed later: %s", cause_of(error))
        raise


def sweep_staging_areas(database: Database, seconds: float = math.inf) -> None:
    """Removes those whose lease has run out, or as much of them as there is time for."""
    deadline, is_over = time.monotonic() + seconds, staging_areas.c.expires < database.clock
    with database.reading() as connection:
        if not connection.scalar(select(staging_areas.c.id).where(is_over)):
            return
    for area_id in _give_up(database, is_over):
        while time.monotonic() < deadline:
            started = time.monotonic()
            with database.writing() as connection:
                if not _remove_some(connection, area_id):
                    break
            time.sleep(time.monotonic() - started)  # others' turn


def _give_up(database: Database, condition: ColumnElement[bool]) -> list[str]:
    """From here on, they cannot be written to or handed over."""
    with database.writing() as connection:
        given_up = (
            update(staging_areas).where(condition).values(expires=0).returning(staging_areas.c.id)
        )
        return list(connection.scalars(given_up))


def _remove_some(connection: Connection, area_id: str) -> bool:
    """False once the area is gone."""
    for table in (jobs, systems):
        staged = select(table.c.id, table.c.size).where(table.c.workspace_id == area_id)
        ids, size = [], 0
        for row in connection.execute(staged.limit(BATCH_ROWS)).all():
            if size < BATCH_BYTES:
                ids.append(row.id)
                size += row.size
        if ids:
            connection.execute(delete(table).where(table.c.id.in_(ids)))
            return True
    connection.execute(delete(workspaces).where(workspaces.c.id == area_id))
    return False
