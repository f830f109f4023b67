"""Times of the objective and of whole fits, as ratios to yaeos and phasepy in the same run."""

import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import tieline
from benchmarks import corpus, peers
from tieline.progress import Tracker
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.limits import UNGUARDED
from tieline.regression.problem import Problem

# Random parameter sets timed for each data set. The peers get the first of ours.
OURS = 2000
PEERS: dict[str, tuple[Callable[..., float], int]] = {
    "yaeos": (peers.through_yaeos, 30),
    "yaeos started from the measurement": (partial(peers.through_yaeos, from_measured=True), 30),
    "phasepy": (peers.through_phasepy, 4),
}


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def times_of(path: Path, threads: int | None) -> dict[str, float]:
    """Mean seconds for one evaluation, on one thread, and the seconds of a default fit."""
    measurements = tieline.read(path)
    times = {"fit": tieline.fit(measurements, threads=threads).seconds}
    with Problem.of(measurements, tieline.FitOptions(), Tracker()) as problem:
        points = np.random.default_rng(0).uniform(*problem.bounds, (OURS, 6))
        plain = problem.guard(UNGUARDED), Effort(problem.objective)
        times["ours"] = seconds(partial(problem.descend, points, *plain)) / OURS
    for name, (objective, count) in PEERS.items():
        taus = map(peers.tau_matrix, points[:count])
        times[name] = np.mean([seconds(partial(objective, measurements, tau)) for tau in taus])
    return times


def confirm_peers(path: Path) -> None:
    """Show that all compute the same quantity, unless a flash misses the split."""
    measurements = tieline.read(path)
    fit = tieline.fit(measurements)
    tau = np.array(fit.parameters.b) / measurements.temperatures[0]
    print(f"RMSD of our fit to {path.name}: {fit.rmsd:.6f}")
    for name, (objective, _) in PEERS.items():
        rmsd = np.sqrt(objective(measurements, tau) / measurements.compositions.size)
        print(f"  {name}: {rmsd:.6f}")


def main() -> None:
    parser = corpus.parser_with_sample(__doc__)
    parser.add_argument("--threads", type=int, help="for whole fits (default: all cores)")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")  # the peers warn of every flash that does not converge
    paths = corpus.files("ternary", arguments.sample)
    confirm_peers(paths[0])
    rows = [times_of(path, arguments.threads) for path in paths]
    times = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    ours, fits = times.pop("ours"), times.pop("fit")
    print(
        f"medians over {len(paths)} ternaries; one evaluation takes {1e6 * np.median(ours):.0f} µs"
    )
    for name, theirs in times.items():
        ratio = np.median(theirs / ours)
        print(f"  {name}: {1e3 * np.median(theirs):.2f} ms, {ratio:.0f} times as long")
    evaluations = np.median(fits / times["yaeos"])
    print(f"default fit: {np.median(fits):.2f} s, or {evaluations:.0f} yaeos evaluations")
    for folder in ("quaternary", "multi_t"):
        others = [
            tieline.fit(tieline.read(path), threads=arguments.threads).seconds
            for path in corpus.files(folder, arguments.sample)
        ]
        print(
            f"{folder}: {np.median(others):.2f} s, or {np.median(others) / np.median(fits):.1f} "
            f"ternary fits, or {np.median(others) / np.median(times['yaeos']):.0f} yaeos "
            f"evaluations; the slowest {max(others):.1f} s"
        )


if __name__ == "__main__":
    main()
