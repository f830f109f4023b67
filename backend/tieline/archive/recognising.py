"""Which of an archive's systems and jobs a workspace has already.

Ids change with every import, but the microsecond at which an entry was made does not. An entry is
here if one of that age has the same content. Its labels do not count, since they can change.
"""

from collections import defaultdict
from datetime import datetime
from typing import Any

from sqlalchemy import Table, select

from tieline.archive.exporting import system_record
from tieline.archive.labels import Labels
from tieline.archive.records import BinaryRecord, JobRecord, SystemRecord
from tieline.store.errors import NotFoundError
from tieline.store.tables import jobs, systems
from tieline.store.workspaces import Workspace

_SYSTEM_CONTENT = {"filename", "upload", "components", "temperatures", "compositions", "data"}


class Recogniser:
    """Each entry of the workspace stands for one of the archive, so twins stay twins."""

    def __init__(self, workspace: Workspace, labels: Labels) -> None:
        self._workspace, self._labels = workspace, labels
        self._systems, self._jobs = self._by_age(systems), self._by_age(jobs)

    def system(self, record: SystemRecord | BinaryRecord) -> str | None:
        """Its id here, if it is here."""
        for system_id in (candidates := self._systems.get(record.created_at, [])):
            with self._workspace.database.reading() as connection:
                try:
                    here = system_record(connection, self._workspace, system_id)
                except NotFoundError:
                    continue
            if _content(here) == _content(record):
                candidates.remove(system_id)
                self._labels.of_system(system_id, here, record)
                return system_id
        return None

    def job(self, record: JobRecord) -> str | None:
        """Its id here, if it is here and has got at least as far."""
        columns = select(*jobs.c["kind", "options", "status", "progress", "result", "name"])
        for job_id in (candidates := self._jobs.get(record.created_at, [])):
            with self._workspace.database.reading() as connection:
                here = connection.execute(columns.where(jobs.c.id == job_id)).first()
            if here is None or (here.kind, here.options) != (record.kind, record.options):
                continue
            if record.status == "done":
                has_all = here.status == "done" and here.result == record.result
            else:
                has_all = here.progress >= record.progress
            if has_all:
                candidates.remove(job_id)
                self._labels.of_job(job_id, here.name, record.name)
                return job_id
        return None

    def _by_age(self, table: Table) -> dict[datetime, list[str]]:
        own = select(table.c.created_at, table.c.id).order_by(table.c.id)
        found = defaultdict(list)
        with self._workspace.database.reading() as connection:
            for row in connection.execute(own.where(table.c.workspace_id == self._workspace.id)):
                found[row.created_at].append(row.id)
        return found


def _content(system: SystemRecord | BinaryRecord) -> dict[str, Any]:
    return system.model_dump(include=_SYSTEM_CONTENT)
