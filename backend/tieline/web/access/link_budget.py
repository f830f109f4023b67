"""Limits the work that share links cause here. They need no password, and some pieces take seconds.

The requests of one link take turns, so a link never holds more than one thread. The time that they
take is charged to the link, which is refused while it is overdrawn.
"""

import asyncio
import math
import re
import time
from collections.abc import Callable
from contextlib import AsyncExitStack
from dataclasses import dataclass, field

from fastapi import Request, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tieline.settings import Settings
from tieline.web.pages.errors import failure_page
from tieline.web.problems import API_ROOT, problem

LINKS_AT_ONCE = 2
MOST_WAITING = 200
WINDOW_SECONDS = 60
BUSY_SECONDS = 5

_SHARED = re.compile(rf"(?:{API_ROOT})?/shared/([^/]*)")


@dataclass
class _Account:
    """`debt` is in seconds of work, as of the moment `settled`."""

    settled: float
    debt: float = 0.0
    requests: int = 0
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)


class LinkBudget:
    def __init__(
        self, app: ASGIApp, settings: Settings, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.app = app
        self._seconds = settings.max_link_seconds
        self._clock = clock
        self._accounts: dict[str, _Account] = {}
        self._places = asyncio.Semaphore(LINKS_AT_ONCE)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope.get("path", "").removeprefix(scope.get("root_path", ""))
        if scope["type"] != "http" or not (shared := _SHARED.match(path)):
            await self.app(scope, receive, send)
            return
        self._settle()
        account = self._accounts.setdefault(shared[1], _Account(self._clock()))
        wait = BUSY_SECONDS
        if account.requests < MOST_WAITING:
            account.requests += 1
            try:
                wait = await self._serve(account, scope, receive, send)
            finally:
                account.requests -= 1
        if wait:
            await _refusal(Request(scope), wait)(scope, receive, send)

    async def _serve(self, account: _Account, scope: Scope, receive: Receive, send: Send) -> int:
        """Answers in the link's turn, or returns the seconds until the link may be used again."""
        async with AsyncExitStack() as turn:
            await turn.enter_async_context(account.turn)
            self._settle()
            if account.debt >= self._seconds:
                return math.floor((account.debt / self._seconds - 1) * WINDOW_SECONDS) + 1
            await turn.enter_async_context(self._places)
            turn.callback(self._charge, account, self._clock(), time.process_time())

            async def send_after_turn(message: Message) -> None:
                await turn.aclose()  # a slow reader holds nobody up
                await send(message)

            await self.app(scope, receive, send_after_turn)
        return 0

    def _charge(self, account: _Account, started: float, worked: float) -> None:
        """Waiting for the database, or for a core that workers keep busy, costs nothing."""
        self._settle()
        account.debt += min(self._clock() - started, time.process_time() - worked)

    def _settle(self) -> None:
        now = self._clock()
        for token, account in list(self._accounts.items()):
            repaid = (now - account.settled) * self._seconds / WINDOW_SECONDS
            account.debt, account.settled = max(account.debt - repaid, 0.0), now
            if not (account.debt or account.requests):
                del self._accounts[token]


def _refusal(request: Request, wait: int) -> Response:
    cause = (
        f"this link is in heavy use; try again in {wait} s (its share of the server's time is set "
        "by TIELINE_MAX_LINK_SECONDS)"
    )
    is_page = "text/html" in request.headers.get("accept", "")
    answer = failure_page(request, 429, "Busy", cause) if is_page else problem(429, cause)
    answer.headers["Retry-After"] = str(wait)
    return answer
