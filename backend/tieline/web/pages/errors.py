"""Failures as pages. The API keeps its JSON."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import Request, Response
from fastapi.routing import APIRoute
from sqlalchemy.exc import OperationalError

from tieline.store.errors import NotFoundError, TooLargeError
from tieline.web.pages.rendering import render
from tieline.web.problems import database_failure, problem


class PageRoute(APIRoute):
    """A route that a person reads, so its failures are pages too."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()

        async def handle(request: Request) -> Response:
            try:
                return await handler(request)
            except NotFoundError as error:
                return failure_page(request, 404, "Not found", str(error))
            except OperationalError as error:
                return database_down_page(request, error)

        return handle


def database_down_page(request: Request, error: OperationalError) -> Response:
    status, cause = database_failure(error)
    if request.method != "GET":  # a page's script asks, and shows the cause
        return problem(status, cause)
    return failure_page(request, status, "Not available just now", cause)


def failure_page(request: Request, status: int, heading: str, cause: str) -> Response:
    return _page(request, status, heading, f"{cause[:1].upper()}{cause[1:]}.")


async def refusal(request: Request, error: Exception) -> Response:
    return problem(413 if isinstance(error, TooLargeError) else 422, str(error))


async def unknown_address(request: Request, error: Exception) -> Response:
    advice = "There is no page at this address. If you followed a link, check that it is complete."
    return _page(request, 404, "Not found", advice)


def _page(request: Request, status: int, heading: str, explanation: str) -> Response:
    return render(request, "error.html", status, heading=heading, explanation=explanation)
