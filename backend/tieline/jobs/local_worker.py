"""One process of the local pool: it takes waiting jobs until its parent stops it or dies."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from ctypes import c_bool

from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs import kernels
from tieline.jobs.kinds import Kinds
from tieline.jobs.logs import log_to_standard_error
from tieline.jobs.runner import run_job
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.leases import hand_back, waiting_jobs

IDLE_SECONDS = 0.1
RETRY_SECONDS = 2.0

logger = logging.getLogger(__name__)


def work(settings: Settings, holder: str, kinds: Kinds, compiling: c_bool | None) -> None:
    """With `compiling`, a flag shared with the parent, the kernels are prepared before any job."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches us too; the parent decides
    log_to_standard_error()
    database = Database(settings)
    threading.Thread(target=_end_with_parent, args=(database, holder), daemon=True).start()
    if compiling is not None:
        preparing = kernels.prepare_kernels()
        threading.Thread(target=_show_compiling, args=(preparing, compiling), daemon=True).start()
    while True:
        try:
            if waiting := waiting_jobs(database, limit=1):
                run_job(database, waiting[0][0], holder, kinds)
            else:
                time.sleep(IDLE_SECONDS)
        except SQLAlchemyError as error:
            logger.warning("The database does not answer: %s", error)
            time.sleep(RETRY_SECONDS)


def _show_compiling(preparing: threading.Thread, compiling: c_bool) -> None:
    while preparing.is_alive():
        compiling.value = kernels.is_compiling()
        preparing.join(IDLE_SECONDS)
    compiling.value = False


def _end_with_parent(database: Database, holder: str) -> None:
    parent = multiprocessing.parent_process()
    if parent is None:
        return
    parent.join()
    try:
        hand_back(database, holder)
    finally:
        os._exit(0)
