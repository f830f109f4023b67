"""Times and RMSDs of a release and of the checkout, side by side and in turns."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from benchmarks import corpus, many_components, processes
from benchmarks.fitter import Timing

CHECKOUT = Path(__file__).resolve().parents[1]
WORSE, SLACK = 1.02, 2e-6
# Propan-2-ol + water + sodium sulfate: three tie lines at each of four temperatures.
AWKWARD = "10.1016/j.fluid.2017.08.001.xml"
SYSTEMS_OF_A_SIZE = 3

Request = dict[str, Any]


def unpacked(release: str) -> Path:
    """A commit's files, kept so that its kernels are compiled once. A folder is taken as it is."""
    if Path(release).is_dir():
        return Path(release).resolve()
    folder = Path(platformdirs.user_cache_dir("tieline"), "releases", release)
    if not folder.exists():
        packed = subprocess.check_output(["git", "archive", release], cwd=CHECKOUT)
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(folder, filter="data")
    return folder


def environment(root: Path, **more: str) -> dict[str, str]:
    """For a process that runs the Tieline in `root`."""
    return {**os.environ, "PYTHONPATH": str(root / "backend"), **more}


def both(release: Path) -> list[dict[str, str]]:
    return [environment(release), environment(CHECKOUT)]


@contextmanager
def fitter(root: Path) -> Iterator[Callable[[Request], Timing]]:
    """A process that has made one fit already."""
    command, pipe = [sys.executable, str(Path(__file__).with_name("fitter.py"))], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment(root), text=True) as p:

        def fit(request: Request) -> Timing:
            assert p.stdin is not None
            assert p.stdout is not None
            print(json.dumps(request), file=p.stdin, flush=True)
            return Timing(*json.loads(p.stdout.readline()))

        fit({"path": str(corpus.files("acids", 1)[0])})
        yield fit


def compare(release: Path, title: str, requests: Sequence[Request]) -> list[Timing]:
    """Prints how they compare, and returns the checkout's timings."""
    with fitter(release) as before, fitter(CHECKOUT) as now:
        pairs = [(before(request), now(request)) for request in requests]
    old, new = (Timing(*np.array(side, dtype=float).T) for side in zip(*pairs, strict=True))
    worse, better = new.rmsd > WORSE * old.rmsd + SLACK, old.rmsd > WORSE * new.rmsd + SLACK
    print(
        f"{title}: {np.median(old.wall):.2f} s before and {np.median(new.wall):.2f} s now, "
        f"{np.median(old.wall / new.wall):.2f} times as fast "
        f"({np.median(old.cpu / new.cpu):.2f} in processor time)\n"
        f"  slowest: {np.max(old.wall) / np.median(old.wall):.1f} medians before and "
        f"{np.max(new.wall) / np.median(new.wall):.1f} now, "
        f"{Path(requests[np.argmax(new.wall)]['path']).name}\n"
        f"  of {len(pairs)}: {np.sum(old.sound):.0f} sound before and {np.sum(new.sound):.0f} now; "
        f"RMSD over 2 % worse in {np.sum(worse)}, and better in {np.sum(better)}",
        flush=True,
    )
    for k in np.flatnonzero(worse):
        ratio = pairs[k][1].rmsd / pairs[k][0].rmsd
        print(f"    {ratio:.3f} times the RMSD: {Path(requests[k]['path']).name}")
    return [timing for _, timing in pairs]


def requests_of(folder: str, sample: int | None, **options: str) -> list[Request]:
    return [{"path": str(path), "options": options} for path in corpus.files(folder, sample)]


def default_fits(folder: str, release: Path, sample: int | None) -> None:
    compare(release, folder, requests_of(folder, sample))


def several_temperatures(release: Path, sample: int | None) -> None:
    usual = np.median([t.wall for t in compare(release, "multi_t", requests_of("multi_t", sample))])
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(corpus.SHARED / "data/thermoml_sample.tgz") as archive:
            archive.extract(AWKWARD, folder, filter="data")
        (timing,) = compare(release, AWKWARD, [{"path": f"{folder}/{AWKWARD}", "dataset": 1}])
    print(f"  {timing.wall / usual:.1f} times the median of multi_t")


def optimizers(release: Path, sample: int | None) -> None:
    """On a quarter as many sets, since each takes seconds."""
    for name in ("de-rand1", "pso-c"):
        compare(release, name, requests_of("ternary", -(-(sample or 40) // 4), optimizer=name))


def components(*_: object) -> None:
    """The checkout alone, on simulated systems. A fit should beat the true parameters."""
    walls = []
    for size in (4, 6, 8):
        systems = [many_components.simulated(size, seed) for seed in range(SYSTEMS_OF_A_SIZE)]
        with fitter(CHECKOUT) as fit:
            timings = [
                fit({"names": d.names, "T": [*d.temperatures], "lines": d.compositions.tolist()})
                for d, _ in systems
            ]
        walls.append(np.median([timing.wall for timing in timings]))
        ratios = [timing.rmsd / own for timing, (_, own) in zip(timings, systems, strict=True)]
        print(
            f"{size} components: {walls[-1]:.2f} s, {walls[-1] / walls[0]:.1f} times as long as 4; "
            f"{timings[-1].megabytes:.0f} MB; {sum(t.sound for t in timings)} of {len(timings)} "
            f"sound; RMSD at most {max(ratios):.2f} of the truth's",
            flush=True,
        )


def first_fit(release: Path, _: int | None) -> None:
    """`tieline fit` with an empty cache."""
    command, seconds = [sys.executable, "-m", "tieline", "fit", corpus.files("acids", 1)[0]], []
    for root in (release, CHECKOUT):
        with tempfile.TemporaryDirectory() as cache:
            started, own = time.perf_counter(), environment(root, TIELINE_CACHE_DIR=cache)
            subprocess.run([*map(str, command)], env=own, capture_output=True, check=True)
            seconds.append(time.perf_counter() - started)
    print(f"first fit: {seconds[0]:.0f} s before and {seconds[1]:.0f} s now", flush=True)


PARTS: dict[str, Callable[[Path, int | None], None]] = {
    "ternary": partial(default_fits, "ternary"),
    "multi_t": several_temperatures,
    "quaternary": partial(default_fits, "quaternary"),
    "optimizers": optimizers,
    "components": components,
    "first-fit": first_fit,
    "command": lambda release, sample: processes.command(both(release), sample),
    "server": lambda release, sample: processes.server(both(release), sample),
}


def main() -> None:
    parser = corpus.parser_with_sample(__doc__)
    parser.add_argument("--release", default="50b9e19", help="a commit, or a folder that holds it")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=[*PARTS])
    arguments = parser.parse_args()
    release = unpacked(arguments.release)
    for part in arguments.parts:
        PARTS[part](release, arguments.sample)


if __name__ == "__main__":
    main()
