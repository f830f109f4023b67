"""Slows the guessing of the access password."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable

from fastapi import HTTPException

WINDOW_SECONDS = 60
MAX_FROM_ONE_ADDRESS = 5
MAX_FROM_ALL = 100


class Guesses:
    """The wrong passwords of the last minute, in this process."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._wrong: deque[tuple[float, str]] = deque()
        self._lock = threading.Lock()

    def count(self, address: str, *, is_right: bool) -> None:
        """Past the limit a right password is refused too, or the refusal would give it away."""
        with self._lock:
            now = self._clock()
            while self._wrong and self._wrong[0][0] <= now - WINDOW_SECONDS:
                self._wrong.popleft()
            own = [guess for guess in self._wrong if guess[1] == address]
            for guesses, limit in ((own, MAX_FROM_ONE_ADDRESS), (self._wrong, MAX_FROM_ALL)):
                if len(guesses) >= limit:
                    wait = math.ceil(guesses[0][0] + WINDOW_SECONDS - now)
                    cause = f"too many wrong passwords; try again in {wait} s"
                    raise HTTPException(429, cause, {"Retry-After": str(wait)})
            if not is_right:
                self._wrong.append((now, address))
