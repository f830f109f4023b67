"""What whole processes cost: a command, an idle server, and a press of Fit. Linux only.

Each measure takes the environments of a release and of the checkout, and tries them in turns.
"""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from benchmarks import corpus
from tests.servers import TIELINE, Server, wait_for
from tieline.jobs.local_pool import LINGER_SECONDS

SETTLE_SECONDS, WATCH_SECONDS = 8, 20
DRAWN = "#diagram .plot .scatterlayer path"

Environments = Sequence[dict[str, str]]


def report(title: str, seconds: list[list[float]]) -> None:
    before, now = np.transpose(seconds)
    print(
        f"{title}: {np.median(before):.2f} s before and {np.median(now):.2f} s now, "
        f"{np.median(before / now):.2f} times as fast",
        flush=True,
    )


def command(environments: Environments, sample: int | None) -> None:
    def seconds(path: Path, environment: dict[str, str]) -> float:
        # As after an installation, which compiles the Python source.
        cached = {k: v for k, v in environment.items() if k != "PYTHONDONTWRITEBYTECODE"}
        started = time.perf_counter()
        subprocess.run([*TIELINE, "fit", path], env=cached, capture_output=True, check=True)
        return time.perf_counter() - started

    paths = corpus.files("ternary", min(sample or 10, 10))
    times = [[seconds(path, each) for each in environments] for path in [paths[0], *paths]]
    report("tieline fit", times[1:])


def server(environments: Environments, sample: int | None) -> None:
    """With default settings. It idles after the fits, as one left open does."""
    with ExitStack() as stack:
        servers = [stack.enter_context(_serving(each)) for each in environments]
        time.sleep(SETTLE_SECONDS)
        report("from Fit to the diagram", _clicks(servers, min(sample or 8, 8)))
        time.sleep(SETTLE_SECONDS + LINGER_SECONDS)
        started = [_usage(each.process.pid)[0] for each in servers]
        time.sleep(WATCH_SECONDS)
        for side, each, before in zip(("before", "now"), servers, started, strict=True):
            seconds, megabytes, count = _usage(each.process.pid)
            share = (seconds - before) / WATCH_SECONDS
            print(f"idle {side}: {share:.1%} of a core, {megabytes:.0f} MB in {count:g} processes")


@contextmanager
def _serving(environment: dict[str, str]) -> Iterator[Server]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder, PYTHONPATH=environment["PYTHONPATH"], TIELINE_WORKERS="") as served,
    ):
        wait_for(lambda: served.api.get("/health").json()["workers"], "a worker")
        yield served


def _clicks(servers: list[Server], count: int) -> list[list[float]]:
    from playwright.sync_api import Page, sync_playwright

    def seconds(page: Page, served: Server, path: Path) -> float:
        system = served.api.post("/systems", files={"file": (path.name, path.read_bytes())}).json()
        page.goto(f"{served.url}/systems/{system['id']}")
        time.sleep(1.5)  # a user looks at the data first
        started = time.perf_counter()
        page.get_by_role("button", name="Fit", exact=True).click()
        page.wait_for_function(
            "drawn => location.pathname.startsWith('/fits/') && !!document.querySelector(drawn)",
            arg=DRAWN,
            timeout=300_000,
        )
        elapsed = time.perf_counter() - started
        page.goto("about:blank")
        return elapsed

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(bypass_csp=True)  # which forbids the test above
        paths = corpus.files("ternary", count)
        return [[seconds(page, served, path) for served in servers] for path in paths]


def _usage(process: int) -> np.ndarray:
    """Processor seconds, resident megabytes and the number of processes, descendants included."""
    folder = Path("/proc", str(process))
    fields = (folder / "stat").read_text().rpartition(")")[2].split()
    seconds = sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
    own = np.array([seconds, int(fields[21]) * os.sysconf("SC_PAGE_SIZE") / 1e6, 1])
    children = [
        int(stat.parent.name)
        for stat in Path("/proc").glob("[0-9]*/stat")
        if _parent(stat) == process
    ]
    return own + sum(map(_usage, children))


def _parent(stat: Path) -> int | None:
    try:
        return int(stat.read_text().rpartition(")")[2].split()[1])
    except OSError:  # it has just ended
        return None
