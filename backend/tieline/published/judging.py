"""A result's binaries against the published measurements on them."""

from typing import TypeVar, cast

from pydantic import BaseModel

from tieline.regression.article.result import ArticleResult, ArticleSystem
from tieline.store.database import Database
from tieline.store.published import has_index

Judged = TypeVar("Judged", bound=BaseModel)


def with_published(database: Database, result: Judged) -> Judged:
    """A result without binaries stays as it is, and so does any while there is no index."""
    if isinstance(result, ArticleResult):
        systems = [_judged_system(database, system) for system in result.systems]
        return cast(Judged, result.model_copy(update={"systems": systems}))
    if not (getattr(result, "binaries", None) and has_index(database)):
        return result
    from tieline.published.references import judged_binaries  # loads the numerics

    return result.model_copy(update={"binaries": judged_binaries(database, result)})


def _judged_system(database: Database, system: ArticleSystem) -> ArticleSystem:
    fits = [
        fit.model_copy(update={"result": fit.result and with_published(database, fit.result)})
        for fit in system.fits
    ]
    return system.model_copy(update={"fits": fits})
