"""The wheel, installed outside the checkout, with nothing compiled beforehand."""

import json
import re
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import httpx
import pytest

from tests.kinds.samples import SAMPLES
from tests.servers import Server, environment
from tests.support import ROOT
from tieline.intake.examples import template
from tieline.jobs.kernels import COMPILING_CALCULATOR


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """The commands of a new environment that has the wheel and borrows our dependencies."""
    folder = tmp_path_factory.mktemp("installation")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, cwd=folder, check=True)
    (wheel,) = folder.glob("*.whl")
    venv.create(folder / "env", symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", {"base": folder / "env", "platbase": folder / "env"})
    pip = [sys.executable, "-m", "pip", "--python", folder / "env"]
    subprocess.run([*pip, "install", "--no-deps", "--no-index", wheel], cwd=folder, check=True)
    # Python does not follow .pth files in folders added this way, so the checkout stays hidden.
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    return Path(paths["scripts"])


def test_the_installed_package_is_not_the_checkout(scripts):
    command = [scripts / "python", "-c", "import tieline; print(tieline.__file__)"]
    location = Path(subprocess.check_output(command, cwd=scripts, text=True).strip())
    assert location.resolve().is_relative_to(scripts.parent.resolve())


def test_it_serves_the_pages_finishes_a_fit_and_compiles_only_once(scripts, tmp_path):
    cache = tmp_path / "cache"
    with Server(tmp_path, [scripts / "tieline"], TIELINE_CACHE_DIR=cache) as server:
        upload = server.api.post("/systems", files={"file": ("data.csv", template())})
        system = upload.raise_for_status().json()["id"]
        job = server.api.post(f"/systems/{system}/fits", json={}).raise_for_status().json()["id"]
        fit = server.finished(job)
        assert fit["status"] == "done", server.log
        assert fit["result"]["sound"]

        asked = SAMPLES["equilibrium"]("water")
        solving = server.api.post("/equilibria", json=asked).raise_for_status().json()["id"]
        events = server.api.get(f"/equilibria/{solving}/events", timeout=300).text
        assert COMPILING_CALCULATOR in events
        assert server.api.get(f"/equilibria/{solving}").json()["result"]["n_phases"] == 2

        home = httpx.URL(server.url)
        link = server.api.post(f"/fits/{job}/share").raise_for_status().json()["url"]
        for address in (home, home.join(link)):
            page = server.api.get(address).raise_for_status().text
            assets = re.findall(r'(?:src|href)="([^"]+\.(?:js|css))[?"]', page)
            assert assets
            for asset in assets:
                assert server.api.get(home.join(asset)).status_code == 200, asset

    compiled = {path: path.stat().st_mtime_ns for path in cache.rglob("*.nbc")}
    assert compiled
    (tmp_path / "data.csv").write_bytes(template())
    printed = subprocess.check_output(
        [scripts / "tieline", "fit", "data.csv", "--json"],
        cwd=tmp_path,
        env=environment(TIELINE_CACHE_DIR=cache),
    )
    assert json.loads(printed)["parameters"] == fit["result"]["parameters"]
    (tmp_path / "problem.json").write_text(json.dumps(asked["problem"]))
    subprocess.run(
        [scripts / "tieline", "equilibrium", "problem.json", "--optimizer", "pso-c"],
        cwd=tmp_path,
        env=environment(TIELINE_CACHE_DIR=cache),
        check=True,
    )
    assert {path: path.stat().st_mtime_ns for path in cache.rglob("*.nbc")} == compiled
