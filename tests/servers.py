"""Real servers for tests: `tieline serve`, workers and Redis, on free ports."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import redis

from tests.support import ROOT, unavailable

TIELINE = [sys.executable, "-m", "tieline"]
# Long enough for a first compilation on a busy machine. Nothing waits this long when all is well.
PATIENCE_SECONDS = 300
TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=60):
    """The first truthy value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


def environment(**variables):
    """Ours without the developer's own Tieline settings, except where kernels are kept."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("TIELINE_") or name == "TIELINE_CACHE_DIR"
    }
    return inherited | {name: str(value) for name, value in variables.items()}


class Service:
    """A process that runs for the length of a `with` block and logs to `directory/name.log`."""

    def __init__(self, directory, name, command, variables):
        self.directory = Path(directory)
        self.directory.mkdir(parents=True, exist_ok=True)
        self.name = name
        self.command = [str(word) for word in command]
        self.environment = environment(**variables)
        self.process = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def log(self):
        return (self.directory / f"{self.name}.log").read_text(errors="replace")

    def start(self):
        with (self.directory / f"{self.name}.log").open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                cwd=self.directory,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            wait_for(self._is_up, f"the {self.name} to start")
        except BaseException:
            self.kill()
            raise

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(60)
        finally:
            self.kill()

    def kill(self):
        """End the process without warning, as a crash would."""
        self.process.kill()
        self.process.wait()

    def restart(self):
        self.stop()
        self.start()

    def _is_up(self):
        assert self.process.poll() is None, f"the {self.name} ended:\n{self.log}"
        return self._answers()

    def _answers(self):
        return True


class Redis(Service):
    """It saves nothing, so a restart empties it."""

    def __init__(self, directory, command=("redis-server", "--save", "")):
        if shutil.which("redis-server") is None:
            unavailable("redis-server is not installed")
        port = free_port()
        super().__init__(directory, "redis", [*command, "--bind", "127.0.0.1", "--port", port], {})
        self.url = f"redis://127.0.0.1:{port}/0"
        self.client = redis.Redis.from_url(self.url)

    def _answers(self):
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False


class Server(Service):
    """`with Server(tmp_path) as server:` gives `server.url`, and `server.api`, a client at /api/v1.

    `command` replaces `tieline`, to serve from another installation. Further keywords are
    environment variables. A restart keeps the port and the data.
    """

    def __init__(self, directory, command=TIELINE, **variables):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        defaults = {"TIELINE_DATA_DIR": Path(directory) / "data", "TIELINE_WORKERS": 1}
        command = [*command, "serve", "--port", self.port]
        super().__init__(directory, "server", command, defaults | variables)
        self.api = httpx.Client(base_url=f"{self.url}/api/v1", timeout=60, trust_env=False)

    def __exit__(self, *_):
        self.stop()
        self.api.close()

    def finished(self, job_id, kind="fits"):
        """The fit or study, once it has ended."""

        def ended():
            job = self.api.get(f"/{kind}/{job_id}").raise_for_status().json()
            return job if job["status"] not in ("queued", "running") else None

        return wait_for(ended, f"job {job_id} to end", PATIENCE_SECONDS)

    def _answers(self):
        try:
            return self.api.get("/health").status_code == 200
        except httpx.TransportError:
            return False


@contextmanager
def nginx(directory, port, upstream, directives=""):
    """Set up as the manual says."""
    program = shutil.which("nginx") or shutil.which("/usr/sbin/nginx") or unavailable("no nginx")
    manual = (ROOT / "docs/guides/server.md").read_text(encoding="utf-8")
    location = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    (directory / "nginx.conf").write_text(f"""
        daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
        http {{
            access_log access.log;
            {" ".join(f"{name}_temp_path {name};" for name in TEMPORARY)}
            server {{
                listen 127.0.0.1:{port}; {directives}
                {location.replace("http://127.0.0.1:8000", upstream)}
            }}
        }}""")

    def listens():
        assert process.poll() is None, "nginx ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(
        [program, "-p", directory, "-c", "nginx.conf", "-e", "stderr"]
    ) as process:
        try:
            wait_for(listens, "nginx to listen")
            yield
        finally:
            process.kill()
