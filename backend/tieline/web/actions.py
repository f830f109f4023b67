"""The steps behind the routes: accept data, accept a fit, and say why a job waits."""

import threading
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import TypeVar

from fastapi import HTTPException

from tieline.errors import InputError
from tieline.intake import read_bytes
from tieline.intake.examples import EXAMPLES
from tieline.jobs.kernels import COMPILING
from tieline.jobs.queue import Queue
from tieline.measurements import Basis
from tieline.regression.options import FitOptions
from tieline.regression.validation import require_enough_data, validate
from tieline.settings import Settings
from tieline.store import fits, jobs, systems
from tieline.store.errors import NotFoundError
from tieline.store.limits import require_data_within_limits, require_search_within_limits
from tieline.store.workspaces import Workspace, count_waiting_jobs
from tieline.web.dependencies import Services

MAX_FILENAME_LENGTH = 200
WAITING = "Waiting for a free worker"

AnyJob = TypeVar("AnyJob", bound=jobs.Job)

# Or a burst of requests would all count the waiting jobs before any had added its own.
_accepting = threading.Lock()


def add_upload(
    workspace: Workspace,
    settings: Settings,
    content: bytes,
    filename: str,
    *,
    temperature: float | None = None,
    basis: Basis | None = None,
) -> systems.System:
    """Raises InputError, and stores nothing, unless the file can be fitted."""
    filename = _presentable(filename)
    measurements = read_bytes(
        content,
        filename,
        temperature=temperature,
        basis=basis,
        max_tie_lines=settings.max_tie_lines,
    )
    try:
        require_data_within_limits(measurements, settings)
        require_enough_data(measurements)
    except InputError as error:
        raise InputError(f"{filename}: {error}") from None
    return systems.add_system(workspace, measurements, filename, content)


def add_example(workspace: Workspace, settings: Settings, name: str) -> systems.System:
    if name not in EXAMPLES:
        raise NotFoundError(f"there is no example {name!r}; choose from {', '.join(EXAMPLES)}")
    return add_upload(workspace, settings, EXAMPLES[name].content(), EXAMPLES[name].filename)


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
    """Every kind of job enters here, so that all count towards the limit."""
    limit = services.settings.max_waiting_jobs
    with _accepting:
        if count_waiting_jobs(workspace) >= limit:
            raise HTTPException(
                429,
                f"this workspace has reached its limit of {limit:,} waiting jobs "
                "(TIELINE_MAX_WAITING_JOBS); let some finish, or cancel them",
            )
        job = jobs.add_job(workspace, kind, options, system_id, lengthy=lengthy)
    services.queue.notify()
    return job


def explain_wait(job: AnyJob, queue: Queue) -> AnyJob:
    """The job, with the reason as its stage if it has not started."""
    if job.status != "queued":
        return job
    return replace(job, stage=COMPILING if queue.is_compiling() else WAITING)


def _presentable(filename: str) -> str:
    """The name alone, without directories or control characters."""
    name = "".join(filter(str.isprintable, PureWindowsPath(filename).name))
    return name[-MAX_FILENAME_LENGTH:].strip() or "upload"
