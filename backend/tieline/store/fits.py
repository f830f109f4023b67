"""Jobs of the kind "fit", with their results typed."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, insert, select

from tieline.regression.result import FitResult
from tieline.store.identifiers import matches
from tieline.store.jobs import (
    JOB_COLUMNS,
    Job,
    ended,
    hold_system,
    load_job_result,
    new_job,
    no_such_job,
)
from tieline.store.tables import jobs
from tieline.store.workspaces import Workspace

FIT = "fit"


@dataclass(frozen=True)
class Fit(Job):
    """A job with the headline of its result, which is None until it is done."""

    rmsd: float | None
    sound: bool | None


def list_fits(workspace: Workspace, system_id: str | None = None) -> list[Fit]:
    """Newest first: those of one system, or all of the workspace."""
    if system_id is None:
        return _find(workspace)
    return _find(workspace, matches(jobs.c.system_id, system_id))


def get_fit(workspace: Workspace, fit_id: str) -> Fit:
    found = _find(workspace, matches(jobs.c.id, fit_id))
    if not found:
        raise no_such_job(FIT)
    return found[0]


def load_result(workspace: Workspace, fit_id: str) -> FitResult:
    """Raises ConflictError unless the fit is done."""
    return FitResult.model_validate(load_job_result(workspace, FIT, fit_id))


def add_result(workspace: Workspace, system_id: str, result: FitResult) -> str:
    """Stores a result that took no search as a fit that is done, and returns its id."""
    stored = result.model_dump(mode="json")
    row = new_job(workspace, FIT, stored["options"], system_id, lengthy=False)
    row |= ended("done") | {"progress": 1.0, "result": stored}
    with workspace.database.writing() as connection:
        hold_system(connection, workspace, system_id)
        connection.execute(insert(jobs).values(row))
    return str(row["id"])


def _find(workspace: Workspace, *conditions: ColumnElement[bool]) -> list[Fit]:
    rmsd = jobs.c.result["rmsd"].as_float().label("rmsd")
    sound = jobs.c.result["sound"].as_boolean().label("sound")
    with workspace.database.reading() as connection:
        rows = connection.execute(
            select(*JOB_COLUMNS, rmsd, sound)
            .where(jobs.c.workspace_id == workspace.id, jobs.c.kind == FIT, *conditions)
            .order_by(jobs.c.created_at.desc())
        )
        return [Fit(**row._asdict()) for row in rows]
