import math
from types import SimpleNamespace

import pytest

from tests.jobs import kinds
from tieline.jobs import allowance
from tieline.jobs.heartbeat import MAX_CONVERGENCE_POINTS, Heartbeat
from tieline.jobs.kernels import COMPILING
from tieline.jobs.worker import Worker
from tieline.progress import Progress
from tieline.regression.problem import usable_cores
from tieline.store import jobs, leases
from tieline.store.scheduling import Pool, claim_next


def deliver(settings, holder):
    """What a message from Redis, or a look of the local pool, sets off."""
    worker = Worker(settings, Pool("pool", 1), holder, kinds.run, must_stop=lambda: False)
    worker.take_jobs()
    worker._database.close()


def test_a_job_delivered_twice_runs_once(settings, workspace, system):
    job = jobs.add_job(workspace, "count", {}, system.id)
    deliver(settings, "first")
    done = jobs.get_job(workspace, "count", job.id)
    deliver(settings, "second")

    assert (done.status, done.progress) == ("done", 1)
    assert jobs.get_job(workspace, "count", job.id) == done
    assert jobs.stored_result(workspace.database, jobs.get_job(workspace, "count", job.id)) == {
        "value": system.tie_line_count
    }


@pytest.mark.parametrize(
    ("kind", "reason"),
    [
        ("refuse", "no split was found"),
        ("divide", "ZeroDivisionError"),
        ("not_a_number", "ValidationError"),
        ("unheard of", "no job of kind 'unheard of'"),
    ],
)
def test_a_failure_has_a_reason(settings, workspace, kind, reason):
    job = jobs.add_job(workspace, kind, {})
    deliver(settings, "worker")
    failed = jobs.get_job(workspace, kind, job.id)
    assert failed.status == "failed"
    assert reason in failed.error


@pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
def test_a_long_convergence_curve_is_thinned_evenly(database, workspace):
    lease = leases.claim(database, jobs.add_job(workspace, "count", {}).id, "worker")
    heartbeat = Heartbeat(lease, allowance=None, when_stuck=pytest.fail)
    heartbeat.report(Progress(0, "searching", 0, math.inf))
    for evaluations in range(1, 2001):
        heartbeat.report(Progress(0.5, "searching", evaluations, 1 / evaluations))

    steps = [evaluations for evaluations, _ in heartbeat.convergence]
    assert (steps[0], steps[-1], len(steps)) == (1, 2000, MAX_CONVERGENCE_POINTS)
    assert max(steps[k + 1] - steps[k] for k in range(len(steps) - 1)) <= 20


@pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
def test_a_job_fails_at_the_time_limit(settings, workspace, tmp_path):
    endless = jobs.add_job(workspace, "gated", {"gate": str(tmp_path / "never")})
    deliver(settings.model_copy(update={"max_job_seconds": 1}), "worker")
    failed = jobs.get_job(workspace, "gated", endless.id)
    assert failed.status == "failed"
    assert "limit of 1 s" in failed.error
    assert "TIELINE_MAX_JOB_SECONDS" in failed.error


@pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
def test_only_a_job_that_nobody_waits_behind_takes_every_core(settings, workspace):
    both = [jobs.add_job(workspace, "threads", {}) for _ in range(2)]
    deliver(settings, "worker")
    threads = [
        jobs.stored_result(workspace.database, jobs.get_job(workspace, "threads", job.id))["value"]
        for job in both
    ]
    assert threads == [1, usable_cores()]


@pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    ("stage", "place_is_free", "status"),
    [("searching", False, "queued"), ("searching", True, "running"), (COMPILING, False, "running")],
)
def test_the_end_of_a_trial(database, workspace, monkeypatch, stage, place_is_free, status):
    pool, clock = Pool("pool", 1), SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr(allowance, "time", clock)
    jobs.add_job(workspace, "count", {}, lengthy=True)
    long = claim_next(database, pool, "regular")
    tried = jobs.add_job(workspace, "count", {})
    trial = allowance.Allowance(claim_next(database, pool, "spare"), pool, 3600)
    if place_is_free:
        long.lease.finish({}, [])
    clock.monotonic = lambda: allowance.TRIAL_SECONDS + 1
    trial.enforce(0.9, stage)
    assert jobs.get_job(workspace, "count", tried.id).status == status
