"""The cost of ten times the tie lines, and the memory of a process that does a worker's fits."""

import resource
import sys
from dataclasses import replace
from importlib import import_module

import numpy as np

import tieline
from benchmarks import corpus

FACTOR = 10
RELATIVE_NOISE = 0.005


def multiplied(measurements: tieline.Measurements) -> tieline.Measurements:
    """Each tie line ten times over, each copy with noise of its own."""
    compositions = np.repeat(measurements.compositions, FACTOR, axis=0)
    compositions *= np.random.default_rng(0).normal(1, RELATIVE_NOISE, compositions.shape)
    temperatures = np.repeat(measurements.temperatures, FACTOR)
    return replace(measurements, temperatures=temperatures, compositions=compositions)


def report_memory(after: str) -> None:
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    print(f"peak memory after {after}: {peak / 1e6:.0f} MB", flush=True)


def main() -> None:
    sample = corpus.parser_with_sample(__doc__).parse_args().sample
    import_module("tieline.jobs.local_pool")  # so that all a worker loads is counted
    ratios = []
    for path in corpus.files("ternary", sample):
        measurements = tieline.read(path)
        usual = tieline.fit(measurements).seconds
        ratios.append(tieline.fit(multiplied(measurements)).seconds / usual)
    print(
        f"{FACTOR} times the tie lines, {len(ratios)} ternaries: {np.median(ratios):.1f} times "
        f"the time (median), {max(ratios):.1f} at most"
    )
    report_memory("these fits")
    for folder in ("quaternary", "multi_t"):
        tieline.fit(max(map(tieline.read, corpus.files(folder, sample)), key=len))
    report_memory("the largest quaternary and multi-temperature set")
    tieline.fit(tieline.read(corpus.files("acids", 1)[0]), tieline.FitOptions(model="uniquac"))
    report_memory("looking up UNIQUAC's sizes")


if __name__ == "__main__":
    main()
