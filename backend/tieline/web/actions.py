"""The steps behind the routes: accept data, accept a job, and say why a job waits."""

import threading
from dataclasses import replace
from typing import Any

from fastapi import HTTPException

from tieline.binary_data import DataSet
from tieline.errors import InputError
from tieline.intake.densities.reading import holds_densities
from tieline.intake.draft import Answers, Draft
from tieline.intake.examples import EXAMPLES
from tieline.jobs.job_kind import Asked, JobKind
from tieline.jobs.kernels import COMPILING
from tieline.jobs.queue import Queue
from tieline.measurements import Measurements
from tieline.regression.preparation import require_enough_data
from tieline.settings import Settings
from tieline.store import systems
from tieline.store.errors import NotFoundError
from tieline.store.jobs import Job
from tieline.store.limits import require_data_within_limits
from tieline.store.workspaces import Workspace, count_waiting_jobs
from tieline.web.dependencies import Services
from tieline.web.uploads import OWN_FIELDS, Upload, read_within_limits

WAITING = "Waiting for a free worker"
DENSITIES_INSTEAD = "if these are densities and not tie lines, post the file to /densities/files"

# Or a burst of requests would all count the waiting jobs before any had added its own.
_accepting = threading.Lock()


def add_upload(
    workspace: Workspace, settings: Settings, upload: Upload, corrects: str | None = None
) -> systems.System:
    """Raises InputError, and stores nothing, unless the file can be fitted."""
    draft = draft_of(upload, settings)
    if draft.kind == "densities":
        as_tie_lines = upload.answers.model_copy(update={"kind": "tie lines"})
        draft = draft_of(replace(upload, answers=as_tie_lines), settings)
    try:
        if upload.answers.kind == "densities":
            raise InputError(f"a system holds no densities; {DENSITIES_INSTEAD}")
        if (data := draft.measurements or draft.binary) is None:
            advice = f"; {DENSITIES_INSTEAD}" if is_of_densities(draft, upload) else ""
            raise InputError(_obstacles(draft) + advice)
        require_fittable(data, settings)
    except InputError as error:
        raise InputError(f"{upload.filename}: {error}") from None
    return systems.add_system(
        workspace, data, upload.filename, upload.content, upload.answers, draft.sums, corrects
    )


def draft_of(upload: Upload, settings: Settings) -> Draft:
    return read_within_limits(upload.content, upload.filename, upload.answers, settings)


def is_of_densities(draft: Draft, upload: Upload) -> bool:
    """A file that could not be opened as a table, perhaps for its size, is not tried again."""
    is_table = bool(draft.cells or draft.sheets)
    return draft.measurements is None and is_table and holds_densities(upload.content)


def require_fittable(data: DataSet, settings: Settings) -> None:
    require_data_within_limits(data, settings)
    if isinstance(data, Measurements):
        require_enough_data(data)


def add_example(workspace: Workspace, settings: Settings, name: str) -> systems.System:
    if name not in EXAMPLES:
        raise NotFoundError(f"there is no example {name!r}; choose from {', '.join(EXAMPLES)}")
    upload = Upload(EXAMPLES[name].content(), EXAMPLES[name].filename, Answers())
    return add_upload(workspace, settings, upload)


def start_job(
    workspace: Workspace,
    services: Services,
    kind: JobKind[Asked, Any],
    asked: Asked,
    *system_ids: str,
) -> Job:
    """Every kind of job enters here, so that all count towards the limit."""
    if len(set(system_ids)) < len(system_ids):
        raise InputError("systems: one of them is given twice")
    if kind.inputs != "none" and not system_ids:
        raise InputError(f"systems: a {kind.noun} needs at least one")
    if kind.inputs == "one" and len(system_ids) > 1:
        raise InputError(f"systems: a {kind.noun} takes only one")
    inputs = {each: systems.load_data_set(workspace, each) for each in system_ids}
    kind.admit(asked, list(inputs.values()), services.settings)
    limit = services.settings.max_waiting_jobs
    with _accepting:
        if count_waiting_jobs(workspace) >= limit:
            raise HTTPException(
                429,
                f"this workspace has reached its limit of {limit:,} waiting jobs "
                "(TIELINE_MAX_WAITING_JOBS); let some finish, or cancel them",
            )
        job = kind.add(workspace, asked, inputs)
    services.queue.notify()
    return job


def explain_wait(job: Job, queue: Queue) -> Job:
    """The job, with the reason as its stage if it has not started."""
    if job.status != "queued":
        return job
    return replace(job, stage=COMPILING if queue.is_compiling() else WAITING)


def _obstacles(draft: Draft) -> str:
    """A question names the field of the request that answers it."""
    obstacles = [problem.message for problem in draft.errors]
    for question in draft.questions:
        field = question.answer if question.answer in OWN_FIELDS else f"answers.{question.answer}"
        obstacles.append(f"{question.text} (field {field})")
    return "; ".join(obstacles)
