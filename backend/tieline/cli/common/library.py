"""The database that holds the index of published data."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from sqlalchemy.exc import OperationalError

from tieline.errors import TielineError
from tieline.settings import load_settings
from tieline.store.database import Database, cause_of
from tieline.store.migration import migrate


@contextmanager
def opened_library() -> Iterator[Database]:
    with closing(Database(load_settings())) as database:
        migrate(database)
        try:
            yield database
        except OperationalError as error:
            raise TielineError(f"the database failed: {cause_of(error)}") from None
