"""The application on a real socket and each database. The test itself plays the worker."""

import socket
import threading
from contextlib import contextmanager

import httpx
import pytest
import uvicorn

from tests.databases import BACKENDS, empty_database
from tieline.intake.examples import template
from tieline.regression.result import FitResult
from tieline.store.leases import claim
from tieline.web.app import create_app

MAX_UPLOAD_BYTES = 50_000


class IdleQueue:
    """Leaves every job waiting, so that a test can put it in any state."""

    up, compiling = True, False

    def start(self): ...
    def stop(self): ...
    def notify(self): ...

    def answers(self):
        return self.up

    def is_compiling(self):
        return self.compiling


@contextmanager
def serving(app, **options):
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, **options))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/api/v1"
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture(scope="module", params=BACKENDS)
def app(request, tmp_path_factory):
    directory = tmp_path_factory.mktemp("data")
    with empty_database(request.param, directory, max_upload_bytes=MAX_UPLOAD_BYTES) as settings:
        yield create_app(settings, IdleQueue())


@pytest.fixture(scope="module")
def client(app):
    with serving(app) as client:
        yield client


@pytest.fixture
def api(client):
    yield client
    for system in client.get("/systems").json():
        client.delete(f"/systems/{system['id']}").raise_for_status()


@pytest.fixture
def api_under_prefix(app):
    with serving(app, root_path="/lab/tieline") as client:
        yield client


@pytest.fixture
def services(app):
    return app.state.services


@pytest.fixture
def system(api):
    return api.post("/systems", files={"file": ("a.csv", template())}).raise_for_status().json()


@pytest.fixture
def fit(api, system):
    return api.post(f"/systems/{system['id']}/fits", json={}).raise_for_status().json()


@pytest.fixture
def lease(services, fit):
    return claim(services.database, fit["id"], "the test")


@pytest.fixture
def result(system):
    zeros = [[0.0] * 3] * 3
    return FitResult(
        components=['a"; filename="x.exe', "../../ä\r\nSet-Cookie: a=b", "水" * 300],
        model="nrtl",
        parameters={"a": zeros, "b": zeros, "alpha": zeros},
        rmsd=0.25,
        sound=False,
        faults=["No midpoint splits."],
        objective="composition",
        objective_rmsd=0.25,
        optimizer="auto",
        seed=1,
        evaluations=10,
        seconds=0.1,
        tie_lines=[line | {"calculated": line["measured"]} for line in system["tie_lines"]],
    ).model_dump(mode="json")


@pytest.fixture
def done(fit, lease, result):
    """The path of a fit whose result is `result`."""
    assert lease.finish(result, [(10, 0.25)])
    return f"/fits/{fit['id']}"
