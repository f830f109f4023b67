"""Every kind of job in a lab's installation: shared mode, PostgreSQL, Redis and a Celery worker."""

from contextlib import ExitStack

import pytest

from tests.api.labs import bearer, key_of, new_client, share
from tests.databases import OwnDatabase
from tests.kinds.running import sample, start
from tests.servers import TIELINE, Redis, Server, Service
from tieline.jobs.kinds import KINDS, OFFERED


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    directory = tmp_path_factory.mktemp("lab")
    with ExitStack() as stack:
        variables = {
            "TIELINE_MODE": "shared",
            "TIELINE_DATABASE_URL": stack.enter_context(OwnDatabase()).url,
            "TIELINE_REDIS_URL": stack.enter_context(Redis(directory)).url,
            "TIELINE_WORKERS": 1,
        }
        worker = stack.enter_context(Service(directory, "worker", [*TIELINE, "worker"], variables))
        yield stack.enter_context(Server(directory, **variables)), worker


def test_every_kind_runs_to_its_end_is_shared_and_is_refused_to_a_stranger(installation):
    """One test, so that the suite starts one installation however it is dealt out."""
    server, worker = installation
    jobs = [(kind, start(server.api, kind, sample(kind, api=server.api))) for kind in OFFERED]
    with new_client(server.api.base_url) as stranger:
        own_key = bearer(key_of(stranger))
        for kind, job in jobs:
            ended = server.finished(job, kind.collection)
            assert (ended["status"], ended["error"]) == ("done", None), worker.log
            path, token = f"/{kind.collection}/{job}", share(server.api, job, kind.collection)
            assert stranger.get(f"/shared/{token}").json() == ended["result"], kind.name
            assert "water" in stranger.get(f"{server.url}/shared/{token}").raise_for_status().text

            for headers in ({}, own_key):
                attempts = [("GET", f"{path}{end}") for end in ("", "/events", "/export")]
                attempts += [("GET", f"{server.url}{path}{end}") for end in ("", "/edit")]
                attempts += [("POST", f"{path}/cancel"), ("POST", f"{path}/share")]
                attempts += [("DELETE", f"{path}/share"), ("DELETE", path)]
                for method, url in attempts:
                    assert stranger.request(method, url, headers=headers).status_code == 404, url
            assert stranger.get(f"/{kind.collection}").json() == []
            server.api.delete(f"{path}/share").raise_for_status()
            assert stranger.get(f"/shared/{token}").status_code == 404
            assert server.api.get(path).json()["result"] == ended["result"]

    for kind in KINDS.values():
        assert (f"({kind.name}) started" in worker.log) == bool(kind.run), kind.name
    assert "Traceback" not in server.log + worker.log
