"""Share links: a token that opens one result, to anyone who has it."""

from typing import Any

from sqlalchemy import func, select, update

from tieline.regression.result import FitResult
from tieline.regression.studies.result import StudyResult
from tieline.store.database import Database
from tieline.store.errors import NotFoundError
from tieline.store.fits import FIT
from tieline.store.identifiers import matches, new_identifier
from tieline.store.jobs import no_result, no_such_job, own_job
from tieline.store.standalone.saved import Saved, find_saved
from tieline.store.studies import find_study
from tieline.store.tables import jobs
from tieline.store.workspaces import Workspace


def share_job(workspace: Workspace, kind: str, job_id: str) -> str:
    """The job's token. Asking again gives the same one, so that links already sent keep working."""
    own = own_job(workspace, kind, job_id)
    with workspace.database.writing() as connection:
        connection.execute(
            update(jobs)
            .where(own, jobs.c.status == "done")
            .values(share_token=func.coalesce(jobs.c.share_token, new_identifier()))
        )
        row = connection.execute(select(jobs.c.status, jobs.c.share_token).where(own)).first()
    if row is None:
        raise no_such_job(kind)
    if row.share_token is None:
        raise no_result(kind, row.status)
    return str(row.share_token)


def revoke_share(workspace: Workspace, kind: str, job_id: str) -> None:
    with workspace.database.writing() as connection:
        revoke = update(jobs).where(own_job(workspace, kind, job_id)).values(share_token=None)
        if not connection.execute(revoke).rowcount:
            raise no_such_job(kind)


def load_shared_result(database: Database, token: str) -> FitResult | StudyResult | Saved[Any, Any]:
    """Show nothing of the job but its request and result: a token reveals no id."""
    with database.reading() as connection:
        result = connection.scalar(
            select(jobs.c.result).where(matches(jobs.c.share_token, token), jobs.c.kind == FIT)
        )
    if result is not None:
        return FitResult.model_validate(result)
    if study := find_study(database, matches(jobs.c.share_token, token)):
        return study
    if saved := find_saved(database, matches(jobs.c.share_token, token)):
        return saved
    raise NotFoundError("this link does not work; it may have been revoked")
