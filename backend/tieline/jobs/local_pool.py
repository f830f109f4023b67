"""The queue that needs no other service: worker processes that take jobs from the database."""

import logging
import multiprocessing
import threading
from ctypes import c_bool
from dataclasses import dataclass
from multiprocessing.process import BaseProcess

from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs.kinds import KINDS, Kinds
from tieline.jobs.local_worker import work
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.identifiers import new_identifier
from tieline.store.leases import hand_back, recover

SUPERVISE_SECONDS = 0.5

logger = logging.getLogger(__name__)
# Not fork: it is unsafe beside threads, and Windows has none.
_processes = multiprocessing.get_context("spawn")


@dataclass(frozen=True)
class _Worker:
    process: BaseProcess
    holder: str
    compiling: c_bool


class LocalPool:
    """Keeps `settings.workers` processes alive, and queues again what a dead one held."""

    def __init__(
        self,
        settings: Settings,
        database: Database,
        kinds: Kinds = KINDS,
        *,
        precompile: bool = True,
    ) -> None:
        self._settings = settings
        self._database = database
        self._kinds = dict(kinds)
        self._precompile = precompile
        self._workers: list[_Worker] = []
        self._stopping = threading.Event()
        self._supervisor = threading.Thread(target=self._supervise, name="pool", daemon=True)

    def start(self) -> None:
        self._workers = [self._spawn() for _ in range(self._settings.workers)]
        self._supervisor.start()

    def stop(self) -> None:
        """Does not wait for running jobs: they start over at the next start."""
        self._stopping.set()
        self._supervisor.join()
        for worker in self._workers:
            worker.process.terminate()
        for worker in self._workers:
            worker.process.join()
            try:
                hand_back(self._database, worker.holder)
            except SQLAlchemyError as error:
                logger.warning("A running job stays so until its lease runs out: %s", error)

    def notify(self) -> None:
        """Idle workers look ten times a second."""

    def answers(self) -> bool:
        return self._supervisor.is_alive() and any(w.process.is_alive() for w in self._workers)

    def is_compiling(self) -> bool:
        return any(worker.compiling.value for worker in self._workers)

    def _spawn(self) -> _Worker:
        holder, compiling = new_identifier(), _processes.RawValue(c_bool, False)
        process = _processes.Process(
            target=work,
            args=(self._settings, holder, self._kinds, compiling if self._precompile else None),
            name="tieline-worker",
            daemon=True,
        )
        process.start()
        return _Worker(process, holder, compiling)

    def _supervise(self) -> None:
        while not self._stopping.wait(SUPERVISE_SECONDS):
            try:
                for place, worker in enumerate(self._workers):
                    if (code := worker.process.exitcode) is not None:
                        logger.warning("A worker ended with code %s; starting another", code)
                        self._workers[place] = self._spawn()
                        recover(self._database, dead_holder=worker.holder)
                recover(self._database)
            except (SQLAlchemyError, OSError) as error:
                logger.warning("The workers could not be looked after: %s", error)
                self._stopping.wait(2)
