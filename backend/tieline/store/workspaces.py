"""The workspace: whose systems and jobs a query may see."""

from dataclasses import dataclass

from tieline.store.database import Database

# The first migration creates it.
PERSONAL = "personal"


@dataclass(frozen=True)
class Workspace:
    database: Database
    id: str


def personal_workspace(database: Database) -> Workspace:
    return Workspace(database, PERSONAL)
