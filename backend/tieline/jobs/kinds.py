"""The kinds of job. A new one is a function from `JobContext` to a model, listed in `KINDS`."""

from collections.abc import Mapping
from dataclasses import dataclass

from tieline.measurements import Measurements
from tieline.regression.progress import ProgressCallback
from tieline.store.fits import FIT
from tieline.store.jobs import JsonObject
from tieline.store.standalone import STANDALONE
from tieline.store.studies import RUN

# Kind -> "module:function". Names, not functions, so that only a worker imports the numerics.
Kinds = Mapping[str, str]

KINDS: Kinds = {
    FIT: "tieline.jobs.fit:run",
    RUN: "tieline.jobs.study_run:run",
    **{name: f"tieline.jobs.{name}:run" for name in STANDALONE},
}


@dataclass(frozen=True)
class JobContext:
    """A job's input. Call `report` several times a second: it raises when the job must stop."""

    options: JsonObject
    # None for a job that belongs to no system.
    measurements: Measurements | None
    report: ProgressCallback
    # How many cores the job may use without slowing others.
    threads: int
