"""A whole installation of real processes, with one place for jobs, and ways to watch them."""

import os
import sys
from contextlib import ExitStack, contextmanager
from uuid import uuid4

from tests.databases import OwnDatabase
from tests.servers import Redis, Server, Service, wait_for
from tests.support import ROOT
from tieline.settings import Settings
from tieline.store import jobs
from tieline.store.database import Database
from tieline.store.workspaces import personal_workspace

HURRIED = [sys.executable, "-m", "tests.jobs.hurried"]


class Lab:
    """`postgresql`, `redis` and `worker` are None with the local pool, which runs on SQLite."""

    def __init__(self, server, postgresql=None, redis=None, worker=None):
        self.server, self.postgresql, self.redis, self.worker = server, postgresql, redis, worker
        url = postgresql.url if postgresql else None
        self.database = Database(Settings(data_dir=server.directory / "data", database_url=url))
        self.workspace = personal_workspace(self.database)
        self._added = []

    def add(self, kind, *system_ids, **options):
        self._added.append(jobs.add_job(self.workspace, kind, options, *system_ids))
        return self._added[-1]

    def add_gated(self, **options):
        """A job that runs until `release`."""
        return self.add("gated", gate=str(self.server.directory / uuid4().hex), **options)

    def release(self, job):
        self._gate(job).touch()

    def look(self, job):
        return jobs.get_job(self.workspace, job.kind, job.id)

    def cancel(self, job):
        jobs.cancel_job(self.workspace, job.kind, job.id)

    def cancel_all(self):
        while self._added:
            self.cancel(self._added.pop())

    def worker_of(self, job):
        """The process that runs a job, once it has reported."""
        return int(wait_for(lambda: (s := self.look(job).stage).isdigit() and s, "a worker"))

    def ended(self, job):
        wait_for(lambda: self.look(job).is_finished, "the job to end")
        return self.look(job)

    def only_result(self, job):
        """Releases a gated job. Returns the process that finished it, which no other did."""
        self.release(job)
        assert self.ended(job).status == "done"
        process = int(
            jobs.stored_result(
                self.workspace.database, jobs.get_job(self.workspace, job.kind, job.id)
            )["value"]
        )
        assert self._gate(job).read_text().split() == [str(process)]
        return process

    def health(self):
        answer = self.server.api.get("/health")
        return answer.json() | {"status": answer.status_code}

    def _gate(self, job):
        return self.server.directory / job.options["gate"]


@contextmanager
def open_lab(queue, directory):
    variables = {
        "PYTHONPATH": os.pathsep.join([str(ROOT / "backend"), str(ROOT)]),
        "TIELINE_WORKERS": 1,
    }
    with ExitStack() as stack:
        parts = []
        if queue == "celery":
            postgresql = stack.enter_context(OwnDatabase())
            redis = stack.enter_context(Redis(directory))
            variables |= {"TIELINE_DATABASE_URL": postgresql.url, "TIELINE_REDIS_URL": redis.url}
            worker = Service(directory, "worker", [*HURRIED, "worker"], variables)
            parts = [postgresql, redis, stack.enter_context(worker)]
        lab = Lab(stack.enter_context(Server(directory, HURRIED, **variables)), *parts)
        stack.callback(lab.database.close)
        yield lab
