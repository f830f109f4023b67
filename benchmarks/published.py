"""Indexes the sample of the ThermoML Archive, repeated to the whole's size, and then searches it.

With --proposals it judges the proposed joint fit of each process instead.
"""

import argparse
import io
import os
import re
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

from benchmarks.corpus import SHARED, tool
from tests.servers import TIELINE, Server, environment

SAMPLE = SHARED / "data/thermoml_sample.tgz"
SYSTEM = SHARED / "data/joint/process_ethanol_ethyl-acetate_water/tie-lines.csv"
DOI = re.compile(rb'(?:"sDOI":\s*"|<sDOI>)')
UNPACK_AND_PARSE = """
import json, sys, tarfile
with tarfile.open(sys.argv[1]) as archive:
    for member in archive:
        if member.name.endswith(".json"):
            json.loads(archive.extractfile(member).read())
"""
SEARCHES = ("water + ethanol + ethyl acetate", "64-17-5; H2O", "water", "10.1021/je049875+")


def write_repeated(path: Path, gigabytes: float) -> None:
    """Every copy of an article has a DOI of its own."""
    with tarfile.open(SAMPLE) as sample:
        records = [(member.name, sample.extractfile(member).read()) for member in sample]
    copies = max(1, round(gigabytes * 1e9 / sum(len(content) for _, content in records)))
    size = 0
    with tarfile.open(path, "w:gz", compresslevel=3) as archive:
        for copy in range(copies):
            mark = f"10.{copy + 5000}/" * bool(copy)
            for name, content in records:
                content = DOI.sub(lambda found, mark=mark: found[0] + mark.encode(), content, 1)
                member = tarfile.TarInfo(mark + name)
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
                size += member.size
    print(f"{copies * len(records) // 2:,} articles, {size / 1e9:.2f} GB unpacked")


def measured(label: str, command: list[str], **variables: object) -> tuple[float, float]:
    """Wall and CPU seconds."""
    started = time.perf_counter()
    process = subprocess.Popen(command, env=environment(**variables), stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    wall, cpu = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    if status:
        sys.exit(f"{label} failed")
    print(f"{label}: {wall:.1f} s, {cpu:.1f} s of CPU, {usage.ru_maxrss / 1024:.0f} MB")
    return wall, cpu


def index(directory: Path, gigabytes: float) -> None:
    write_repeated(archive := directory / "archive.tgz", gigabytes)
    alone = measured("Unpack and parse", [sys.executable, "-c", UNPACK_AND_PARSE, str(archive)])
    add, data = [*TIELINE, "published", "add", str(archive)], directory / "data"
    own = measured("Index", add, TIELINE_DATA_DIR=data)
    print(f"Ratio: {own[0] / alone[0]:.2f} in wall time, {own[1] / alone[1]:.2f} in CPU time")
    measured("Index again", add, TIELINE_DATA_DIR=data)
    print(f"The database has {(data / 'tieline.db').stat().st_size / 1e6:.0f} MB")


def search(directory: Path) -> None:
    """The system's page is timed without an index too, since with one it draws more."""
    with Server(directory) as server, Server(directory / "bare") as bare:
        pages = {}
        for label, one in (("without an index", bare), ("with the index", server)):
            system = one.api.post("/systems", files={"file": SYSTEM.read_bytes()}).json()["id"]
            pages[f"A system's page, {label}"] = one, f"/systems/{system}", {}
        pages["Its proposal"] = server, f"/systems/{system}/published", {}
        for words in SEARCHES:
            pages[f"Search for {words}"] = server, "/published", {"search": words}
        times = {label: [] for label in pages}
        for _ in range(9):
            for label, (one, path, query) in pages.items():
                started = time.perf_counter()
                one.api.get(one.api.base_url.join(path), params=query).raise_for_status()
                times[label].append(time.perf_counter() - started)
    usual = statistics.median(next(iter(times.values())))
    for label, seconds in times.items():
        median = statistics.median(seconds)
        print(f"{label}: {1000 * median:.0f} ms, ratio {median / usual:.2f}")


def proposals(directory: Path) -> None:
    """Each process is given its tie lines alone."""
    os.environ["TIELINE_DATA_DIR"] = str(directory / "data")
    subprocess.run([*TIELINE, "published", "add", str(SAMPLE)], check=True)
    folders = []
    for process in sorted((SHARED / "data/joint").glob("process_*")):
        folders.append(directory / process.name)
        folders[-1].mkdir()
        shutil.copyfile(process / "tie-lines.csv", folders[-1] / "tie-lines.csv")
    print(tool("joint").run(folders, ["--published", "--aim", "simulation"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gigabytes", type=float, default=4.0, help="unpacked (default: 4)")
    parser.add_argument("--proposals", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if arguments.proposals:
            proposals(Path(name))
        else:
            index(Path(name), arguments.gigabytes)
            search(Path(name))


if __name__ == "__main__":
    main()
