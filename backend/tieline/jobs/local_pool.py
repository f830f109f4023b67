"""The queue that needs no other service: worker processes that take jobs from the database."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from dataclasses import dataclass
from multiprocessing.process import BaseProcess

from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs.job_kind import Runner
from tieline.jobs.kinds import run_by_kind
from tieline.jobs.queue import ROUND_SECONDS, Caretaker
from tieline.jobs.worker import LOOK_SECONDS, Worker, dismiss, log_to_standard_error
from tieline.settings import Settings
from tieline.store.database import Database, cause_of
from tieline.store.leases import recover
from tieline.store.scheduling import Pool, forget_worker
from tieline.store.tables import new_identifier

RETRY_SECONDS = 2.0
# Workers that end so often in a row, none showing a sign of life, cannot start at all.
MAX_FALSE_STARTS = 3
FALSE_START_PAUSE_SECONDS = 10.0

logger = logging.getLogger(__name__)
# Not fork: it is unsafe beside threads, and Windows has none.
_processes = multiprocessing.get_context("spawn")


@dataclass(frozen=True)
class _Worker:
    process: BaseProcess
    holder: str


class LocalPool:
    """Keeps the pool's processes alive, and queues again what a dead one held."""

    def __init__(
        self,
        settings: Settings,
        database: Database,
        runner: Runner = run_by_kind,
        *,
        precompile: bool = True,
    ) -> None:
        self._settings = settings
        self._database = database
        self._runner = runner
        self._precompile = precompile
        self._pool = Pool(new_identifier(), settings.workers)
        self._caretaker = Caretaker(database)
        self._workers: list[_Worker] = []
        self._false_starts, self._spawn_after = 0, 0.0
        self._stopping = threading.Event()
        self._supervisor = threading.Thread(target=self._supervise, name="pool", daemon=True)

    def start(self) -> None:
        self._fill()
        self._supervisor.start()

    def stop(self) -> None:
        """Does not wait for running jobs: they start over at the next start."""
        self._stopping.set()
        self._supervisor.join()
        for worker in self._workers:
            worker.process.terminate()
        for worker in self._workers:
            worker.process.join()
            dismiss(self._database, worker.holder)

    def notify(self) -> None:
        """Idle workers look ten times a second."""

    def answers(self) -> bool:
        return self._supervisor.is_alive() and self._false_starts < MAX_FALSE_STARTS

    def is_compiling(self) -> bool:
        return self._caretaker.is_compiling()

    def _supervise(self) -> None:
        while not self._stopping.wait(ROUND_SECONDS):
            try:
                self._caretaker.make_round()
                if any(worker.holder in self._caretaker.workers for worker in self._workers):
                    self._false_starts = 0
                self._bury()
                self._fill()
            except (SQLAlchemyError, OSError) as error:
                logger.warning("The workers could not be looked after: %s", cause_of(error))
                self._stopping.wait(RETRY_SECONDS)

    def _bury(self) -> None:
        for worker in [each for each in self._workers if each.process.exitcode is not None]:
            process = worker.process
            logger.warning("Worker %s ended with code %s", process.pid, process.exitcode)
            recover(self._database, dead_holder=worker.holder)
            forget_worker(self._database, worker.holder)
            self._workers.remove(worker)
            if worker.holder not in self._caretaker.workers:
                self._false_starts += 1
            if self._false_starts >= MAX_FALSE_STARTS:
                logger.error("Workers cannot start, so no job runs. The cause should be above")
                self._spawn_after = time.monotonic() + FALSE_START_PAUSE_SECONDS

    def _fill(self) -> None:
        while len(self._workers) < self._pool.processes and time.monotonic() >= self._spawn_after:
            holder = new_identifier()
            process = _processes.Process(
                target=work,
                args=(self._settings, self._pool, holder, self._runner, self._precompile),
                name="tieline-worker",
                daemon=True,
            )
            process.start()
            self._workers.append(_Worker(process, holder))


def work(settings: Settings, pool: Pool, holder: str, runner: Runner, precompile: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches us too; the parent decides
    log_to_standard_error()
    worker = Worker(settings, pool, holder, runner, must_stop=_is_orphan)
    worker.start(precompile=precompile)
    threading.Thread(target=_end_after, args=(worker,), daemon=True).start()
    while True:
        worker.take_jobs()
        time.sleep(LOOK_SECONDS)


def _is_orphan() -> bool:
    parent = multiprocessing.parent_process()
    return parent is None or not parent.is_alive()


def _end_after(worker: Worker) -> None:
    worker.wait_for_leave()
    os._exit(0)
