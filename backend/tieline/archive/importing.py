"""Adds an archive to a workspace. Only a few of its lines are in memory at a time."""

import re
import time
from collections import Counter
from dataclasses import dataclass
from typing import IO, Any

from pydantic_core import from_json, to_json
from sqlalchemy import Connection, select, update
from sqlalchemy.exc import IntegrityError

from tieline.archive.labels import Labels
from tieline.archive.reading import read_archive
from tieline.archive.recognising import Recogniser
from tieline.archive.records import BinaryRecord, JobRecord, PairRecord, StoredEntry, SystemRecord
from tieline.jobs.kinds import KINDS
from tieline.settings import Settings
from tieline.store.errors import ConflictError
from tieline.store.jobs import UNFINISHED, insert_inputs, insert_jobs
from tieline.store.pairs import insert_pair, merge_pairs
from tieline.store.staging import BATCH_BYTES, BATCH_ROWS, StagingArea, staging
from tieline.store.systems import insert_system
from tieline.store.tables import jobs, new_identifier, now, systems
from tieline.store.usage import WorkspaceFullError, read_used_bytes
from tieline.store.workspaces import Workspace
from tieline.wording import listed

# Jobs that were waiting store their results past a workspace's limit, and it must still move.
OVERDRAFT = 1.25
RENEW_SECONDS = 5.0

_QUOTED_ID = re.compile(rb'"([0-9a-f]{32})"')


@dataclass(frozen=True)
class Imported:
    """What was added. `already_here` counts what was left out, and `summary` says both."""

    systems: int
    jobs: int
    share_links: int
    pairs: int
    already_here: int
    summary: str


def import_workspace(
    workspace: Workspace, file: IO[bytes], settings: Settings, *, share_links: bool = False
) -> Imported:
    """Adds all that is not here yet, under new ids, or nothing. Unfinished jobs arrive cancelled.

    `share_links` is for the operator alone: it lets a file decide what a revoked link shows.
    """
    records = read_archive(file, settings)
    with staging(workspace) as area:
        intake = _ArchiveIntake(workspace, area, share_links)
        for record, size in records:
            intake.take(record, size)
        return intake.finish()


class _ArchiveIntake:
    """Links between entries are made last, so that nothing in view leads to what is staged."""

    def __init__(self, workspace: Workspace, area: StagingArea, share_links: bool) -> None:
        self._workspace, self._area, self._share_links = workspace, area, share_links
        self._labels = Labels()
        self._recogniser = Recogniser(workspace, self._labels)
        # By the ids of the archive.
        self._ids: dict[str, str] = {}
        self._new_systems: set[str] = set()
        self._inputs_of_new_jobs: dict[str, list[str]] = {}
        self._corrects: dict[str, str] = {}
        self._tokens: dict[str, str] = {}
        # By noun.
        self._added, self._known = Counter[str](), Counter[str]()
        self._has_pairs = False
        self._batch: list[StoredEntry] = []
        self._batch_bytes, self._stored_at = 0, time.monotonic()

    def take(self, record: StoredEntry, size: int) -> None:
        if isinstance(record, PairRecord):
            is_new = self._has_pairs = True
        elif isinstance(record, JobRecord):
            is_new = self._take_job(record)
        else:
            is_new = self._take_system(record)
        if is_new:
            self._batch.append(record)
            self._batch_bytes += size
        is_large = len(self._batch) >= BATCH_ROWS or self._batch_bytes >= BATCH_BYTES
        if is_large or time.monotonic() - self._stored_at > RENEW_SECONDS:
            self._store_batch()

    def finish(self) -> Imported:
        self._store_batch()
        inputs = [
            (self._ids[job_id], [self._ids[each] for each in system_ids])
            for job_id, system_ids in self._inputs_of_new_jobs.items()
        ]
        try:
            with self._area.writing() as connection:
                pairs = merge_pairs(connection, self._area.workspace, self._workspace)
                self._added["pair"], self._known["pair"] = pairs
                self._require_room(connection)
                insert_inputs(connection, inputs)
                for newer, older in self._corrects.items():
                    is_unlinked = systems.c.id == self._ids[newer], systems.c.corrects.is_(None)
                    correction = update(systems).where(*is_unlinked)
                    connection.execute(correction.values(corrects=self._ids.get(older)))
                self._labels.store(connection)
                self._added["share link"] = self._share(connection)
                self._area.hand_over(connection)
        except IntegrityError:
            raise ConflictError(
                "this import added nothing: a system that it needs was deleted meanwhile; "
                "import the file again"
            ) from None
        return Imported(
            systems=len(self._new_systems),
            jobs=len(inputs),
            share_links=self._added["share link"],
            pairs=self._added["pair"],
            already_here=self._known.total(),
            summary=_summary(self._added + self._labels.new, self._known, self._labels.differing),
        )

    def _take_system(self, system: SystemRecord | BinaryRecord) -> bool:
        here = self._recogniser.system(system)
        self._ids[system.id] = here or new_identifier()
        (self._known if here else self._added)["system"] += 1
        if not here:
            self._new_systems.add(system.id)
        # An original that comes back from a backup is superseded as it was.
        if system.corrects and (not here or system.corrects in self._new_systems):
            self._corrects[system.id] = system.corrects
        return not here

    def _take_job(self, job: JobRecord) -> bool:
        job.options, job.result = self._renamed(job.options), self._renamed(job.result)
        if job.parent_id:
            if (of_parent := self._inputs_of_new_jobs.get(job.parent_id)) is None:
                return False  # it is here with its study
            # In an archive of version 0.1, only its runs name a study's systems.
            of_parent += [each for each in job.inputs if each not in of_parent]
            here = None
        else:
            here = None if self._new_systems.intersection(job.inputs) else self._recogniser.job(job)
            (self._known if here else self._added)[KINDS[job.kind].noun] += 1
        self._ids[job.id] = here or new_identifier()
        if not here:
            self._inputs_of_new_jobs[job.id] = job.inputs
        if self._share_links and job.share_token:
            self._tokens[job.id] = job.share_token
        return not here

    def _renamed(self, value: Any) -> Any:
        """At any depth, since the options or the result of a job may refer to systems and jobs."""

        def new_id(old: re.Match[bytes]) -> bytes:
            return to_json(self._ids.get(old[1].decode(), old[1].decode()))

        text, count = _QUOTED_ID.subn(new_id, to_json(value))
        return from_json(text) if count else value

    def _store_batch(self) -> None:
        staged = self._area.workspace
        with self._area.writing() as connection:
            rows = []
            for record in self._batch:
                if isinstance(record, PairRecord):
                    insert_pair(connection, staged, record.pair, created_at=record.created_at)
                elif isinstance(record, JobRecord):
                    rows.append((self._columns_of(record), ()))
                else:
                    columns = record.columns() | {"id": self._ids[record.id]}
                    insert_system(connection, staged, record.data_set(), record.answers, **columns)
            if rows:
                insert_jobs(connection, staged, rows)
            if not self._has_pairs:  # of which some may be here already
                self._require_room(connection)
        self._batch, self._batch_bytes, self._stored_at = [], 0, time.monotonic()

    def _columns_of(self, job: JobRecord) -> dict[str, Any]:
        row = {name: value for name, value in job if name in jobs.c}
        row |= {"id": self._ids[job.id], "parent_id": self._ids.get(job.parent_id or "")}
        row |= {"stage": "", "attempts": 0, "share_token": None}
        if job.status in UNFINISHED:
            row |= {"status": "cancelled", "finished_at": now()}
        return row

    def _require_room(self, connection: Connection) -> None:
        if (limit := self._workspace.max_bytes) is not None:
            more = read_used_bytes(connection, self._area.workspace)
            if more and more + read_used_bytes(connection, self._workspace) > OVERDRAFT * limit:
                raise WorkspaceFullError(limit)

    def _share(self, connection: Connection) -> int:
        """A job keeps a link that it has, and a token that is in use stays with its job."""
        count = 0
        for job_id, token in self._tokens.items():
            if connection.scalar(select(jobs.c.id).where(jobs.c.share_token == token)) is None:
                unshared = jobs.c.id == self._ids[job_id], jobs.c.share_token.is_(None)
                sharing = update(jobs).where(*unshared).values(share_token=token)
                count += connection.execute(sharing).rowcount
        return count


def _summary(added: Counter[str], known: Counter[str], differing: Counter[str]) -> str:
    plurals = {kind.noun: kind.plural for kind in KINDS.values()}

    def counted(count: int, noun: str) -> str:
        return f"{count:,} {noun if count == 1 else plurals.get(noun, f'{noun}s')}"

    def described(counts: Counter[str]) -> str:
        return listed([counted(count, noun) for noun, count in counts.items() if count])

    said = f"Added {described(added)}." if added.total() else "Nothing was added."
    if known.total():
        said += f" {described(known)} {'was' if known.total() == 1 else 'were'} here already."
        if differing:
            said += f" The file differs in {described(differing)}; yours were kept."
        return said
    return said if added.total() else f"{said} The file holds an empty workspace."
