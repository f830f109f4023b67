"""What any release has stored, this version migrates and shows, on either database."""

import json
import sqlite3
from contextlib import closing

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from sqlalchemy import MetaData, create_engine, delete, insert, select

from tests.api.conftest import IdleQueue, serving
from tests.store.record_release import CURRENT, RELEASES
from tieline.jobs.kinds import KINDS
from tieline.resources import migrations_directory
from tieline.store.database import Database
from tieline.store.tables import metadata
from tieline.web.app import create_app


def load(dump, path=":memory:"):
    stored = sqlite3.connect(path)
    stored.executescript(dump.read_text(encoding="utf-8"))
    return closing(stored)


def copy_to_postgresql(stored, database):
    """Under the schema of that release, so that the later migrations run there too."""
    config, old, new = Config(), MetaData(), MetaData()
    config.set_main_option("script_location", str(migrations_directory()))
    (revision,) = stored.execute("SELECT version_num FROM alembic_version").fetchone()
    engine = create_engine("sqlite://", creator=lambda: stored)
    with engine.connect() as source, database.writing() as target:
        config.attributes["connection"] = target
        command.upgrade(config, revision)
        old.reflect(source)
        new.reflect(target)
        for table in new.sorted_tables:
            target.execute(delete(table))
            for row in source.execute(select(old.tables[table.name])):
                target.execute(insert(table), row._asdict())


def test_this_version_is_recorded_with_a_job_of_each_kind():
    with load(CURRENT) as stored:
        done = {kind for (kind,) in stored.execute("SELECT kind FROM jobs WHERE status = 'done'")}
    assert done == set(KINDS), "extend and run tests/store/record_release.py"


@pytest.mark.parametrize("dump", sorted(RELEASES.glob("*.sql")), ids=lambda dump: dump.stem)
def test_a_stored_database_opens(settings, dump):
    settings.data_dir.mkdir()
    with load(dump, settings.data_dir / "tieline.db") as stored:
        (system,) = stored.execute("SELECT id FROM systems").fetchone()
        fit, token, text = stored.execute(
            "SELECT id, share_token, result FROM jobs WHERE kind = 'fit'"
        ).fetchone()
        study, study_token, run = stored.execute(
            "SELECT study.id, study.share_token, run.result FROM jobs study "
            "JOIN jobs run ON run.parent_id = study.id ORDER BY run.created_at"
        ).fetchone()
        others = stored.execute(
            "SELECT kind, id, share_token FROM jobs WHERE kind NOT IN ('fit', 'study', 'study-run')"
        ).fetchall()
        if settings.database_url:
            with closing(Database(settings)) as database:
                copy_to_postgresql(stored, database)
    then = json.loads(text)

    app = create_app(settings, IdleQueue())
    with app.state.services.database.reading() as connection:
        changes = compare_metadata(MigrationContext.configure(connection), metadata)
    assert changes == [], "add a migration or, before a release, run record_release.py"
    with serving(app) as api:
        for now in (api.get(f"/fits/{fit}").json()["result"], api.get(f"/shared/{token}").json()):
            assert now["rmsd"] == then["rmsd"]
            assert now["parameters"]["b"] == then["parameters"]["b"]
        assert len(api.get(f"/systems/{system}").json()["tie_lines"]) == len(then["tie_lines"])
        (listed,), measured = api.get("/systems").json(), [line["T"] for line in then["tie_lines"]]
        assert listed["point_count"] == len(measured)
        assert listed["temperature_range"] == [min(measured), max(measured)]
        namesake = api.post("/examples/binary").json()
        assert namesake["title"].endswith(".csv (2)")
        for path in (f"/fits/{fit}", f"/studies/{study}"):
            assert api.get(path).json()["request"]["systems"] == [system]
            api.get(api.base_url.join(f"{path}/edit")).raise_for_status()
        first_run = api.get(f"/shared/{study_token}").json()["runs"][0]
        assert first_run["outcome"]["rmsd"] == json.loads(run)["rmsd"]
        for page in (f"/systems/{system}", f"/fits/{fit}", f"/shared/{token}", f"/studies/{study}"):
            assert then["components"][0] in api.get(api.base_url.join(page)).raise_for_status().text
        for kind, job, token in others:
            path = f"/{KINDS[kind].collection}/{job}"
            assert api.get(path).json()["result"] == api.get(f"/shared/{token}").json()
            for page in (path, f"{path}/edit", f"/shared/{token}"):
                word = then["components"][0] if KINDS[kind].inputs != "none" else "water"
                assert word in api.get(api.base_url.join(page)).raise_for_status().text
        api.delete(f"/systems/{system}").raise_for_status()
        assert api.get("/fits").json() == api.get("/studies").json() == []
