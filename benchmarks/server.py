"""A real server under load: a burst of fits, two workers against one, and reading while busy.

It runs the local pool on SQLite or, with --celery, a PostgreSQL database and a Redis of its own.
"""

import argparse
import asyncio
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import numpy as np

from tests.databases import OwnDatabase
from tests.servers import TIELINE, Redis, Server, Service, wait_for

LONG_FIT = {"optimizer": "pso-c", "population": 2000, "iterations": 20_000}
CLIENTS = 20
READS = 400
READ_PAUSE_SECONDS = 0.01


@contextmanager
def installation(workers: int, waiting: int, celery: bool) -> Iterator[Server]:
    with ExitStack() as stack:
        directory = Path(stack.enter_context(TemporaryDirectory()))
        variables = {"TIELINE_WORKERS": workers, "TIELINE_MAX_WAITING_JOBS": waiting}
        if celery:
            variables["TIELINE_DATABASE_URL"] = stack.enter_context(OwnDatabase()).url
            variables["TIELINE_REDIS_URL"] = stack.enter_context(Redis(directory)).url
            stack.enter_context(Service(directory, "worker", [*TIELINE, "worker"], variables))
        server = stack.enter_context(Server(directory, **variables))
        burst(server, 2 * (workers + 1))  # loads the kernels, which is not what is measured
        yield server


def new_system(server: Server) -> str:
    """The path at which its fits are started and listed."""
    system = server.api.post("/examples/acetic-acid").raise_for_status().json()
    return f"/systems/{system['id']}/fits"


def submit(server: Server, path: str, options: list[dict]) -> list[str]:
    def post(body: dict) -> str:
        return server.api.post(path, json=body).raise_for_status().json()["id"]

    with ThreadPoolExecutor(CLIENTS) as clients:
        return list(clients.map(post, options))


def burst(server: Server, count: int) -> list[dict]:
    """Submit that many default fits at once, and return them when all have ended."""
    path = new_system(server)
    submit(server, path, [{"seed": seed} for seed in range(count)])
    while True:
        fits = server.api.get(path).raise_for_status().json()
        if all(fit["finished_at"] for fit in fits):
            return fits
        time.sleep(2)


def throughput(fits: list[dict]) -> float:
    """Fits per second, from the first submission to the last result."""
    start = min(datetime.fromisoformat(fit["created_at"]) for fit in fits)
    end = max(datetime.fromisoformat(fit["finished_at"]) for fit in fits)
    return len(fits) / (end - start).total_seconds()


def reading_time(server: Server, fit_id: str) -> float:
    """The 95th percentile, in milliseconds."""
    seconds = []
    for _ in range(READS):
        started = time.perf_counter()
        server.api.get(f"/fits/{fit_id}").raise_for_status()
        seconds.append(time.perf_counter() - started)
        time.sleep(READ_PAUSE_SECONDS)
    return 1000 * float(np.percentile(seconds, 95))


async def reading_time_with_streams(server: Server, fit_id: str, watched: list[str]) -> float:
    async def drain(stream: httpx.Response) -> None:
        async for _ in stream.aiter_raw():
            pass

    limits = httpx.Limits(max_connections=None)
    async with httpx.AsyncClient(
        base_url=server.api.base_url, timeout=60, limits=limits, trust_env=False
    ) as client:
        readers = []
        for job in watched:
            request = client.build_request("GET", f"/fits/{job}/events")
            stream = (await client.send(request, stream=True)).raise_for_status()
            readers.append(asyncio.create_task(drain(stream)))
        milliseconds = await asyncio.to_thread(reading_time, server, fit_id)
        if any(reader.done() for reader in readers):
            raise RuntimeError("a progress stream ended before the measurement did")
        for reader in readers:
            reader.cancel()
        return milliseconds


def report_reading(server: Server, fit_id: str, streams: int) -> None:
    idle = reading_time(server, fit_id)
    running = submit(server, new_system(server), [LONG_FIT] * 2)
    for job in running:
        wait_for(lambda job=job: server.api.get(f"/fits/{job}").json()["convergence"], "a fit")
    # Every stream follows a running fit, so each one carries events all the time.
    watched = [running[k % 2] for k in range(streams)]
    busy = asyncio.run(reading_time_with_streams(server, fit_id, watched))
    print(
        f"reading a result, 95th percentile: {idle:.1f} ms idle, {busy:.1f} ms with {streams} "
        f"streams and busy workers: {busy / idle:.1f} times"
    )
    lone = burst(server, 1)[0]
    print(
        f"a default fit beside those long ones: {lone['status']} in {1 / throughput([lone]):.1f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=int, default=200, help="in the burst")
    parser.add_argument("--streams", type=int, default=50)
    parser.add_argument("--celery", action="store_true")
    arguments = parser.parse_args()
    # One worker gets a quarter of the burst, which is enough to know its pace.
    with installation(1, arguments.fits + CLIENTS, arguments.celery) as server:
        one = throughput(burst(server, max(arguments.fits // 4, 2)))
    with installation(2, arguments.fits + CLIENTS, arguments.celery) as server:
        fits = burst(server, arguments.fits)
        two = throughput(fits)
        statuses = dict(Counter(fit["status"] for fit in fits))
        print(f"{len(fits)} fits submitted at once: {statuses} in {len(fits) / two:.0f} s")
        print(
            f"fits per second: {one:.2f} with one worker, {two:.2f} with two: {two / one:.2f} times"
        )
        report_reading(server, fits[0]["id"], arguments.streams)


if __name__ == "__main__":
    main()
