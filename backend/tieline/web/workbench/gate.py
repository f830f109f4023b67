"""Keeps calculations in the web process few and short, so that pages stay quick."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tieline.errors import ConvergenceError
from tieline.jobs.kernels import COMPILING, LOADING, is_compiling, prepare_kernels

MOST_AT_ONCE = 2
PATIENCE_SECONDS = 1.0
LONGEST_SECONDS = 10.0

_places = threading.BoundedSemaphore(MOST_AT_ONCE)


class NotNowError(Exception):
    """Nothing is wrong; the page asks again."""


@contextmanager
def turn_to_calculate() -> Iterator[None]:
    kernels = prepare_kernels()
    kernels.join(PATIENCE_SECONDS)
    if kernels.is_alive():
        raise NotNowError(COMPILING if is_compiling() else LOADING)
    if not _places.acquire(timeout=PATIENCE_SECONDS):
        raise NotNowError("Waiting for other calculations")
    try:
        yield
    finally:
        _places.release()


def time_limit() -> Callable[[], None]:
    """A heartbeat that raises once the time is up."""
    deadline = time.monotonic() + LONGEST_SECONDS

    def heartbeat() -> None:
        if time.monotonic() > deadline:
            raise ConvergenceError(
                f"judging these parameters takes more than {LONGEST_SECONDS:g} s, which is too "
                "long for the workbench; use tieline check"
            )

    return heartbeat
