"""Small kinds of job that do on request what a fit does only by chance."""

import os
import threading
import time
from pathlib import Path

from pydantic import BaseModel

from tieline.errors import ConvergenceError
from tieline.jobs.kinds import run_by_kind
from tieline.progress import Progress


def run(job):
    return globals().get(job.kind, run_by_kind)(job)


class Answer(BaseModel):
    value: float


def count(job):
    return Answer(value=sum(map(len, job.systems)))


def threads(job):
    return Answer(value=job.threads)


def gated(job):
    """Runs until the file `gate` exists. Its stage is its process's id, which it notes there."""
    while not Path(job.options["gate"]).exists():
        job.report(Progress(job.options.get("progress", 0.5), str(os.getpid()), 10, 0.25))
        time.sleep(0.01)
    with Path(job.options["gate"]).open("a") as gate:
        print(os.getpid(), file=gate)
    return Answer(value=os.getpid())


def deaf(job):
    job.report(Progress(0.5, str(os.getpid()), 0, None))
    threading.Event().wait()


def crash(job):
    os._exit(9)


def refuse(job):
    raise ConvergenceError("no split was found")


def divide(job):
    return Answer(value=1 / 0)


def not_a_number(job):
    return Answer(value=float("nan"))
