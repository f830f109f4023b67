"""Readies the compiled kernels in the background of a worker, so that a waiting job can stop."""

import logging
import threading
from functools import cache
from importlib import import_module

from tieline.intake.lookup.index import INDEXING, index_path, prepare_index
from tieline.kernel_cache import CALCULATOR, FITS, is_compiled
from tieline.progress import Progress, ProgressCallback

COMPILING = "Compiling the numerical routines. This happens once and takes about a minute"
COMPILING_CALCULATOR = "Compiling the calculator. This happens once and takes a quarter of a minute"
LOADING = "Loading the numerical routines"

logger = logging.getLogger(__name__)
_compiling = threading.Event()


@cache
def prepare_kernels() -> threading.Thread:
    """Once per process. Of several processes one compiles, and the others load its work."""
    thread = threading.Thread(target=_prepare, name="kernels", daemon=True)
    thread.start()
    return thread


def wait_for_kernels(report: ProgressCallback) -> None:
    thread = prepare_kernels()
    while thread.is_alive():
        stage = LOADING if index_path().exists() else INDEXING
        report(Progress(0.0, COMPILING if is_compiling() else stage, 0, None))
        thread.join(0.1)


def wait_for_calculator(report: ProgressCallback) -> None:
    wait_for_kernels(report)
    from tieline.calculator.warmup import warm_up_calculator

    if not is_compiled(CALCULATOR):
        thread = threading.Thread(target=warm_up_calculator, name="calculator", daemon=True)
        thread.start()
        while thread.is_alive():
            report(Progress(0.0, COMPILING_CALCULATOR, 0, None))
            thread.join(0.1)


def is_compiling() -> bool:
    """In this process."""
    return _compiling.is_set()


def _prepare() -> None:
    try:
        from tieline.regression.warmup import start_compiling, warm_up

        if not is_compiled(FITS):
            logger.info(COMPILING)
            _compiling.set()
        start_compiling()
        prepare_index()
        warm_up()
        import_module("tieline.regression.fitting")  # or the first fit would wait for it
    except Exception:
        logger.exception("The kernels could not be prepared; a fit will compile what it needs")
    finally:
        _compiling.clear()
