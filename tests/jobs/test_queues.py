"""No job is lost or stuck: on the local pool with SQLite, and on Celery with PostgreSQL."""

import multiprocessing
import os
import signal
import sys
import time

import pytest

from tests.jobs.hurried import LEASE_SECONDS
from tests.jobs.kinds import run
from tests.jobs.lab import open_lab
from tests.servers import wait_for
from tieline.intake.examples import template
from tieline.jobs import local_pool
from tieline.jobs.celery_app import QUEUE, TASK, create_celery
from tieline.settings import Settings
from tieline.store import jobs
from tieline.store.scheduling import live_workers

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL and fork")


@pytest.fixture(scope="module")
def local_lab(tmp_path_factory):
    with open_lab("local", tmp_path_factory.mktemp("local")) as lab:
        yield lab


@pytest.fixture(scope="module")
def celery_lab(tmp_path_factory):
    with open_lab("celery", tmp_path_factory.mktemp("celery")) as lab:
        yield lab


@pytest.fixture(params=["local", "celery"])
def lab(request):
    lab = request.getfixturevalue(f"{request.param}_lab")
    yield lab
    lab.cancel_all()


on_local_pool = pytest.mark.parametrize("lab", ["local"], indirect=True)
on_celery = pytest.mark.parametrize("lab", ["celery"], indirect=True)


def is_alive(process):
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    return True


def log_of_workers(lab):
    return (lab.worker or lab.server).log


def test_cancelling_frees_the_worker(lab):
    job = lab.add_gated()
    worker = lab.worker_of(job)
    state = lab.look(job)
    assert (state.status, state.progress, state.convergence) == ("running", 0.5, [[10, 0.25]])
    assert lab.health() == {
        "status": 200,
        "database": True,
        "queue": True,
        "workers": True,
        "compiling": False,
        "disk_full": False,
    }

    lab.cancel(job)
    wait_for(lambda: f"Job {job.id} stopped" in log_of_workers(lab), "the job to stop")
    assert is_alive(worker)
    assert lab.look(job).status == "cancelled"


def test_a_quick_job_passes_long_ones(lab):
    first = lab.add_gated()
    worker = lab.worker_of(first)
    second = lab.add_gated(progress=0.0)
    lab.worker_of(second)
    assert lab.ended(lab.add("count")).status == "done"
    assert [lab.look(job).status for job in (first, second)] == ["running", "queued"]
    assert lab.only_result(first) == worker
    lab.only_result(second)


def test_a_job_that_does_not_listen_is_stopped_too(lab):
    system = lab.server.api.post("/systems", files={"file": ("a.csv", template())}).json()
    worker = lab.worker_of(lab.add("deaf", system["id"]))
    lab.server.api.delete(f"/systems/{system['id']}").raise_for_status()
    wait_for(lambda: not is_alive(worker), "the worker to be replaced")
    assert lab.ended(lab.add("count")).status == "done"


def test_the_job_of_a_killed_worker_runs_again(lab):
    job = lab.add_gated()
    killed = lab.worker_of(job)
    os.kill(killed, signal.SIGKILL)
    assert lab.only_result(job) != killed
    assert f"Job {job.id} lost its worker" in lab.server.log


def test_a_job_that_kills_its_worker_fails_in_the_end(lab):
    failed = lab.ended(lab.add("crash"))
    assert failed.status == "failed"
    assert "3 attempts" in failed.error
    assert lab.ended(lab.add("count")).status == "done"


@on_local_pool
@pytest.mark.parametrize("end", ["stop", "kill"])
def test_local_workers_end_with_the_server_and_their_job_starts_over(lab, end):
    job = lab.add_gated()
    first = lab.worker_of(job)
    getattr(lab.server, end)()
    try:
        wait_for(lambda: lab.look(job).status == "queued", "the job to be handed back")
    finally:
        lab.server.start()
    assert lab.only_result(job) != first


@on_celery
def test_celery_works_on_through_a_crash_of_the_web_process(lab):
    running = lab.add_gated()
    worker = lab.worker_of(running)
    lab.server.kill()
    waiting = lab.add_gated()
    lab.server.start()
    assert lab.only_result(running) == worker
    lab.only_result(waiting)


@on_celery
def test_jobs_accepted_while_redis_is_down_run_when_it_returns(lab):
    lab.redis.kill()
    try:
        waiting = lab.add_gated()
        assert lab.health().items() >= {"status": 503, "database": True, "queue": False}.items()
        wait_for(lambda: "Redis does not answer" in lab.server.log, "the log to say so")
    finally:
        lab.redis.start()
    lab.only_result(waiting)
    assert lab.health()["status"] == 200


@on_celery
def test_jobs_outlast_a_stopped_worker_an_emptied_redis_and_extra_messages(lab):
    job = lab.add_gated()
    first = lab.worker_of(job)
    lab.worker.stop()
    try:
        assert lab.look(job).status == "queued"
        wait_for(lambda: not lab.health()["workers"], "health to miss the worker")
        wait_for(lambda: lab.redis.client.llen(QUEUE), "a message")
        lab.redis.client.flushall()
        wait_for(lambda: lab.redis.client.llen(QUEUE), "another message")
        with create_celery(Settings(redis_url=lab.redis.url)) as celery:
            for _ in range(3):
                celery.send_task(TASK)
    finally:
        lab.worker.start()
    assert lab.only_result(job) != first


@on_celery
def test_no_work_is_lost_while_the_database_is_away(lab):
    ending, lasting = lab.add_gated(), lab.add_gated()
    workers = [lab.worker_of(job) for job in (ending, lasting)]
    with lab.postgresql.away():
        lab.release(ending)
        assert lab.health().items() >= {"status": 503, "database": False}.items()
        assert lab.server.api.get("/systems").status_code == 503
        time.sleep(LEASE_SECONDS + 0.5)  # both leases run out
    assert [lab.only_result(job) for job in (ending, lasting)] == workers
    assert lab.health()["status"] == 200


@pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
def test_a_pool_whose_workers_cannot_start_says_so(settings, database, monkeypatch, tmp_path):
    monkeypatch.setattr(local_pool, "FALSE_START_PAUSE_SECONDS", 0)
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\nif '--multiprocessing-fork' in sys.orig_argv: os._exit(3)"
    )
    pool = local_pool.LocalPool(settings, database, precompile=False)
    with monkeypatch.context() as broken:
        broken.setenv("PYTHONPATH", str(tmp_path))
        pool.start()
        try:
            wait_for(lambda: not pool.answers(), "the pool to give up")
            assert not live_workers(database)
            broken.undo()
            wait_for(pool.answers, "the pool to recover")
        finally:
            pool.stop()


@pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
def test_a_pool_grows_with_its_jobs_and_keeps_one_worker_when_idle(
    settings, database, workspace, monkeypatch, tmp_path
):
    monkeypatch.setattr(local_pool, "LINGER_SECONDS", 0)
    two_places = settings.model_copy(update={"workers": 2})
    pool = local_pool.LocalPool(two_places, database, run, precompile=False)

    def add(gate):
        job = jobs.add_job(workspace, "gated", {"gate": str(tmp_path / gate)})
        pool.notify()
        return lambda: jobs.get_job(workspace, "gated", job.id).status

    pool.start()
    try:
        assert len(multiprocessing.active_children()) == 1
        statuses = [add("one"), add("one")]
        wait_for(lambda: {status() for status in statuses} == {"running"}, "both jobs to run")
        (tmp_path / "one").touch()
        wait_for(lambda: {status() for status in statuses} == {"done"}, "both jobs to end")
        wait_for(lambda: len(multiprocessing.active_children()) == 1, "the others to leave")
        wait_for(lambda: len(live_workers(database)) == 1, "them to be forgotten")
        status = add("one")
        wait_for(lambda: status() == "done", "the last worker to do a job")
    finally:
        pool.stop()
