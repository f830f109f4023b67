"""The steps behind the routes: accept data, accept a fit, and say why a job waits."""

from dataclasses import replace
from pathlib import PureWindowsPath
from typing import TypeVar

from tieline.errors import InputError
from tieline.intake import read_bytes
from tieline.intake.examples import EXAMPLES
from tieline.jobs.kernels import COMPILING
from tieline.jobs.queue import Queue
from tieline.measurements import Basis
from tieline.regression.options import FitOptions
from tieline.regression.validation import require_enough_data, validate
from tieline.store import fits, jobs, systems
from tieline.store.errors import NotFoundError
from tieline.store.workspaces import Workspace

MAX_FILENAME_LENGTH = 200
WAITING = "Waiting for a free worker"

AnyJob = TypeVar("AnyJob", bound=jobs.Job)


def add_upload(
    workspace: Workspace,
    content: bytes,
    filename: str,
    *,
    temperature: float | None = None,
    basis: Basis | None = None,
) -> systems.System:
    """Raises InputError, and stores nothing, unless the file can be fitted."""
    filename = _presentable(filename)
    measurements = read_bytes(content, filename, temperature=temperature, basis=basis)
    try:
        require_enough_data(measurements)
    except InputError as error:
        raise InputError(f"{filename}: {error}") from None
    return systems.add_system(workspace, measurements, filename, content)


def add_example(workspace: Workspace, name: str) -> systems.System:
    if name not in EXAMPLES:
        raise NotFoundError(f"there is no example {name!r}; choose from {', '.join(EXAMPLES)}")
    return add_upload(workspace, EXAMPLES[name].content(), EXAMPLES[name].filename)


def start_fit(workspace: Workspace, queue: Queue, system_id: str, options: FitOptions) -> fits.Fit:
    validate(systems.load_measurements(workspace, system_id), options)
    job = jobs.add_job(workspace, fits.FIT, options.model_dump(mode="json"), system_id)
    queue.notify()
    return fits.Fit(**vars(job), rmsd=None, sound=None)


def explain_wait(job: AnyJob, queue: Queue) -> AnyJob:
    """The job, with the reason as its stage if it has not started."""
    if job.status != "queued":
        return job
    return replace(job, stage=COMPILING if queue.is_compiling() else WAITING)


def _presentable(filename: str) -> str:
    """The name alone, without directories or control characters."""
    name = "".join(filter(str.isprintable, PureWindowsPath(filename).name))
    return name[-MAX_FILENAME_LENGTH:].strip() or "upload"
