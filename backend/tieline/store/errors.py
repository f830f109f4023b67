"""Why the store refuses."""

from tieline.errors import InputError, TielineError


class NotFoundError(TielineError):
    """It never existed, was deleted, or is someone else's: the caller is not told which."""


class ConflictError(TielineError):
    """It exists, but its state does not allow this."""


class TooLargeError(InputError):
    """It is past a limit on size."""

    def __init__(self, what: str, limit_bytes: int, variable: str) -> None:
        super().__init__(f"{what} is larger than {limit_bytes / 1e6:g} MB ({variable})")
