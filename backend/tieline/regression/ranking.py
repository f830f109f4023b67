"""Which of a result's warnings matter most. They are stored as sentences, so a phrase tells."""

from collections.abc import Iterable

# The gravest first. A warning with none of these phrases comes between the two groups.
GRAVE = (
    "contradict each other",
    "cannot hold both it and the tie lines",
    "There are no standard errors",
    "does not keep its ratio",
    "this is an extrapolation",
    "from what the others predict",
)
# These concern single parameters and their errors, and not what the set predicts.
MINOR = ("bands are rough", "at a bound", "not determined by these data")


def _rank(warning: str) -> int:
    ranks = (*enumerate(GRAVE, -len(GRAVE)), *enumerate(MINOR, 1))
    return next((rank for rank, phrase in ranks if phrase in warning), 0)


def ranked(warnings: Iterable[str]) -> list[str]:
    return sorted(warnings, key=_rank)


def foremost(warnings: Iterable[str]) -> tuple[str | None, list[str]]:
    """The warning to read, unless all are minor, and the rest."""
    order = ranked(warnings)
    return (order[0], order[1:]) if order and _rank(order[0]) <= 0 else (None, order)
