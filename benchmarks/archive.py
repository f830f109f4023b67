"""A large workspace is exported and imported twice, while another user keeps uploading.

The server is in shared mode, on SQLite or, with --postgresql, on a database of its own. Linux's
`prlimit` caps the memory that it may allocate.
"""

import argparse
import gzip
import os
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from tests.api.labs import key_of, new_client
from tests.databases import OwnDatabase
from tests.large_workspace import fill_workspace, fitted_example
from tests.servers import TIELINE, Server
from tieline.intake.examples import EXAMPLES, template
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.workspaces import workspace_of

UPLOAD_PAUSE_SECONDS = 0.2


def web_process(server: Server) -> tuple[float, float]:
    """Its CPU seconds so far, and its peak memory in MB."""
    process = Path(f"/proc/{server.process.pid}")
    ticks = (process / "stat").read_text().rsplit(")", 1)[1].split()[11:13]
    peak = (process / "status").read_text().split("VmHWM:")[1].split()[0]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"), int(peak) / 1000


def beside_uploads(server: Server, title: str, action: Callable[[], object]) -> None:
    statuses, seconds = Counter[int](), []
    started, (worked, _) = time.perf_counter(), web_process(server)
    with new_client(server.api.base_url) as other, ThreadPoolExecutor(1) as thread:
        acting = thread.submit(action)
        while not acting.done():
            sent = time.perf_counter()
            statuses[other.post("/systems", files={"file": ("a.csv", template())}).status_code] += 1
            seconds.append(time.perf_counter() - sent)
            time.sleep(UPLOAD_PAUSE_SECONDS)
    cpu, peak = web_process(server)
    print(f"{title}: {acting.result() or ''}")
    print(
        f"  {time.perf_counter() - started:.0f} s ({cpu - worked:.0f} s of CPU); peak of the web "
        f"process {peak:.0f} MB; uploads by status {dict(statuses)}, median "
        f"{1000 * np.median(seconds):.0f} ms, slowest {1000 * max(seconds):.0f} ms",
        flush=True,
    )
    if set(statuses) != {201}:
        raise SystemExit("an upload failed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=int, default=5000)
    parser.add_argument("--systems", type=int, default=1000)
    parser.add_argument("--megabytes", type=int, default=1000, help="the memory cap")
    parser.add_argument("--postgresql", action="store_true")
    arguments = parser.parse_args()
    with ExitStack() as stack:
        directory = Path(stack.enter_context(TemporaryDirectory()))
        url = stack.enter_context(OwnDatabase()).url if arguments.postgresql else ""
        prefix = ["prlimit", f"--data={arguments.megabytes * 10**6}"]
        samples = [fitted_example(name) for name in EXAMPLES if name != "binary"]
        server = stack.enter_context(
            Server(directory, [*prefix, *TIELINE], TIELINE_MODE="shared", TIELINE_DATABASE_URL=url)
        )
        owner, receiver = (stack.enter_context(new_client(server.api.base_url)) for _ in range(2))
        settings = Settings(data_dir=directory / "data", database_url=url or None)
        with closing(Database(settings)) as database:
            workspace = workspace_of(database, key_of(owner))
            fill_workspace(workspace, arguments.systems, arguments.fits, samples)
        archive = directory / "workspace.jsonl.gz"

        def export() -> str:
            archive.write_bytes(owner.get("/workspace/export", timeout=None).content)
            with gzip.open(archive) as lines:
                unpacked = sum(map(len, lines))
            return f"{archive.stat().st_size / 1e6:.0f} MB, {unpacked / 1e6:.0f} MB unpacked"

        def send() -> str:
            with archive.open("rb") as file:
                answer = receiver.post("/workspace/import", files={"file": file}, timeout=None)
            return answer.raise_for_status().json()["summary"]

        server.api.post("/examples/binary").raise_for_status()  # loads the reader
        beside_uploads(server, "Uploads alone", lambda: time.sleep(5))
        beside_uploads(server, "Export", export)
        beside_uploads(server, "Import", send)
        beside_uploads(server, "The same import again", send)
        if len(receiver.get("/fits", timeout=None).json()) != arguments.fits:
            raise SystemExit("the fits are not all there")
        if "Traceback" in server.log:
            raise SystemExit(server.log)


if __name__ == "__main__":
    main()
