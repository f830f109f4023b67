"""What standard error shows while the user waits."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tieline.kernel_cache import FITS, is_compiled
from tieline.progress import Progress, ProgressCallback

PATIENCE_SECONDS = 2.0
COMPILING = (
    "Compiling the numerical code for this computer. This happens once and can take a minute."
)


@contextmanager
def explaining_compilation(part: str = FITS) -> Iterator[None]:
    """The notice is delayed because bad input, or code that is already cached, makes no wait."""
    notice = threading.Timer(PATIENCE_SECONDS, lambda: print(COMPILING, file=sys.stderr))
    if not is_compiled(part):
        notice.start()
    try:
        yield
    finally:
        notice.cancel()


@contextmanager
def progress_line() -> Iterator[ProgressCallback | None]:
    """One line that rewrites itself on a terminal, and nothing in a log."""
    width = 0

    def show(progress: Progress) -> None:
        nonlocal width
        best = "" if progress.best_rmsd is None else f", best RMSD {progress.best_rmsd:.5f}"
        line = f"{progress.fraction:4.0%} {progress.stage}{best}"
        width = max(width, len(line))
        print(line.ljust(width), end="\r", file=sys.stderr, flush=True)

    try:
        yield show if sys.stderr.isatty() else None
    finally:
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)
