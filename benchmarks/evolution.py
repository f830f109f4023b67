"""The run of Hebboul et al. (2024): against yaeos, on two threads, and the optimizer's share."""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

import tieline
from benchmarks import corpus, peers
from tieline.arrays import Array
from tieline.optimize.options import Plan
from tieline.optimize.running import create, run
from tieline.progress import Tracker
from tieline.regression.evolution import task_of
from tieline.regression.problem import Problem

EIGHT_TIE_LINES = "data/acids/water_acetic-acid_4-methylpentan-2-one_288.2k.csv"
OPTIONS = tieline.FitOptions(
    optimizer="de-rand1", population=200, iterations=1000, bounds=(-20, 20), allow_unsound=True
)
# One point of every so many generations goes through yaeos, so the sample spans the whole run.
SAMPLE_EVERY = 4


def dissect(measurements: tieline.Measurements, plan: Plan) -> tuple[float, list[Array]]:
    """The share of the search spent outside the objective, and a sample of the τ it tried."""
    inside, tried = 0.0, []
    with Problem.of(measurements, OPTIONS, Tracker(), threads=2) as problem:
        task = task_of(problem, problem.objective)

        def timed(function: Callable[..., Array], points: Array, *to_beat: Array) -> Array:
            nonlocal inside
            tried.append(points[len(tried) % len(points)].copy())
            started = time.perf_counter()
            values = function(points, *to_beat)
            inside += time.perf_counter() - started
            return values

        random = np.random.default_rng(OPTIONS.seed)
        watched = replace(
            task, function=partial(timed, task.function), contest=partial(timed, task.contest)
        )
        whole = seconds_of(lambda: run(create(watched, plan, random)))
        sets = [problem.variables.decode(point).parameters for point in tried[::SAMPLE_EVERY]]
    temperature = measurements.temperatures[0]
    return 1 - inside / whole, [np.array(p.a) + np.array(p.b) / temperature for p in sets]


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the median of")
    repeats = parser.parse_args().repeats
    measurements, plan = tieline.read(corpus.SHARED / EIGHT_TIE_LINES), OPTIONS.plan()
    assert plan is not None
    pairs = [
        [tieline.fit(measurements, OPTIONS, threads=threads) for threads in (1, 2)]
        for _ in range(repeats)
    ]
    one, two = np.median([[result.seconds for result in pair] for pair in pairs], axis=0)
    first = pairs[0][0]
    same = all(result.parameters == first.parameters for pair in pairs for result in pair)
    print(
        f"{first.evaluations:,} evaluations on {len(measurements)} tie lines: objective RMSD "
        f"{first.objective_rmsd:.5f}, true RMSD {first.rmsd:.5f}, {'un' * (not first.sound)}sound"
    )
    print(
        f"one thread {one:.2f} s, two threads {two:.2f} s: {one / two:.2f} times (target 1.6), "
        f"{'the same result' if same else 'DIFFERENT RESULTS'}"
    )
    overhead, sample = dissect(measurements, plan)
    print(f"the optimizer's own share of the search: {100 * overhead:.1f} % (target under 20)")
    for start, from_measured in (("its stability test", False), ("the measured phases", True)):
        started = time.perf_counter()
        for tau in sample:
            peers.through_yaeos(measurements, tau, from_measured)
        peer = (time.perf_counter() - started) / len(sample) * first.evaluations
        print(
            f"yaeos, starting from {start}: {peer:,.0f} s (from {len(sample)} evaluations), "
            f"{peer / two:,.0f} times ours (target 200)",
            flush=True,
        )


if __name__ == "__main__":
    main()
