"""The registry of the kinds of job."""

from typing import Any

from pydantic import BaseModel

from tieline.errors import TielineError
from tieline.jobs.job_kind import JobContext, JobKind, Saved
from tieline.jobs.kinds.article import ARTICLE
from tieline.jobs.kinds.density import DENSITY
from tieline.jobs.kinds.equilibrium import EQUILIBRIUM, EQUILIBRIUM_STUDY
from tieline.jobs.kinds.joint import JOINT
from tieline.jobs.kinds.tie_lines import FIT, STUDY, STUDY_RUN
from tieline.store.database import Database
from tieline.store.jobs import get_shared_job

_ALL: list[JobKind[Any, Any]] = [
    FIT,
    STUDY,
    STUDY_RUN,
    EQUILIBRIUM,
    EQUILIBRIUM_STUDY,
    DENSITY,
    JOINT,
    ARTICLE,
]

KINDS = {kind.name: kind for kind in _ALL}
# Those that a user starts, and that have routes and pages.
OFFERED = [kind for kind in _ALL if kind.part_of is None]


def run_by_kind(job: JobContext) -> BaseModel:
    kind = KINDS.get(job.kind)
    if kind is None or kind.run is None:
        raise TielineError(f"this worker's version of Tieline has no job of kind {job.kind!r}")
    result: BaseModel = kind.run(kind.request.model_validate(job.options), job)
    return result


def open_shared(database: Database, token: str) -> Saved[Any, Any]:
    """Show nothing of the job but its name, request and result: a token reveals no id."""
    job = get_shared_job(database, token)
    return Saved(KINDS[job.kind], job, KINDS[job.kind].result_of(database, job))
