import math

import pytest

from tests.jobs.kinds import KINDS
from tieline.jobs.heartbeat import MAX_CONVERGENCE_POINTS, Heartbeat
from tieline.jobs.runner import run_job
from tieline.regression.progress import Progress
from tieline.store import jobs, leases


def test_a_job_delivered_twice_runs_once(database, workspace, system):
    job = jobs.add_job(workspace, "count", {}, system.id)
    run_job(database, job.id, "first", KINDS)
    done = jobs.get_job(workspace, "count", job.id)
    run_job(database, job.id, "second", KINDS)

    assert (done.status, done.progress) == ("done", 1)
    assert jobs.get_job(workspace, "count", job.id) == done
    assert jobs.load_job_result(workspace, "count", job.id) == {"value": system.tie_line_count}


@pytest.mark.parametrize(
    ("kind", "reason"),
    [
        ("refuse", "no split was found"),
        ("divide", "ZeroDivisionError"),
        ("not_a_number", "ValidationError"),
        ("unheard of", "no job of kind 'unheard of'"),
    ],
)
def test_a_failure_has_a_reason(database, workspace, kind, reason):
    job = jobs.add_job(workspace, kind, {})
    run_job(database, job.id, "worker", KINDS)
    failed = jobs.get_job(workspace, kind, job.id)
    assert failed.status == "failed"
    assert reason in failed.error


@pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
def test_a_long_convergence_curve_is_thinned_evenly(database, workspace):
    lease = leases.claim(database, jobs.add_job(workspace, "count", {}).id, "worker")
    heartbeat = Heartbeat(lease, when_stuck=pytest.fail)
    heartbeat.report(Progress(0, "searching", 0, math.inf))
    for evaluations in range(1, 2001):
        heartbeat.report(Progress(0.5, "searching", evaluations, 1 / evaluations))

    steps = [evaluations for evaluations, _ in heartbeat.convergence]
    assert (steps[0], steps[-1], len(steps)) == (1, 2000, MAX_CONVERGENCE_POINTS)
    assert max(steps[k + 1] - steps[k] for k in range(len(steps) - 1)) <= 20
