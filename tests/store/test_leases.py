from concurrent.futures import ThreadPoolExecutor

import pytest

from tieline.jobs.kinds.tie_lines import FIT
from tieline.store import jobs, leases
from tieline.store.errors import NotFoundError
from tieline.store.jobs import list_jobs
from tieline.store.scheduling import current_load

KIND = "study"


@pytest.fixture
def job(workspace):
    return jobs.add_job(workspace, KIND, {"runs": 3})


@pytest.fixture
def leases_run_out(monkeypatch):
    monkeypatch.setattr(leases, "LEASE_SECONDS", -1.0)


def test_one_of_many_claims_wins(database, job):
    with ThreadPoolExecutor(8) as pool:
        claims = pool.map(lambda k: leases.claim(database, job.id, f"worker {k}"), range(8))
    (lease,) = filter(None, claims)
    assert (lease.kind, lease.options, lease.system_ids) == (KIND, {"runs": 3}, [])


def test_a_live_lease_is_left_alone(database, job):
    lease = leases.claim(database, job.id, "worker")
    leases.recover(database, dead_holder="another")
    assert lease.is_held()
    assert current_load(database).waiting == 0


def test_renewing_saves_a_lease_that_was_running_out(database, job, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(leases, "LEASE_SECONDS", -1.0)
        lease = leases.claim(database, job.id, "worker")
    assert lease.renew(0.5, "half", [])
    leases.recover(database)
    assert lease.is_held()


def test_only_the_holder_of_the_lease_stores_a_result(database, workspace, job, leases_run_out):
    late = leases.claim(database, job.id, "late")
    leases.recover(database)
    holder = leases.claim(database, job.id, "holder")

    assert not late.renew(0.5, "half", [])
    assert not late.fail("too late")
    assert not late.finish({"by": "late"}, [])
    assert holder.finish({"by": "holder"}, [])
    assert not holder.finish({"by": "holder, again"}, [])
    assert jobs.stored_result(workspace.database, jobs.get_job(workspace, KIND, job.id)) == {
        "by": "holder"
    }


def test_attempts_are_bounded(database, workspace, job, leases_run_out):
    for attempt in range(leases.MAX_ATTEMPTS):
        assert leases.claim(database, job.id, f"worker {attempt}")
        leases.recover(database)
    failed = jobs.get_job(workspace, KIND, job.id)
    assert failed.status == "failed"
    assert "3 attempts" in failed.error


def test_a_shutdown_spends_no_attempt(database, workspace, job):
    leases.claim(database, job.id, "worker").renew(0.5, "half", [(10, 0.1)])
    leases.hand_back(database, "worker")
    assert jobs.get_job(workspace, KIND, job.id) == job
    assert leases.claim(database, job.id, "another").attempt == 1


def test_a_cancelled_job_stays_cancelled(database, workspace, job):
    lease = leases.claim(database, job.id, "worker")
    jobs.cancel_job(workspace, KIND, job.id)
    assert not lease.finish({}, [])
    leases.hand_back(database, "worker")
    leases.recover(database, dead_holder="worker")
    assert leases.claim(database, job.id, "another") is None
    assert jobs.get_job(workspace, KIND, job.id).status == "cancelled"


def test_a_job_of_another_kind_is_not_a_fit(workspace, job):
    assert list_jobs(workspace, FIT.name) == []
    with pytest.raises(NotFoundError):
        jobs.get_job(workspace, FIT.name, job.id)
