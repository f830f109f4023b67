"""The application on a real socket and each database. The test itself plays the worker."""

import pytest

from tests.api.labs import Lab, serving
from tests.databases import BACKENDS, empty_database
from tests.pages.stage import IdleQueue
from tieline.intake.examples import template
from tieline.regression.result import FitResult
from tieline.store.leases import claim
from tieline.web.app import create_app

MAX_UPLOAD_BYTES = 50_000


@pytest.fixture(scope="module", params=BACKENDS)
def app(request, tmp_path_factory):
    directory = tmp_path_factory.mktemp("data")
    with empty_database(request.param, directory, max_upload_bytes=MAX_UPLOAD_BYTES) as settings:
        yield create_app(settings, IdleQueue())


@pytest.fixture(scope="module", params=BACKENDS)
def lab(request, tmp_path_factory):
    """A server in shared mode."""
    with Lab.running(request.param, tmp_path_factory.mktemp("data")) as lab:
        yield lab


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
