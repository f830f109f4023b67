"""Questions about many entries at once, answered without reading every result."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, select

from tieline.binary_data import DataKind
from tieline.report.figures.labels import temperature_span
from tieline.store.database import Database
from tieline.store.jobs import Job, find_jobs
from tieline.store.listing import Listing, natural
from tieline.store.pairs import SavedPair, count_pairs, list_pairs
from tieline.store.systems import System, count_systems, list_systems
from tieline.store.tables import among, components, job_inputs, jobs, systems
from tieline.store.workspaces import Workspace


def system_listing(workspace: Workspace, kind: DataKind | None = None) -> Listing[System]:
    return Listing(
        partial(count_systems, workspace, kind),
        partial(list_systems, workspace, kind),
        partial(_texts_of_systems, workspace),
        {
            "name": lambda system: (natural(system.name), natural(system.title)),
            "temperature": lambda system: system.temperature_range,
        },
    )


def _texts_of_systems(workspace: Workspace, entries: Sequence[System]) -> Iterator[list[str]]:
    """A system is also found by its CAS numbers, and by the names given to its fits."""
    numbers = (
        select(systems.c.id, components.c.cas)
        .join_from(systems, components)
        .where(systems.c.workspace_id == workspace.id, components.c.cas.is_not(None))
    )
    named = (
        select(job_inputs.c.system_id, jobs.c.name)
        .join_from(jobs, job_inputs)
        .where(jobs.c.workspace_id == workspace.id, jobs.c.name.is_not(None))
    )
    more = defaultdict(list)
    with workspace.database.reading() as connection:
        for query in (numbers, named):
            for system_id, text in connection.execute(query):
                more[system_id].append(text)
    for system in entries:
        span = temperature_span(system.temperature_range)
        own = system.title, system.filename, system.note, system.source, system.kind, span
        yield [*own, *system.components, *more[system.id], "superseded" * bool(system.corrected_by)]


def pair_listing(workspace: Workspace) -> Listing[SavedPair]:
    return Listing(
        partial(count_pairs, workspace),
        partial(list_pairs, workspace),
        lambda pairs: (
            [pair.title, pair.model, pair.origin, pair.source, *filter(None, pair.cas_numbers)]
            for pair in pairs
        ),
        {
            "name": lambda pair: natural(pair.title),
            "temperature": lambda pair: pair.temperatures,
        },
    )


class Latest(NamedTuple):
    job: Job
    out_of: int


def latest_jobs(workspace: Workspace, kind: str, system_ids: Collection[str]) -> dict[str, Latest]:
    """For each of the workspace's systems that has a job of this kind."""
    tally = (
        select(job_inputs.c.system_id, func.max(jobs.c.created_at), func.count())
        .join_from(job_inputs, jobs)
        .where(among(job_inputs.c.system_id, system_ids), jobs.c.kind == kind)
        .group_by(job_inputs.c.system_id)
    )
    with workspace.database.reading() as connection:
        rows = connection.execute(tally).all()
        is_latest = jobs.c.created_at.in_([moment for _, moment, _ in rows])
        found = find_jobs(
            connection, jobs.c.workspace_id == workspace.id, jobs.c.kind == kind, is_latest
        )
    by_age = {(each, job.created_at): job for job in reversed(found) for each in job.systems}
    return {
        each: Latest(by_age[each, moment], total)
        for each, moment, total in rows
        if (each, moment) in by_age
    }


def _on(workspace: Workspace, system_ids: Collection[str]) -> list[ColumnElement[bool]]:
    users = select(job_inputs.c.job_id).where(among(job_inputs.c.system_id, system_ids))
    is_own = jobs.c.workspace_id == workspace.id
    return [is_own, jobs.c.id.in_(users.correlate(None)), jobs.c.parent_id.is_(None)]


def jobs_on(workspace: Workspace, system_ids: Collection[str], *, but: str) -> list[Job]:
    """Those that work on any of the systems, less one kind and the parts of other jobs."""
    with workspace.database.reading() as connection:
        return find_jobs(connection, *_on(workspace, system_ids), jobs.c.kind != but)


def count_jobs_on(workspace: Workspace, system_ids: Collection[str], kind: str) -> tuple[int, int]:
    """How many of one kind work on any of the systems, and how many of them are shared."""
    counts = select(func.count(), func.count(jobs.c.share_token)).where(jobs.c.kind == kind)
    with workspace.database.reading() as connection:
        total, shared = connection.execute(counts.where(*_on(workspace, system_ids))).one()
    return total, shared


def has_superseded_input(database: Database, job: Job) -> bool:
    corrections = select(systems.c.id).where(systems.c.corrects.in_(job.systems))
    with database.reading() as connection:
        return connection.execute(corrections.limit(1)).first() is not None


class Holdings(NamedTuple):
    systems: int
    # By kind, without the parts of other jobs.
    jobs: dict[str, int]
    pairs: int


def holdings(workspace: Workspace) -> Holdings:
    whole = jobs.c.workspace_id == workspace.id, jobs.c.parent_id.is_(None)
    by_kind = select(jobs.c.kind, func.count().label("total")).where(*whole).group_by(jobs.c.kind)
    with workspace.database.reading() as connection:
        counts = {row.kind: row.total for row in connection.execute(by_kind)}
    return Holdings(count_systems(workspace), counts, count_pairs(workspace))
