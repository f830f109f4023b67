"""The earlier tie lines that the pages of a system and of its fits draw."""

from tieline.measurements import Measurements
from tieline.published.finding import Literature
from tieline.report.figures.earlier import COMPARABLE, Earlier
from tieline.store.database import Database
from tieline.store.published import has_index


def earlier_for(database: Database, own: Measurements) -> list[Earlier]:
    if not has_index(database):
        return []
    found = Literature(database, own.components).earlier_tie_lines(own, COMPARABLE)
    return [Earlier(about.label, data) for about, data in found]
