"""Why the store refuses."""

from tieline.errors import TielineError


class NotFoundError(TielineError):
    """It never existed, was deleted, or is someone else's: the caller is not told which."""


class ConflictError(TielineError):
    """It exists, but its state does not allow this."""
