"""The steps behind the routes: accept data, accept a fit, and say why a job waits."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from fastapi import HTTPException

from tieline.errors import InputError
from tieline.intake.densities.reading import holds_densities
from tieline.intake.draft import Answers, Draft, make_draft
from tieline.intake.examples import EXAMPLES
from tieline.jobs.kernels import COMPILING
from tieline.jobs.queue import Queue
from tieline.measurements import Measurements
from tieline.regression.options import FitOptions
from tieline.regression.validation import require_enough_data, validate
from tieline.settings import Settings
from tieline.store import fits, jobs, systems
from tieline.store.errors import NotFoundError
from tieline.store.limits import require_data_within_limits, require_search_within_limits
from tieline.store.workspaces import Workspace, count_waiting_jobs
from tieline.web.dependencies import Services
from tieline.web.uploads import OWN_FIELDS, Upload

WAITING = "Waiting for a free worker"
DENSITIES_INSTEAD = "if these are densities and not tie lines, post the file to /densities/files"

AnyJob = TypeVar("AnyJob", bound=jobs.Job)

# Or a burst of requests would all count the waiting jobs before any had added its own.
_accepting = threading.Lock()


def add_upload(workspace: Workspace, settings: Settings, upload: Upload) -> systems.System:
    """Raises InputError, and stores nothing, unless the file can be fitted."""
    draft = draft_of(upload, settings)
    try:
        if draft.measurements is None:
            advice = f"; {DENSITIES_INSTEAD}" if holds_densities(upload.content) else ""
            raise InputError(_obstacles(draft) + advice)
        require_fittable(draft.measurements, settings)
    except InputError as error:
        raise InputError(f"{upload.filename}: {error}") from None
    return systems.add_system(
        workspace, draft.measurements, upload.filename, upload.content, upload.answers, draft.sums
    )


def draft_of(upload: Upload, settings: Settings) -> Draft:
    limit = settings.max_tie_lines
    return make_draft(upload.content, upload.filename, upload.answers, max_tie_lines=limit)


def require_fittable(measurements: Measurements, settings: Settings) -> None:
    require_data_within_limits(measurements, settings)
    require_enough_data(measurements)


def add_example(workspace: Workspace, settings: Settings, name: str) -> systems.System:
    if name not in EXAMPLES:
        raise NotFoundError(f"there is no example {name!r}; choose from {', '.join(EXAMPLES)}")
    upload = Upload(EXAMPLES[name].content(), EXAMPLES[name].filename, Answers())
    return add_upload(workspace, settings, upload)


def start_fit(
    workspace: Workspace, services: Services, system_id: str, options: FitOptions
) -> fits.Fit:
    measurements = systems.load_measurements(workspace, system_id)
    require_search_within_limits(options, services.settings, measurements)
    validate(measurements, options)
    job = start_job(workspace, services, fits.FIT, options.model_dump(mode="json"), system_id)
    return fits.Fit(**vars(job), rmsd=None, sound=None)


def start_job(
    workspace: Workspace,
    services: Services,
    kind: str,
    options: jobs.JsonObject,
    system_id: str | None,
    *,
    lengthy: bool = False,
) -> jobs.Job:
    with accepting_job(workspace, services):
        return jobs.add_job(workspace, kind, options, system_id, lengthy=lengthy)


@contextmanager
def accepting_job(workspace: Workspace, services: Services) -> Iterator[None]:
    """Every kind of job enters here, so that all count towards the limit."""
    limit = services.settings.max_waiting_jobs
    with _accepting:
        if count_waiting_jobs(workspace) >= limit:
            raise HTTPException(
                429,
                f"this workspace has reached its limit of {limit:,} waiting jobs "
                "(TIELINE_MAX_WAITING_JOBS); let some finish, or cancel them",
            )
        yield
    services.queue.notify()


def explain_wait(job: AnyJob, queue: Queue) -> AnyJob:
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
