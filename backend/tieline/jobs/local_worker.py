"""One process of the local pool: it takes waiting jobs until its parent stops it or dies."""

import multiprocessing
import os
import signal
import threading
import time

from tieline.jobs.kinds import Kinds
from tieline.jobs.logs import log_to_standard_error
from tieline.jobs.worker import LOOK_SECONDS, Worker
from tieline.settings import Settings
from tieline.store.scheduling import Pool


def work(settings: Settings, pool: Pool, holder: str, kinds: Kinds, precompile: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches us too; the parent decides
    log_to_standard_error()
    worker = Worker(settings, pool, holder, kinds, must_stop=_is_orphan)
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
