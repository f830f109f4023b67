"""The names, notes and roles that an archive has for entries that are here already.

Each fills a blank. None replaces the owner's own, and those that differ are counted.
"""

from collections import Counter
from typing import Any

from sqlalchemy import Connection, Table, update

from tieline.archive.records import SystemColumns
from tieline.store.systems import name_columns
from tieline.store.tables import jobs, systems

_NOUNS = {"name": "name", "note": "note", "roles": "role choice"}


class Labels:
    """`new` and `differing` count by noun."""

    def __init__(self) -> None:
        self.new, self.differing = Counter[str](), Counter[str]()
        self._changes: list[tuple[Table, str, dict[str, Any]]] = []

    def of_system(self, system_id: str, here: SystemColumns, archived: SystemColumns) -> None:
        own, other = (each.model_dump(include={*_NOUNS}) for each in (here, archived))
        if values := self._for_blanks(own, other):
            named = name_columns(values["name"]) if "name" in values else {}
            self._changes.append((systems, system_id, values | named))

    def of_job(self, job_id: str, own_name: str | None, archived_name: str | None) -> None:
        if values := self._for_blanks({"name": own_name}, {"name": archived_name}):
            self._changes.append((jobs, job_id, values))

    def store(self, connection: Connection) -> None:
        for table, entry_id, values in self._changes:
            connection.execute(update(table).where(table.c.id == entry_id).values(values))

    def _for_blanks(self, own: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
        unlike = {key: value for key, value in other.items() if value and value != own[key]}
        for key in unlike:
            (self.differing if own[key] else self.new)[_NOUNS[key]] += 1
        return {key: value for key, value in unlike.items() if not own[key]}
