"""A real `tieline serve` for tests, on a free port and with a data directory of its own."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx

TIELINE = [sys.executable, "-m", "tieline"]
# Long enough for a first compilation on a busy machine. Nothing waits this long when all is well.
PATIENCE_SECONDS = 300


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


class Server:
    """`with Server(tmp_path) as server:` gives `server.url`, and `server.api`, a client at /api/v1.

    `command` replaces `tieline`, to serve from another installation. Further keywords are
    environment variables. A restart keeps the port and the data.
    """

    def __init__(self, directory, command=TIELINE, **variables):
        self.directory = Path(directory)
        self.directory.mkdir(parents=True, exist_ok=True)
        self.command = [str(word) for word in command]
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        defaults = {"TIELINE_DATA_DIR": self.directory / "data", "TIELINE_WORKERS": 1}
        self.environment = environment(**defaults | variables)
        self.api = httpx.Client(base_url=f"{self.url}/api/v1", timeout=60, trust_env=False)
        self.process = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        self.api.close()

    @property
    def log(self):
        return (self.directory / "server.log").read_text(errors="replace")

    def start(self):
        with (self.directory / "server.log").open("ab") as log:
            self.process = subprocess.Popen(
                [*self.command, "serve", "--port", str(self.port)],
                cwd=self.directory,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            wait_for(self._answers, "the server to start")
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
        """End the web process without warning, as a crash would."""
        self.process.kill()
        self.process.wait()

    def restart(self):
        self.stop()
        self.start()

    def finished(self, fit_id):
        """The fit, once it has ended."""

        def ended():
            fit = self.api.get(f"/fits/{fit_id}").raise_for_status().json()
            return fit if fit["status"] not in ("queued", "running") else None

        return wait_for(ended, f"fit {fit_id} to end", PATIENCE_SECONDS)

    def _answers(self):
        assert self.process.poll() is None, f"the server ended:\n{self.log}"
        try:
            return self.api.get("/health").status_code == 200
        except httpx.TransportError:
            return False
