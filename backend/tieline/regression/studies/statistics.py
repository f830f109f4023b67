"""The statistics of repeated searches, whatever was searched for."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from statistics import fmean, median, stdev

import numpy as np
from pydantic import BaseModel

# (evaluations, best value so far)
Curve = list[tuple[int, float]]
CURVE_POINTS = 60


class Spread(BaseModel, frozen=True):
    """`std` is the sample's standard deviation, None for a single value."""

    lowest: float
    mean: float
    std: float | None


def spread_of(values: Sequence[float]) -> Spread:
    deviation = stdev(values) if len(values) > 1 else None
    return Spread(lowest=min(values), mean=fmean(values), std=deviation)


def evaluations_to_reach(curve: Curve, target: float) -> int | None:
    return next((evaluations for evaluations, value in curve if value <= target), None)


def median_curve(curves: Sequence[Curve]) -> Curve:
    """From when all have begun until all have ended. One that has ended keeps its last value."""
    curves = [curve for curve in curves if curve]
    if not curves:
        return []
    first = max(1, *(curve[0][0] for curve in curves))
    last = max(first, *(curve[-1][0] for curve in curves))
    grid = sorted({round(x) for x in np.geomspace(float(first), float(last), CURVE_POINTS)})

    def value_at(curve: Curve, evaluations: int) -> float:
        return curve[bisect_right(curve, evaluations, key=lambda point: point[0]) - 1][1]

    return [(x, median(value_at(curve, x) for curve in curves)) for x in grid]


def performance_profiles(costs: Sequence[Sequence[float]]) -> list[list[tuple[float, float]]]:
    """Dolan and Moré's profiles (doi:10.1007/s101070100263) of positive `costs[problem][solver]`.

    For each solver, the steps (ratio, share of the problems that it solves within that ratio of
    the cheapest solver's cost). An infinite cost is a problem not solved.
    """
    profiles = []
    for solver in range(len(costs[0])):
        ratios = sorted(row[solver] / min(row) for row in costs if math.isfinite(row[solver]))
        steps = sorted({1.0, *ratios})
        profiles.append([(ratio, bisect_right(ratios, ratio) / len(costs)) for ratio in steps])
    return profiles


def sign_test(wins: int, losses: int) -> float:
    """The chance of a record this uneven, either way, between equals."""
    total = wins + losses
    tail = sum(math.comb(total, k) for k in range(min(wins, losses) + 1))
    return min(1.0, 2 * tail / (1 << total))


def fisher_test(successes: int, others: int, runs: int) -> float:
    """The same for the successes of two rivals that each had so many runs."""

    def ln_ways(total: int, chosen: int) -> float:
        return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)

    both = successes + others
    tail = sum(
        math.exp(ln_ways(runs, k) + ln_ways(runs, both - k) - ln_ways(2 * runs, both))
        for k in range(max(0, both - runs), min(successes, others) + 1)
    )
    return min(1.0, 2 * tail)
