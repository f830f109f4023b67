"""`tieline serve` and `tieline worker` as a user starts them, with real fits."""

import os
import socket
import subprocess
import sys

import pytest

from tests.api.labs import bearer, key_of, share
from tests.servers import TIELINE, Server, environment, wait_for
from tieline.intake import read_bytes
from tieline.intake.examples import template


def refusal(directory, *words, **variables):
    ended = subprocess.run(
        [*TIELINE, *words],
        env=environment(TIELINE_DATA_DIR=directory / "data", **variables),
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert ended.returncode == 2, ended.stderr
    assert not (directory / "data").exists()
    return ended.stderr


@pytest.mark.parametrize(
    ("words", "variables", "cause"),
    [
        ("serve --port 0 --host 0.0.0.0", {}, "TIELINE_MODE=personal"),
        ("serve --port 0", {"TIELINE_PUBLIC_URL": "https://lab.example"}, "TIELINE_MODE=shared"),
        ("serve --port 0", {"TIELINE_PUBLIC_URL": "lab.example"}, "TIELINE_PUBLIC_URL: expected"),
        ("serve --port 0", {"TIELINE_WORKERS": "many"}, "TIELINE_WORKERS: "),
        ("worker", {}, "TIELINE_REDIS_URL is not set"),
    ],
)
def test_a_bad_start_names_the_setting(tmp_path, words, variables, cause):
    assert cause in refusal(tmp_path, *words.split(), **variables)


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert "choose another with --port" in refusal(tmp_path, "serve", "--port", port)


def test_the_web_process_does_not_load_numba():
    script = (
        "import sys, tieline.web.server, tieline.jobs.local_pool; print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


INTERRUPTING = """
import os, signal, sys
is_worker = "--multiprocessing-fork" in sys.orig_argv
if not is_worker:  # as in a terminal; tests run in the background pass on that it is ignored
    signal.signal(signal.SIGINT, signal.default_int_handler)
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r} and is_worker == {in_worker}:
            for _ in range(2):
                os.killpg(0, signal.SIGINT)
sys.meta_path.insert(0, Finder())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize(
    ("module", "in_worker"),
    [
        ("importlib.metadata", False),
        ("pydantic_core", False),
        ("alembic.ddl.sqlite", False),
        ("uvicorn.lifespan.on", False),
        ("sqlalchemy", True),
    ],
)
def test_ctrl_c_at_any_stage_of_starting_prints_no_traceback(tmp_path, module, in_worker):
    hook = INTERRUPTING.format(module=module, in_worker=in_worker)
    (tmp_path / "sitecustomize.py").write_text(hook)
    path = os.pathsep.join([str(tmp_path), *sys.path])
    ended = subprocess.run(
        [*TIELINE, "serve", "--port", "0"],
        env=environment(TIELINE_DATA_DIR=tmp_path / "data", PYTHONPATH=path),
        capture_output=True,
        text=True,
        start_new_session=True,
        timeout=120,
    )
    assert ended.returncode in (0, 130)
    assert "Traceback" not in ended.stderr
    assert "Error" not in ended.stderr


def test_fits_outlast_a_stop_and_a_crash(tmp_path):
    from tieline.regression.fitting import fit
    from tieline.regression.options import FitOptions

    with Server(tmp_path, TIELINE_MODE="shared") as server:
        api = server.api
        system = api.post("/systems", files={"file": ("a.csv", template())}).json()
        fits = f"/systems/{system['id']}/fits"
        first = server.finished(api.post(fits, json={}).json()["id"])
        assert first["status"] == "done", server.log
        assert first["result"]["sound"]
        direct = fit(read_bytes(template(), "a.csv"), FitOptions()).model_dump(mode="json")
        assert first["result"]["parameters"] == direct["parameters"]

        slow = {"optimizer": "pso-c", "population": 2000, "iterations": 20_000}
        long_path = f"/fits/{api.post(fits, json=slow).json()['id']}"
        behind = api.post(fits, json={}).json()["id"]

        def under_way():
            return api.get(long_path).json()["convergence"]

        wait_for(under_way, "the long fit to report")
        with api.stream("GET", f"{long_path}/events") as stream:
            server.stop()
            assert stream.read().startswith(b"data: ")
        server.start()
        wait_for(under_way, "the long fit to start again")
        server.kill()
        server.start()
        wait_for(under_way, "the long fit to start once more")

        assert api.post(f"{long_path}/cancel").json()["status"] == "cancelled"
        assert server.finished(behind)["result"]["parameters"] == direct["parameters"]
        assert api.get(f"/fits/{first['id']}").json() == first
        assert api.get(f"/systems/{system['id']}").json() == system

        archive = {"file": api.get("/workspace/export").content}
        assert api.post("/workspace/import", files=archive).json()["jobs"] == 0
        token, key = share(api, first["id"]), key_of(api)
        assert api.get(f"/shared/{token}", headers=bearer(key)).json() == first["result"]
    assert not [text for text in ("Traceback", token, key) if text in server.log]
