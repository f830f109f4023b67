"""The queue that needs no other service: worker processes that take jobs from the database."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs.job_kind import Runner
from tieline.jobs.kinds import run_by_kind
from tieline.jobs.queue import IDLE_ROUND_SECONDS, Caretaker
from tieline.jobs.worker import Worker, dismiss, log_to_standard_error
from tieline.settings import Settings
from tieline.store.database import Database, cause_of
from tieline.store.leases import recover
from tieline.store.scheduling import PATIENCE_SECONDS, Pool, forget_worker
from tieline.store.tables import new_identifier

RETRY_SECONDS = 2.0
# After so long without a job, all workers but one end and give their memory back.
LINGER_SECONDS = 20.0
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
    # Rung while jobs wait. It closes when this process ends, however that happens.
    bell: Connection


class LocalPool:
    """Keeps one worker ready, or as many as the jobs need, and requeues what a dead one held."""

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
        self._last_busy = self._last_idle = time.monotonic()
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._supervisor = threading.Thread(target=self._supervise, name="pool", daemon=True)

    def start(self) -> None:
        self._fill(1)
        self._supervisor.start()

    def stop(self) -> None:
        """Does not wait for running jobs: they start over at the next start."""
        self._stopping.set()
        self._wake.set()
        self._supervisor.join()
        self._shrink(0)

    def notify(self) -> None:
        self._wake.set()

    def answers(self) -> bool:
        return self._supervisor.is_alive() and self._false_starts < MAX_FALSE_STARTS

    def is_compiling(self) -> bool:
        return self._caretaker.is_compiling()

    def _supervise(self) -> None:
        while not self._stopping.is_set():
            self._wake.clear()
            try:
                self._make_round()
            except (SQLAlchemyError, OSError) as error:
                logger.warning("The workers could not be looked after: %s", cause_of(error))
                self._stopping.wait(RETRY_SECONDS)
            self._wake.wait(self._caretaker.pause())

    def _make_round(self) -> None:
        self._caretaker.make_round()
        load, now = self._caretaker.load, time.monotonic()
        for worker in self._workers if load.waiting else ():
            with suppress(OSError):  # it has died
                worker.bell.send_bytes(b"")
        if any(worker.holder in self._caretaker.workers for worker in self._workers):
            self._false_starts = 0
        self._bury()
        if load.unfinished:
            self._last_busy = now
        else:
            self._last_idle = now
        # Not at once, or starting the spare would slow down every quick fit.
        spare = now - self._last_idle > PATIENCE_SECONDS + IDLE_ROUND_SECONDS
        self._fill(min(max(load.waiting + load.running + spare, 1), self._pool.processes))
        if now - self._last_busy > LINGER_SECONDS:
            self._shrink(1)

    def _bury(self) -> None:
        for worker in [each for each in self._workers if each.process.exitcode is not None]:
            process = worker.process
            logger.warning("Worker %s ended with code %s", process.pid, process.exitcode)
            recover(self._database, dead_holder=worker.holder)
            forget_worker(self._database, worker.holder)
            self._workers.remove(worker)
            worker.bell.close()
            if worker.holder not in self._caretaker.workers:
                self._false_starts += 1
            if self._false_starts >= MAX_FALSE_STARTS:
                logger.error("Workers cannot start, so no job runs. The cause should be above")
                self._spawn_after = time.monotonic() + FALSE_START_PAUSE_SECONDS

    def _fill(self, count: int) -> None:
        while len(self._workers) < count and time.monotonic() >= self._spawn_after:
            holder, (ear, bell) = new_identifier(), _processes.Pipe(duplex=False)
            process = _processes.Process(
                target=work,
                args=(self._settings, self._pool, holder, self._runner, self._precompile, ear),
                name="tieline-worker",
                daemon=True,
            )
            with ear, _interrupts_held_back():
                process.start()
                self._workers.append(_Worker(process, holder, bell))

    def _shrink(self, count: int) -> None:
        leaving, self._workers = self._workers[count:], self._workers[:count]
        for worker in leaving:
            worker.process.terminate()
        for worker in leaving:
            worker.process.join()
            worker.bell.close()
            dismiss(self._database, worker.holder)


@contextmanager
def _interrupts_held_back() -> Iterator[None]:
    """A child inherits this, so that Ctrl+C does not catch it among its imports."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it would let them through again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def work(
    settings: Settings, pool: Pool, holder: str, runner: Runner, precompile: bool, ear: Connection
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches us too; the parent decides
    log_to_standard_error()
    rung, orphaned = threading.Event(), threading.Event()
    worker = Worker(settings, pool, holder, runner, must_stop=orphaned.is_set)
    worker.start(precompile=precompile)

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                ear.recv_bytes()
                rung.set()
        orphaned.set()
        worker.wait_for_leave()
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        worker.take_jobs()
        rung.wait()
        rung.clear()
