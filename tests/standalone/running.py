"""Stand-alone jobs of every kind, with the test as their worker."""

import json
import pkgutil
from functools import cache

from tieline.jobs.kinds import KINDS, JobContext
from tieline.store.leases import claim


def sample(kind, word="water"):
    """A request that runs quickly, from `samples/NAME.py`."""
    return pkgutil.resolve_name(f"tests.standalone.samples.{kind.name}:request")(word)


def start(api, kind, request):
    return api.post(f"/{kind.collection}", json=request).raise_for_status().json()["id"]


def work(database, job_id):
    lease = claim(database, job_id, "the test")
    assert lease.finish(json.loads(result_of(lease.kind, json.dumps(lease.options))), [])
    return job_id


@cache
def result_of(kind, options):
    job = JobContext(json.loads(options), None, lambda _: None, 1)
    return pkgutil.resolve_name(KINDS[kind])(job).model_dump_json()
