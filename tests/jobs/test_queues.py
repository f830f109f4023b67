"""The local pool with real processes, and Celery with a real worker and a Redis of its own."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from tests.jobs.kinds import KINDS
from tests.servers import environment, free_port, wait_for
from tests.support import ROOT, unavailable
from tieline.jobs.local_pool import LocalPool
from tieline.jobs.queue import open_queue
from tieline.store import jobs, systems

on_sqlite = pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
on_postgresql = pytest.mark.parametrize("settings", ["postgresql"], indirect=True)

PRELUDE = """
from tests.jobs.kinds import KINDS
from tieline.settings import load_settings
settings = load_settings()
"""
CELERY_WORKER = """
from tieline.jobs.celery_worker import run_worker
run_worker(settings, KINDS, precompile=False)
"""
POOL_OWNER = """
import threading
from tieline.jobs.local_pool import LocalPool
from tieline.store.database import Database
LocalPool(settings, Database(settings), KINDS, precompile=False).start()
threading.Event().wait()
"""


@contextmanager
def running(queue):
    queue.start()
    try:
        yield queue
    finally:
        queue.stop()


@contextmanager
def process(command, **options):
    with subprocess.Popen(command, **options) as started:
        try:
            yield started
        finally:
            started.terminate()


def python(script, settings, **options):
    variables = {f"TIELINE_{name.upper()}": value for name, value in settings if value is not None}
    command = [sys.executable, "-c", PRELUDE + script]
    return process(command, cwd=ROOT, env=environment(**variables), **options)


def local_pool(settings, database):
    return running(LocalPool(settings, database, KINDS, precompile=False))


def look(workspace, job):
    return jobs.get_job(workspace, job.kind, job.id)


def worker_of(workspace, job):
    """The process that runs a job, once it has reported."""
    stage = wait_for(lambda: (s := look(workspace, job).stage).isdigit() and s, "a worker")
    return int(stage)


def result_of(workspace, job):
    wait_for(lambda: look(workspace, job).is_finished, "the job to end")
    return jobs.load_job_result(workspace, job.kind, job.id)["value"]


@pytest.fixture
def gate(tmp_path):
    return tmp_path / "gate"


@pytest.fixture
def gated(workspace, system, gate):
    return jobs.add_job(workspace, "gated", {"gate": str(gate)}, system.id)


def test_cancelling_frees_the_same_worker(settings, database, workspace, gated):
    following = jobs.add_job(workspace, "gated", {"gate": str(ROOT)})
    with local_pool(settings, database) as pool:
        worker = worker_of(workspace, gated)
        state = look(workspace, gated)
        assert pool.answers()
        assert worker != os.getpid()
        assert (state.status, state.progress, state.convergence) == ("running", 0.5, [[10, 0.25]])
        assert look(workspace, following).status == "queued"

        jobs.cancel_job(workspace, "gated", gated.id)
        assert result_of(workspace, following) == worker
    assert look(workspace, gated).status == "cancelled"
    assert not pool.answers()


@on_sqlite
def test_a_job_that_does_not_listen_is_stopped_too(settings, database, workspace, system):
    deaf = jobs.add_job(workspace, "deaf", {}, system.id)
    following = jobs.add_job(workspace, "count", {})
    with local_pool(settings, database):
        worker_of(workspace, deaf)
        systems.delete_system(workspace, system.id)
        assert result_of(workspace, following) == 0


@on_sqlite
def test_a_job_that_kills_its_worker_fails_in_the_end(settings, database, workspace):
    crash = jobs.add_job(workspace, "crash", {})
    following = jobs.add_job(workspace, "count", {})
    with local_pool(settings, database):
        assert result_of(workspace, following) == 0
    assert "3 attempts" in look(workspace, crash).error


@on_sqlite
def test_a_job_interrupted_by_a_stop_finishes_later(settings, database, workspace, gated, gate):
    with local_pool(settings, database):
        first = worker_of(workspace, gated)
    assert look(workspace, gated).status == "queued"
    gate.touch()
    with local_pool(settings, database):
        assert result_of(workspace, gated) != first


@on_sqlite
@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_workers_die_with_their_parent_and_hand_their_job_back(settings, workspace, gated):
    with python(POOL_OWNER, settings, stdout=subprocess.PIPE) as parent:
        worker_of(workspace, gated)
        parent.send_signal(signal.SIGKILL)
        # The worker inherited this pipe, so it closes only when the worker has gone too.
        parent.communicate(timeout=60)
    assert look(workspace, gated).status == "queued"


@on_postgresql
def test_celery_runs_what_was_accepted_while_redis_was_down(
    settings, database, workspace, gated, tmp_path
):
    if shutil.which("redis-server") is None:
        unavailable("redis-server is not installed")
    port = free_port()
    redis = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    settings = settings.model_copy(update={"redis_url": f"redis://127.0.0.1:{port}/0"})

    with running(open_queue(settings, database)) as queue:
        assert not queue.answers()
        with process(redis, cwd=tmp_path), python(CELERY_WORKER, settings):
            try:
                worker = worker_of(workspace, gated)
                assert queue.answers()
                following = jobs.add_job(workspace, "gated", {"gate": str(ROOT)})
                queue.notify()
            finally:
                jobs.cancel_job(workspace, "gated", gated.id)
            assert result_of(workspace, following) == worker
