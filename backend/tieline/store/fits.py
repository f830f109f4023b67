"""Jobs of the kind "fit", with their results typed."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, select

from tieline.regression.result import FitResult
from tieline.store.identifiers import matches
from tieline.store.jobs import JOB_COLUMNS, Job, load_job_result, no_such_job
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
