"""Empty databases for tests: a SQLite file, or a schema of its own in PostgreSQL."""

import os
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.support import unavailable
from tieline.intake import read_bytes
from tieline.intake.examples import template
from tieline.settings import Settings
from tieline.store import systems
from tieline.store.database import Database
from tieline.store.migration import migrate
from tieline.store.workspaces import personal_workspace

BACKENDS = ["sqlite", "postgresql"]
POSTGRESQL = os.environ.get("TEST_POSTGRESQL_URL", "postgresql://postgres@127.0.0.1:5432/postgres")


@contextmanager
def empty_database(backend, directory, **overrides):
    """Yields the settings that lead to it."""
    values = {"data_dir": directory, "database_url": None, "redis_url": None, "workers": 1}
    if backend == "sqlite":
        yield Settings(**values | overrides)
        return
    schema = f"tieline_test_{uuid.uuid4().hex}"
    with _administrator() as server:
        server.execute(f"CREATE SCHEMA {schema}")
        try:
            url = f"{POSTGRESQL}?options=-csearch_path%3D{schema}"
            yield Settings(**values | {"database_url": url} | overrides)
        finally:
            server.execute(f"DROP SCHEMA {schema} CASCADE")


class OwnDatabase:
    """A whole PostgreSQL database at `url`, which a test may cut off without harming others."""

    def __enter__(self):
        self._server = _administrator()
        self._name = f"tieline_test_{uuid.uuid4().hex}"
        self._server.execute(f"CREATE DATABASE {self._name}")
        self.url = urlsplit(POSTGRESQL)._replace(path=f"/{self._name}").geturl()
        return self

    def __exit__(self, *_):
        with self._server:
            self._server.execute(f"DROP DATABASE {self._name} WITH (FORCE)")

    @contextmanager
    def away(self):
        """What a restart is to its clients: every connection is dropped, and new ones refused."""
        self._server.execute(f"ALTER DATABASE {self._name} ALLOW_CONNECTIONS false")
        try:
            self._server.execute(
                "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = %s",
                [self._name],
            )
            yield
        finally:
            self._server.execute(f"ALTER DATABASE {self._name} ALLOW_CONNECTIONS true")


def _administrator():
    try:
        return psycopg.connect(POSTGRESQL, autocommit=True, connect_timeout=5)
    except psycopg.OperationalError:
        unavailable("PostgreSQL does not answer; TEST_POSTGRESQL_URL says where to look")


@pytest.fixture(params=BACKENDS)
def settings(request, tmp_path):
    with empty_database(request.param, tmp_path / "data") as settings:
        yield settings


@pytest.fixture
def database(settings):
    database = Database(settings)
    migrate(database)
    yield database
    database.close()


@pytest.fixture
def workspace(database):
    return personal_workspace(database)


@pytest.fixture
def system(workspace):
    return systems.add_system(workspace, read_bytes(template(), "a.csv"), "a.csv", template())
