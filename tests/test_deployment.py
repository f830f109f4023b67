"""The Docker files. No image is built: they are validated, and their commands run natively."""

import json
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import yaml

from tests.databases import OwnDatabase
from tests.servers import PATIENCE_SECONDS, Redis, Server, Service, environment, wait_for
from tests.support import ROOT, unavailable
from tieline.calculator.warmup import warm_up_calculator
from tieline.jobs.kinds.tie_lines import FIT
from tieline.kernel_cache import CALCULATOR, FITS, cache_directory
from tieline.regression.warmup import warm_up
from tieline.settings import PREFIX, Settings
from tieline.store.database import Database
from tieline.store.migration import migrate
from tieline.store.workspaces import find_workspace

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def native(command, port=8000):
    """A container's command with this installation's programs, on a free loopback port."""
    program, *words = command[1:] if command[0] == "CMD" else command
    words = [word.replace("0.0.0.0", "127.0.0.1").replace("8000", str(port)) for word in words]
    return [shutil.which(program, path=Path(sys.executable).parent), *words]


def run(command, **variables):
    return subprocess.run(
        command,
        env=environment(**variables),
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )


def test_the_compose_file_follows_its_specification():
    schema = ["--builtin-schema", "vendor.compose-spec"]
    checked = run([sys.executable, "-m", "check_jsonschema", *schema, COMPOSE])
    assert checked.returncode == 0, checked.stdout


def test_only_the_web_port_is_published_and_every_service_is_watched():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]
    assert all(service["healthcheck"]["test"] for service in SERVICES.values())
    assert SERVICES["postgres"]["volumes"] == ["database:/var/lib/postgresql/data"]
    known = {PREFIX + name.upper() for name in (*Settings.model_fields, "cache_dir")}
    assert set(re.findall(rf"{PREFIX}\w+", COMPOSE.read_text() + DOCKERFILE)) <= known


def test_the_image_compiles_the_kernels_as_its_own_user(tmp_path):
    # Our machine code spares the wait. Without the markers, each step must do its own work.
    warm_up()
    warm_up_calculator()
    entry = tmp_path / "kernels" / cache_directory().name
    shutil.copytree(cache_directory(), entry)
    for part in (FITS, CALCULATOR):
        (entry / part).unlink()

    _, as_user = DOCKERFILE.split("\nUSER tieline\n")
    assert "USER" not in as_user
    *steps, indexing = re.findall(r"^RUN (\[.*\])$", as_user, re.MULTILINE)
    for step, part in zip(steps, (FITS, CALCULATOR), strict=True):
        assert not (entry / part).exists()
        compiled = run(native(json.loads(step)), TIELINE_CACHE_DIR=tmp_path)
        assert compiled.returncode == 0, compiled.stderr
        assert (entry / part).exists()
    assert run(native(json.loads(indexing)), TIELINE_CACHE_DIR=tmp_path).returncode == 0
    assert len([*tmp_path.glob("compounds/*.sqlite")]) == 1
    assert json.loads(as_user.split("\nCMD ")[1]) == SERVICES["web"]["command"]


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


def test_the_services_fit_a_system_and_a_backup_restores_it(tmp_path, stack):
    if shutil.which("pg_dump") is None:
        unavailable("pg_dump is not installed")
    postgresql = stack.enter_context(OwnDatabase())
    redis = stack.enter_context(Redis(tmp_path, SERVICES["redis"]["command"]))
    variables = SERVICES["web"]["environment"] | {
        "TIELINE_DATABASE_URL": postgresql.url,
        "TIELINE_REDIS_URL": redis.url,
        "TIELINE_WORKERS": 1,
    }
    web = Server(tmp_path, **variables)
    web.command = native(SERVICES["web"]["command"], web.port)
    worker = Service(tmp_path, "worker", native(SERVICES["worker"]["command"]), variables)

    def check_health(name):
        return run(native(SERVICES[name]["healthcheck"]["test"], web.port), **variables)

    api = stack.enter_context(web).api
    assert check_health("web").returncode == 0
    assert "No worker is alive" in check_health("worker").stderr
    system = api.post("/examples/acetic-acid").raise_for_status().json()
    start = f"/systems/{system['id']}/fits"
    slow = {"optimizer": "pso-c", "population": 2000, "iterations": 20_000}
    long = f"/fits/{api.post(start, json=slow).raise_for_status().json()['id']}"

    stack.enter_context(worker)
    wait_for(lambda: api.get(long).json()["convergence"], "the long fit", PATIENCE_SECONDS)
    assert check_health("worker").returncode == 0
    fit = api.post(start, json={}).raise_for_status().json()["id"]
    assert api.post(f"{long}/cancel").json()["status"] == "cancelled"
    last_event = api.get(f"/fits/{fit}/events").text.split("data: ")[-1]
    assert json.loads(last_event)["status"] == "done", worker.log
    result = api.get(f"/fits/{fit}/export?format=json").json()
    assert result["sound"]
    assert "Traceback" not in web.log + worker.log

    backup, restored = tmp_path / "tieline.dump", stack.enter_context(OwnDatabase())
    subprocess.run(["pg_dump", "--format=custom", "--file", backup, postgresql.url], check=True)
    restore = ["pg_restore", "--single-transaction", "--no-owner", "--dbname", restored.url]
    subprocess.run([*restore, backup], check=True)
    with closing(Database(Settings(database_url=restored.url))) as database:
        migrate(database)
        workspace = find_workspace(database, api.cookies["tieline_workspace"])
        assert FIT.load_result(workspace, fit).rmsd == result["rmsd"]
