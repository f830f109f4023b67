"""The errors that Tieline raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class TielineError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(TielineError, ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class ConvergenceError(TielineError):
    """A calculation found no answer it could vouch for."""


@contextmanager
def concerning(place: str) -> Iterator[None]:
    """Name the file or field in errors from code that never saw it."""
    try:
        yield
    except TielineError as error:
        raise type(error)(f"{place}: {error}") from None
