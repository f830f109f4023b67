"""Runs the migrations: on the application's connection at start, or from the command line."""

from alembic import context
from sqlalchemy import Connection

from tieline.settings import load_settings
from tieline.store.database import Database
from tieline.store.migration import migrating
from tieline.store.tables import metadata


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    with migrating(Database(load_settings())) as connection:
        run(connection)
