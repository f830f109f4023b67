"""A result's binaries against the published measurements on them."""

from typing import TypeVar

from pydantic import BaseModel

from tieline.store.database import Database
from tieline.store.published import has_index

Judged = TypeVar("Judged", bound=BaseModel)


def with_published(database: Database, result: Judged) -> Judged:
    """A result without binaries stays as it is, and so does any while there is no index."""
    if not (getattr(result, "binaries", None) and has_index(database)):
        return result
    from tieline.published.references import judged_binaries  # loads the numerics

    return result.model_copy(update={"binaries": judged_binaries(database, result)})
