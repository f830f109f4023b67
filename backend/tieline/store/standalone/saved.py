"""Reads stand-alone jobs, with their requests and results typed."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import BaseModel
from sqlalchemy import ColumnElement, select

from tieline.store.database import Database
from tieline.store.jobs import JOB_COLUMNS, Job, no_result, no_such_job, own_job
from tieline.store.standalone import STANDALONE
from tieline.store.standalone.kind import Kind
from tieline.store.tables import jobs
from tieline.store.workspaces import Workspace

Asked = TypeVar("Asked", bound=BaseModel)
Found = TypeVar("Found", bound=BaseModel)


@dataclass(frozen=True)
class Saved(Generic[Asked, Found]):
    """`result` is None until the job is done."""

    job: Job
    request: Asked
    result: Found | None

    def required_result(self) -> Found:
        if self.result is None:
            raise no_result(self.job.kind, self.job.status)
        return self.result


def load_saved(workspace: Workspace, kind: Kind, job_id: str) -> Saved[Any, Any]:
    saved = find_saved(workspace.database, own_job(workspace, kind.name, job_id))
    if saved is None:
        raise no_such_job(kind.name)
    return saved


def find_saved(database: Database, condition: ColumnElement[bool]) -> Saved[Any, Any] | None:
    with database.reading() as connection:
        row = connection.execute(
            select(*JOB_COLUMNS, jobs.c.result).where(jobs.c.kind.in_(STANDALONE), condition)
        ).first()
    if row is None:
        return None
    job, kind = Job(*row[:-1]), STANDALONE[row.kind]
    result = None if row.result is None else kind.result.model_validate(row.result)
    return Saved(job, kind.request.model_validate(job.options), result)
