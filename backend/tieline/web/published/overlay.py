"""The earlier tie lines that the pages of a system and of its fits draw."""

from tieline.measurements import Measurements
from tieline.published.finding import Literature
from tieline.report.figures.earlier import COMPARABLE, Earlier
from tieline.store.database import Database
from tieline.store.published import has_index


def published_context(database: Database, own: Measurements) -> dict[str, object]:
    is_there = has_index(database)
    return {"has_index": is_there, "earlier": earlier_for(database, own) if is_there else []}


def earlier_for(database: Database, own: Measurements) -> list[Earlier]:
    found = Literature(database, own.components).earlier_tie_lines(own, COMPARABLE)
    return [Earlier(about.label, data) for about, data in found]
