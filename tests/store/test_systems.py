from datetime import UTC

import numpy as np
import pytest
from sqlalchemy import func, insert, select

from tieline.jobs.kinds.tie_lines import FIT
from tieline.measurements import Component, Measurements
from tieline.store import jobs, leases, systems, tables
from tieline.store.errors import NotFoundError
from tieline.store.jobs import list_jobs
from tieline.store.workspaces import Workspace


def test_measurements_come_back_bit_for_bit(workspace):
    random = np.random.default_rng(1)
    given = Measurements(
        (Component("x'); DROP TABLE systems; --", 18.015, 0.92, 1.4, "7732-18-5"), Component("水")),
        temperatures=random.uniform(280, 320, 12),
        compositions=random.random((12, 2, 2)) ** 40,
        basis="mass",
        source="100 % :source",
        notes=("one", "two"),
        pressures=[None, *random.uniform(100, 900, 11)],
        uncertainties=[None, [[0.1, None], [None, 0]], *random.random((10, 2, 2)) / 100],
    )
    system = systems.add_system(workspace, given, "data.csv", b"\x00\xff")
    stored = systems.load_measurements(workspace, system.id)

    assert stored.compositions.tobytes() == given.compositions.tobytes()
    assert stored.temperatures.tobytes() == given.temperatures.tobytes()
    np.testing.assert_array_equal(stored.pressures, given.pressures, strict=True)
    np.testing.assert_array_equal(stored.uncertainties, given.uncertainties, strict=True)
    for name in ("components", "basis", "source", "notes"):
        assert getattr(stored, name) == getattr(given, name)
    assert systems.load_upload(workspace, system.id) == b"\x00\xff"
    assert (system.components, system.tie_line_count) == (given.names, 12)
    assert system.temperature_range == (given.temperatures.min(), given.temperatures.max())
    assert system.created_at.tzinfo is UTC


def test_deleting_a_system_leaves_nothing_of_it(database, workspace, system):
    jobs.add_job(workspace, FIT.name, {}, system.id)
    systems.delete_system(workspace, system.id)
    with database.reading() as connection:
        for table in (tables.systems, tables.components, tables.tie_lines, tables.jobs):
            assert connection.scalar(select(func.count()).select_from(table)) == 0


def test_an_id_opens_nothing_in_another_workspace(database, workspace, system):
    with database.writing() as connection:
        connection.execute(insert(tables.workspaces).values(id="other"))
    other = Workspace(database, "other")
    waiting, done = (jobs.add_job(workspace, FIT.name, {}, system.id) for _ in range(2))
    leases.claim(database, done.id, "worker").finish({"rmsd": 0.1, "sound": True}, [])
    jobs.share_job(workspace, FIT.name, done.id)
    before = list_jobs(workspace, FIT.name)

    assert systems.list_systems(other) == []
    assert list_jobs(other, FIT.name) == list_jobs(other, FIT.name, system.id) == []
    for query, *arguments in [
        (systems.get_system, system.id),
        (systems.load_measurements, system.id),
        (systems.load_upload, system.id),
        (systems.delete_system, system.id),
        (jobs.add_job, FIT.name, {}, system.id),
        (jobs.get_job, FIT.name, done.id),
        (FIT.open, done.id),
        (jobs.rename_job, FIT.name, done.id, "mine"),
        (jobs.delete_job, FIT.name, done.id),
        (FIT.load_result, done.id),
        (jobs.share_job, FIT.name, done.id),
        (jobs.revoke_share, FIT.name, done.id),
    ]:
        with pytest.raises(NotFoundError):
            query(other, *arguments)
    jobs.cancel_job(other, FIT.name, waiting.id)

    assert list_jobs(workspace, FIT.name) == before
    assert systems.list_systems(workspace) == [system]
