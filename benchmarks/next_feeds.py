"""Whether three suggested tie lines narrow the band on K more than three evenly spaced ones.

A trial draws a system, measures it with noise and fits it. Each set of three feeds is then measured
on the true system, with noise, and fitted with the first tie lines. The bands compared are those of
these refits; the prediction that chose the feeds plays no part.
"""

import argparse
from collections.abc import Sequence
from typing import NamedTuple, get_args

import numpy as np

import tieline
from benchmarks import simulation
from tieline.arrays import Array
from tieline.regression.planning.records import FeedOptions
from tieline.regression.planning.suggesting import suggest_feeds

FEEDS = 3


class Trial(NamedTuple):
    """Mean half-widths of the band on ln K, and the mean errors of ln K itself."""

    before: float
    expected: float
    suggested: float
    even: float
    suggested_error: float
    even_error: float


def run_trial(seed: int, noise: simulation.Noise, reach: str = "measured") -> Trial:
    random = np.random.default_rng(seed)
    truth, top = simulation.random_system(random)

    def lines_at(solute: Array) -> Array:
        return np.array([simulation.true_phases(simulation.feed_with(z), truth) for z in solute])

    # An article's usual series: four to seven tie lines, about evenly spaced.
    count = random.integers(4, 8)
    richest = top * random.uniform(0.5, 0.9)
    places = (np.arange(1, count + 1) - random.uniform(0, 0.5, count)) / count
    first = simulation.measured(lines_at(richest * places), noise, random)
    result = tieline.fit(first, threads=1)
    plan = suggest_feeds(result, FeedOptions(count=FEEDS, reach=reach))

    end = top if reach == "whole" else first.midpoints[:, 1].max()
    judged, even = lines_at(np.linspace(0.04, 1, 25) * end), lines_at(end * np.array([1, 3, 5]) / 6)
    # Both sets get the same random errors, from the leanest tie line to the richest.
    feeds = sorted((np.array(feed.x) for feed in plan.feeds), key=lambda x: x[1])
    suggested = np.array([simulation.true_phases(feed, truth) for feed in feeds])
    outcomes, draws = [], random.integers(2**32)
    for exact in (suggested, even):
        more = simulation.measured(exact, noise, np.random.default_rng(draws))
        lines = np.concatenate([first.compositions, more.compositions])
        both = tieline.Measurements(first.components, [simulation.TEMPERATURE] * len(lines), lines)
        outcomes.append(band_and_error(tieline.fit(both, threads=1), judged))
    widths, errors = zip(*outcomes, strict=True)
    return Trial(band_and_error(result, judged)[0], plan.feeds[-1].band or np.inf, *widths, *errors)


def band_and_error(result: tieline.FitResult, true_lines: Array) -> tuple[float, float]:
    """From the band that the result stores and its page draws."""
    if not (result.uncertainty and result.uncertainty.bands):
        return np.inf, np.inf
    points = [p for p in max(result.uncertainty.bands, key=len) if p.k_low[1] and p.k_high[1]]
    points.sort(key=lambda p: p.phases[0][1] + p.phases[1][1])
    solute = [p.phases[0][1] + p.phases[1][1] for p in points]
    low, high = (
        np.interp(true_lines[:, :, 1].sum(axis=1), solute, np.log(limits))
        for limits in np.array([(p.k_low[1], p.k_high[1]) for p in points]).T
    )
    ln_k = np.log(true_lines[:, 1, 1] / true_lines[:, 0, 1])
    return float(np.mean(high - low) / 2), float(np.abs((high + low) / 2 - ln_k).mean())


def summary(trials: Sequence[Trial]) -> str:
    before, expected, suggested, even, *errors = np.array(trials).T
    return (
        f"narrower in {(suggested < even).sum()} of {len(trials)} trials; median band against "
        f"the first: suggested {np.median(suggested / before):.2f} (expected "
        f"{np.median(expected / before):.2f}), even {np.median(even / before):.2f}; median true "
        f"error of ln K: suggested {np.median(errors[0]):.4f}, even {np.median(errors[1]):.4f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=100, help="trials for each kind of noise")
    parser.add_argument("--seed", type=int, default=0, help="of the first trial")
    parser.add_argument("--reach", choices=["measured", "whole"], default="measured")
    kinds = get_args(simulation.Noise)
    parser.add_argument("--noise", nargs="+", choices=kinds, default=kinds)
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.sample)
    for noise in arguments.noise:
        trials = [run_trial(seed, noise, arguments.reach) for seed in seeds]
        print(f"{noise} noise: {summary(trials)}", flush=True)


if __name__ == "__main__":
    main()
