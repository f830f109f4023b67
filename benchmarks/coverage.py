"""How often the 95 % band on K, and the ranges of an extraction, cover the truth."""

import argparse
from typing import get_args

import numpy as np

import tieline
from benchmarks import simulation
from tieline.extraction.records import Extraction

TIE_LINES = 8
TASK = tieline.ExtractionTask(
    temperature=simulation.TEMPERATURE,
    feed=[0.9, 0.1, 0],
    solvent=[0, 0, 1],
    solvent_ratio=0.5,
    solute=2,
    stages=3,
    target=0.95,
)


def covers(found: Extraction, true: Extraction) -> list[bool]:
    """The minimum solvent, the solvent for the task's stages, and the stages."""
    pairs = (
        (found.minimum_solvent_range, true.minimum_solvent_ratio),
        (found.ratio_needed and found.ratio_needed.limits, true.ratios_needed[2].ratio),
        (found.stages_range, true.stages_needed),
    )
    return [
        bool(limits and truth and limits[0] <= truth <= (limits[1] or np.inf))
        for limits, truth in pairs
    ]


def measure(noise: simulation.Noise, trials: int, threads: int | None) -> None:
    exact, covered, flagged = simulation.exact_tie_lines(TIE_LINES), [], 0
    designs, true_design = [], tieline.extract(simulation.TRUTH, TASK)
    for trial in range(trials):
        measurements = simulation.measured(exact, noise, np.random.default_rng(trial))
        result = tieline.fit(measurements, threads=threads)
        flagged += any(residual.outlier for residual in result.residuals)
        bands = result.uncertainty.at_tie_lines if result.uncertainty else [None] * TIE_LINES
        hits = np.zeros((TIE_LINES, 3), dtype=bool)  # a missing band covers nothing
        for k, (feed, band) in enumerate(zip(measurements.midpoints, bands, strict=True)):
            phases = simulation.true_phases(feed)
            if band is not None:
                truth = phases[1] / phases[0]
                hits[k] = (np.array(band.k_low) <= truth) & (truth <= np.array(band.k_high))
        covered.append(hits)
        designs.append(covers(tieline.extract(result, TASK), true_design))
    shares = 100 * np.mean(covered, axis=0)
    print(f"{noise} noise, {trials} trials; an outlier was flagged in {flagged}")
    for name, own in zip(simulation.TRUTH.components, shares.T, strict=True):
        each = " ".join(f"{share:.1f}" for share in own)
        print(f"  K of the {name}: covered in {own.mean():.1f} %; by tie line {each}", flush=True)
    least, ratio, stages = 100 * np.mean(designs, axis=0)
    print(
        f"  minimum solvent {least:.1f} %, ratio for 3 stages {ratio:.1f} %, stages {stages:.1f} %"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=200, help="trials for each kind of noise")
    parser.add_argument("--threads", type=int)
    kinds = get_args(simulation.Noise)
    parser.add_argument("--noise", nargs="+", choices=kinds, default=kinds)
    arguments = parser.parse_args()
    for noise in arguments.noise:
        measure(noise, arguments.sample, arguments.threads)


if __name__ == "__main__":
    main()
