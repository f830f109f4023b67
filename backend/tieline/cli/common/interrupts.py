"""Ctrl+C while a service starts."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED = 130


@contextmanager
def leaving_on_interrupt() -> Iterator[None]:
    """Until the service installs its own handler. A migration under way is one transaction.

    A KeyboardInterrupt would not do: libraries turn it into errors of their own as they load.
    """
    before = signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
