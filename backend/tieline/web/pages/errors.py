"""Failures as pages. The API keeps its JSON."""

import logging
from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import Request, Response
from fastapi.routing import APIRoute
from sqlalchemy.exc import OperationalError

from tieline.store.errors import NotFoundError, TooLargeError
from tieline.web.pages.rendering import render
from tieline.web.problems import problem

_log = logging.getLogger(__name__)


class PageRoute(APIRoute):
    """A route that a person reads, so its failures are pages too."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()

        async def handle(request: Request) -> Response:
            try:
                return await handler(request)
            except NotFoundError as error:
                cause = str(error)
                return _page(request, 404, "Not found", f"{cause[:1].upper()}{cause[1:]}.")
            except OperationalError as error:
                return database_down_page(request, error)

        return handle


def database_down_page(request: Request, error: OperationalError) -> Response:
    _log.error("The database does not answer: %s", error.orig)
    advice = "The database does not answer. Reload this page in a moment."
    return _page(request, 503, "Not available just now", advice)


async def refusal(request: Request, error: Exception) -> Response:
    return problem(413 if isinstance(error, TooLargeError) else 422, str(error))


async def unknown_address(request: Request, error: Exception) -> Response:
    advice = "There is no page at this address. If you followed a link, check that it is complete."
    return _page(request, 404, "Not found", advice)


def _page(request: Request, status: int, heading: str, explanation: str) -> Response:
    return render(request, "error.html", status, heading=heading, explanation=explanation)
