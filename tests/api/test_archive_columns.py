"""Every column of every table either travels in an archive or is named here with the reason."""

import io
from dataclasses import replace

import numpy as np
from sqlalchemy import select

from tests.api.labs import Lab, add_fit, add_pair, add_system, share
from tests.binary_samples import SAMPLES
from tests.intake.articles import with_everything_stated
from tieline.archive import export_workspace, import_workspace
from tieline.intake import read_bytes
from tieline.intake.answers import Answers
from tieline.intake.examples import template
from tieline.measurements import CloudPoint, Component
from tieline.store import systems
from tieline.store.leases import claim
from tieline.store.tables import metadata
from tieline.store.workspaces import personal_workspace

# They belong to the server, or to all workspaces.
SERVERS_TABLES = ("workspaces", "admissions", "workers", "staging_areas", "published_")
LEFT_OUT = {
    "jobs.stage": "only a running job has one",
    "jobs.attempts": "an imported job never runs",
    "jobs.lengthy": "an imported job never runs",
    "jobs.lease_pool": "an imported job never runs",
    "jobs.lease_holder": "an imported job never runs",
    "jobs.lease_expires": "an imported job never runs",
    "jobs.size": "it is measured anew",
    "systems.size": "it is measured anew",
}
TABLES = [table for table in metadata.sorted_tables if not table.name.startswith(SERVERS_TABLES)]


def furnish(lab):
    """Gives every column a value that is not its default. A new column needs one here."""
    api, workspace = lab.visitor(), personal_workspace(lab.services.database)
    data = replace(
        read_bytes(template(), ""),
        components=tuple(Component(name, 18.0, 0.9, 1.4, f"CAS of {name}") for name in "abc"),
        source="An article",
        notes=("Assumed",),
        cloud_points=(CloudPoint(298.15, (0.5, 0.45, 0.05)),),
        feeds=(None, (0.1, 0.8, 0.1), None, None, None, None),
        source_rows=(3, 4, 5, 7, 8, 9),
    )
    first = add_system(api, with_everything_stated())
    answers, sums = Answers(skipped_rows=(6,)), np.full((6, 2), 0.99)
    second = systems.add_system(workspace, data, "b.csv", b"b", answers, sums, corrects=first).id
    roles = {"solute": 2, "carrier": 3, "solvent": 1}
    changes = {"name": "Mine", "note": "Checked", "roles": roles}
    api.patch(f"/systems/{second}", json=changes).raise_for_status()
    for sample in SAMPLES:
        systems.add_system(workspace, sample, "c.csv", b"c")
    fit = lab.add_result(api, second)
    api.patch(f"/fits/{fit}", json={"name": "The best"}).raise_for_status()
    share(api, fit)
    claim(workspace.database, add_fit(api, second), "the test").fail("no split")
    lab.add_finished_study(api, add_system(api), second)
    add_pair(api)
    return workspace


def stored(database):
    """By column, in an order and with ids that an import does not change."""
    with database.reading() as connection:
        rows = {table: connection.execute(select(table)).mappings().all() for table in TABLES}
    ages = {
        row["id"]: row["created_at"].isoformat()
        for table in TABLES
        for row in rows[table]
        if "id" in row
    }

    def aged(value):
        return ages.get(value, value) if isinstance(value, str) else value

    columns = {}
    for table in TABLES:
        rows[table].sort(key=lambda row: [aged(row[key.name]) for key in table.primary_key])
        columns |= {column: [aged(row[column.name]) for row in rows[table]] for column in table.c}
    return columns


def test_every_column_travels_or_is_left_out_on_purpose(tmp_path):
    with (
        Lab.running("sqlite", tmp_path / "a", mode="personal") as source,
        Lab.running("postgresql", tmp_path / "b", mode="personal") as target,
    ):
        export_workspace(furnish(source), file := io.BytesIO(), share_links=True)
        file.seek(0)
        workspace = personal_workspace(target.services.database)
        import_workspace(workspace, file, target.services.settings, share_links=True)
        before, after = stored(source.services.database), stored(target.services.database)

    assert LEFT_OUT.keys() <= set(map(str, before))
    for column, values in before.items():
        if str(column) not in LEFT_OUT:
            default = column.server_default and column.server_default.arg
            is_tried = any(value and str(value) != default for value in values)
            assert is_tried, f"give {column} a value in furnish(), or name it in LEFT_OUT"
            assert after[column] == values, f"{column} does not travel; see archive/records.py"
