"""The application on a real socket, and people who use it."""

import socket
import ssl
import threading
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import httpx
import uvicorn
from sqlalchemy import select

from tests.databases import empty_database
from tests.pages import samples
from tests.pages.stage import IdleQueue
from tests.studies.samples import outcome
from tieline.intake.examples import template
from tieline.store.leases import claim
from tieline.store.studies import settle_studies
from tieline.store.tables import jobs, metadata
from tieline.web.app import create_app

# Nothing here speaks TLS, and loading the usual certificates for each client is slow.
NO_CERTIFICATES = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


def new_client(base_url, **options):
    return httpx.Client(
        base_url=base_url, timeout=60, trust_env=False, verify=NO_CERTIFICATES, **options
    )


@contextmanager
def serving(app, **options):
    """Yields a client at /api/v1."""
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, **options))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            with new_client(f"http://127.0.0.1:{listener.getsockname()[1]}/api/v1") as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()


@dataclass
class Lab:
    """A server without workers, in shared mode unless told otherwise."""

    app: object
    url: str
    clients: ExitStack

    @classmethod
    @contextmanager
    def running(cls, backend, directory, **overrides):
        with empty_database(backend, directory, **{"mode": "shared"} | overrides) as settings:
            app = create_app(settings, IdleQueue())
            with serving(app) as api, ExitStack() as clients:
                try:
                    yield cls(app, f"http://{api.base_url.netloc.decode()}", clients)
                finally:
                    app.state.services.closing.set()

    @property
    def services(self):
        return self.app.state.services

    def visitor(self, **options):
        """A client at /api/v1 that keeps cookies, and has none yet."""
        return self.clients.enter_context(new_client(f"{self.url}/api/v1", **options))

    def add_result(self, api, system_id, names=("water", "acid", "ketone")):
        fit_id = add_fit(api, system_id)
        result = samples.result(samples.measurements(names)).model_dump(mode="json")
        assert claim(self.services.database, fit_id, "the test").finish(result, [(10, 0.25)])
        return fit_id

    def runs_of(self, study_id):
        runs = select(jobs.c.id).where(jobs.c.parent_id == study_id).order_by(jobs.c.created_at)
        with self.services.database.reading() as connection:
            return connection.scalars(runs).all()

    def end_runs(self, run_ids, **fields):
        for run_id in run_ids:
            lease = claim(self.services.database, run_id, "the test")
            assert lease.finish(outcome(**fields).model_dump(mode="json"), [])
        settle_studies(self.services.database)

    def add_finished_study(self, api, *system_ids):
        study_id = add_study(api, *system_ids)
        self.end_runs(self.runs_of(study_id))
        return study_id

    def rows(self):
        """Everything in the database, by table."""
        with self.services.database.reading() as connection:
            return {
                name: sorted(map(repr, map(tuple, connection.execute(select(table)))))
                for name, table in metadata.tables.items()
            }


def add_system(api, content=None, filename="a.csv"):
    files = {"file": (filename, content or template())}
    return api.post("/systems", files=files).raise_for_status().json()["id"]


def add_fit(api, system_id):
    return api.post(f"/systems/{system_id}/fits", json={}).raise_for_status().json()["id"]


def add_study(api, *system_ids, **options):
    body = {"systems": system_ids, "compare": {"optimizer": ["jde", "jade"]}} | options
    return api.post("/studies", json=body).raise_for_status().json()["id"]


def add_pair(api, first="water", second="ethanol", **changes):
    article = {
        "components": [first, second],
        "unit": "K",
        "values": {"A": [670.4, -55.2]},
        "alpha": 0.3,
        "temperatures": [290, 310],
        "source": "An article",
    }
    return api.post("/pairs/from-article", json=article | changes).raise_for_status().json()["id"]


def share(api, job_id, kind="fits"):
    """The link's token."""
    return api.post(f"/{kind}/{job_id}/share").raise_for_status().json()["url"].rsplit("/", 1)[1]


def key_of(api):
    return api.post("/workspace/key").raise_for_status().json()["key"]


def bearer(key):
    return {"Authorization": f"Bearer {key}"}
