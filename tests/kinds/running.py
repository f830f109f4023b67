"""A quick job of every kind, with the test as its worker."""

import json

from sqlalchemy import select

from tests.kinds.samples import SAMPLES
from tieline.binary_data import BinaryData
from tieline.intake.examples import template
from tieline.jobs.job_kind import JobContext
from tieline.jobs.kinds import OFFERED, run_by_kind
from tieline.store.leases import claim
from tieline.store.studies import settle_studies
from tieline.store.systems import load_data_set
from tieline.store.tables import jobs

# The kinds whose request is their whole input.
SELF_CONTAINED = [kind for kind in OFFERED if kind.inputs == "none"]


_results = {}


def sample(kind, word="water", api=None):
    """A request whose title and result show `word`. Any system that it needs is added to `api`."""
    request = SAMPLES[kind.name](word)
    if kind.inputs != "none":
        content, quoted = template().decode(), word.replace('"', '""')
        for phase in ("I", "II"):
            content = content.replace(f"water ({phase})", f'"{quoted} ({phase})"')
        system = api.post("/systems", files={"file": ("a.csv", content.encode())})
        request["systems"] = [system.raise_for_status().json()["id"]]
    return request


def start(api, kind, request):
    return api.post(f"/{kind.collection}", json=request).raise_for_status().json()["id"]


def leases_of(database, job_id):
    """That of the job, or those of its parts."""
    with database.reading() as connection:
        parts = connection.scalars(select(jobs.c.id).where(jobs.c.parent_id == job_id)).all()
    return [claim(database, each, "the test") for each in parts or [job_id]]


def work(database, job_id):
    for lease in leases_of(database, job_id):
        systems = [load_data_set(lease.workspace, each) for each in lease.system_ids]
        assert lease.finish(json.loads(result_of(lease.kind, lease.options, systems)), [])
    settle_studies(database)
    return job_id


def _numbers(data):
    return repr(data) if isinstance(data, BinaryData) else (data.names, data.compositions.tolist())


def result_of(kind, options, systems=()):
    key = json.dumps([kind, options, [_numbers(each) for each in systems]])
    if key not in _results:
        job = JobContext(kind, options, list(systems), lambda _: None, 1)
        _results[key] = run_by_kind(job).model_dump_json()
    return _results[key]
