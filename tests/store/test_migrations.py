import subprocess
import sys
from datetime import datetime

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from sqlalchemy import JSON, MetaData, insert, select, text

from tests.servers import environment, free_port
from tieline.errors import InputError
from tieline.resources import migrations_directory
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.jobs import get_job, list_jobs
from tieline.store.migration import migrate, migrating
from tieline.store.systems import list_systems
from tieline.store.tables import metadata, workspaces
from tieline.store.workspaces import personal_workspace

MIGRATE_ON_CUE = """
from tieline.settings import load_settings
from tieline.store.database import Database
from tieline.store.migration import migrate
from tieline.jobs.worker import log_to_standard_error
log_to_standard_error()
print(flush=True), input()
migrate(Database(load_settings()))
"""


def test_migrations_give_the_tables_of_the_code(database):
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_migrating_again_keeps_the_data(database, workspace, system):
    migrate(database)
    assert list_systems(workspace) == [system]


def test_processes_that_start_together_migrate_once(settings):
    variables = environment(
        TIELINE_DATA_DIR=settings.data_dir, TIELINE_DATABASE_URL=settings.database_url or ""
    )
    pipes = {
        "stdin": subprocess.PIPE,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.PIPE,
        "bufsize": 0,
    }
    command = [sys.executable, "-c", MIGRATE_ON_CUE]
    processes = [subprocess.Popen(command, env=variables, **pipes) for _ in range(2)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write(b"\n")
    log = b"".join(process.communicate(timeout=60)[1] for process in processes)
    assert log.count(b"schema goes from nothing") == 1
    assert [process.returncode for process in processes] == [0, 0]
    database = Database(settings)
    with database.reading() as connection:
        assert connection.scalars(select(workspaces.c.id)).all() == ["personal"]
    database.close()


def test_a_database_of_a_later_version_is_refused(database):
    with database.writing() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match=r"9999.*newer Tieline"):
        migrate(database)


@pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
def test_sqlite_is_set_up_for_several_processes(database):
    with database.reading() as connection:
        values = [
            connection.exec_driver_sql(f"PRAGMA {name}").scalar()
            for name in ("journal_mode", "foreign_keys", "busy_timeout")
        ]
    assert values == ["wal", 1, 30_000]


def test_a_damaged_file_is_named(tmp_path):
    (tmp_path / "tieline.db").write_text("not a database " * 100)
    with pytest.raises(InputError, match=r"tieline\.db cannot be used: file is not a database"):
        migrate(Database(Settings(data_dir=tmp_path, database_url=None)))


def test_an_absent_server_is_named_without_its_password():
    url = f"postgresql://ann:hunter2@127.0.0.1:{free_port()}/lab"
    with pytest.raises(InputError, match="TIELINE_DATABASE_URL") as refusal:
        migrate(Database(Settings(database_url=url)))
    assert "/lab" in str(refusal.value)
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize("url", ["lab", "mysql://localhost/lab", "sqlite://"])
def test_other_database_urls_are_refused(url):
    with pytest.raises(InputError, match="TIELINE_DATABASE_URL"):
        Database(Settings(database_url=url))


def test_a_released_study_gets_its_systems_in_the_order_of_its_runs(settings):
    config, database, released = Config(), Database(settings), MetaData()
    config.set_main_option("script_location", str(migrations_directory()))
    study, ids = "5" * 32, [digit * 32 for digit in "bca"]
    with migrating(database) as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        released.reflect(connection)

        def add(table, second=0, **values):
            blank = {str: "", int: 0, float: 0, bool: False, bytes: b""}
            for column in released.tables[table].c:
                if not column.nullable and column.name != "created_at":
                    is_json = isinstance(column.type, JSON)
                    values.setdefault(
                        column.name, [] if is_json else blank[column.type.python_type]
                    )
            values |= {"workspace_id": "personal", "created_at": datetime(2026, 1, 1, 0, 0, second)}
            connection.execute(insert(released.tables[table]), values)

        for system in ids:
            add("systems", id=system)
        add("jobs", id=study, kind="study")
        for number, system in enumerate(ids * 2):
            add(
                "jobs",
                number,
                id=f"{number:032}",
                kind="study-run",
                parent_id=study,
                system_id=system,
            )
    migrate(database)
    workspace = personal_workspace(database)
    assert list(get_job(workspace, "study", study).systems) == ids
    assert [run.system_id for run in list_jobs(workspace, "study-run")] == (ids * 2)[::-1]
    database.close()
