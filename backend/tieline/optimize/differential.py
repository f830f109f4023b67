"""Differential evolution. Storn and Price, J. Global Optim. 11 (1997) 341.

jDE, JADE and CoDE set their own controls. Each keeps to the box as its authors did.
"""

from collections.abc import Iterator

import numpy as np

from tieline.arrays import Array, Indices
from tieline.optimize.base import Optimizer

# How many other members each mutation draws.
PARTNERS = {
    "rand1": 3,
    "best1": 2,
    "rand2": 5,
    "best2": 4,
    "current-to-best1": 2,
    "current-to-rand1": 3,
}
# Draws are made for about this many trials at once. NumPy's cost per call would otherwise be most
# of the work between evaluations, which only one thread can do.
TRIALS_AHEAD = 4000
JADE_SPREAD = 0.1


def distinct_others(random: np.random.Generator, size: int, count: int, times: int = 1) -> Indices:
    """`[count, times * size]`: for each member, `count` different others, so many `times` over."""
    chosen = np.empty((count + 1, times * size), dtype=np.int32)
    chosen[0] = np.tile(np.arange(size), times)
    chosen[1:] = random.random((count, times * size)) * (size - np.arange(1, count + 1))[:, None]
    # Each draw counts among those not yet taken; undo the takings from the last to the first.
    for taken in range(count - 1, -1, -1):
        chosen[taken + 1 :] += chosen[taken + 1 :] >= chosen[taken]
    return chosen[1:].astype(np.int64)


def _partners(random: np.random.Generator, size: int, count: int) -> Iterator[Indices]:
    while True:
        chosen = distinct_others(random, size, count, max(1, TRIALS_AHEAD // size))
        yield from chosen.reshape(count, -1, size).swapaxes(0, 1)


def _crossover_draws(random: np.random.Generator, size: int, genes: int) -> Iterator[Array]:
    """One gene of each trial gets a draw below any rate, so that it always crosses."""
    trials = size * max(1, TRIALS_AHEAD // size)
    while True:
        draws = random.random((trials, genes))
        draws[np.arange(trials), random.integers(genes, size=trials)] = -1
        yield from draws.reshape(-1, size, genes)


class DifferentialEvolution(Optimizer):
    """One of the six mutations, then binomial crossover. A gene that leaves the box is redrawn."""

    def prepare(self) -> None:
        size, genes = self.points.shape
        self._partners = {name: _partners(self.random, size, n) for name, n in PARTNERS.items()}
        self._crossover_draws = _crossover_draws(self.random, size, genes)
        self._lows, self._highs = np.tile(self.low, (size, 1)), np.tile(self.high, (size, 1))

    def advance(self) -> None:
        mutants = self.mutate(self.plan.method.removeprefix("de-"), self.controls["F"])
        trials = self.cross(mutants, self.controls["CR"])
        outside = (trials < self._lows) | (trials > self._highs)
        if np.count_nonzero(outside):
            trials = np.where(outside, self.anywhere(len(trials)), trials)
        self.keep_better(trials, self.evaluate(trials, self.values))

    def mutate(self, strategy: str, factor: float | Array) -> Array:
        x, best = self.points, self.points[self.values.argmin()]
        others = x.take(next(self._partners[strategy]), axis=0)
        differences = others[-2] - others[-1]
        if strategy.endswith("2"):
            differences += others[-4] - others[-3]
        if strategy == "current-to-best1":
            base = x + factor * (best - x)
        elif strategy == "current-to-rand1":
            base = x + self.random.random((len(x), 1)) * (others[0] - x)
        else:
            base = best if strategy.startswith("best") else others[0]
        mutants: Array = base + factor * differences
        return mutants

    def cross(self, mutants: Array, rate: float | Array) -> Array:
        return np.where(next(self._crossover_draws) < rate, mutants, self.points)


class JDE(DifferentialEvolution):
    """Brest et al., IEEE Trans. Evol. Comput. 10 (2006) 646: F and CR survive with their member."""

    def prepare(self) -> None:
        super().prepare()
        self.factors = np.full((len(self.points), 1), self.controls["F"], dtype=float)
        self.rates = np.full((len(self.points), 1), self.controls["CR"], dtype=float)

    def advance(self) -> None:
        controls, draws = self.controls, self.random.random((4, len(self.points), 1))
        renewed = controls["F_low"] + draws[0] * controls["F_span"]
        factors = np.where(draws[1] < controls["tau1"], renewed, self.factors)
        rates = np.where(draws[3] < controls["tau2"], draws[2], self.rates)
        trials = np.clip(self.cross(self.mutate("rand1", factors), rates), self.low, self.high)
        better = self.keep_better(trials, self.evaluate(trials, self.values))
        self.factors[better], self.rates[better] = factors[better], rates[better]


class JADE(DifferentialEvolution):
    """Zhang and Sanderson, IEEE Trans. Evol. Comput. 13 (2009) 945: current-to-pbest/1."""

    def prepare(self) -> None:
        super().prepare()
        self.mean_factor, self.mean_rate = self.controls["F"], self.controls["CR"]
        self.archive = self.points[:0].copy()

    def advance(self) -> None:
        x, size = self.points.copy(), len(self.points)
        rates = np.clip(self.random.normal(self.mean_rate, JADE_SPREAD, (size, 1)), 0, 1)
        factors = self._draw_factors()
        leading = max(1, round(self.controls["p"] * size))
        leaders = np.argsort(self.values, kind="stable")[self.random.integers(leading, size=size)]
        one = distinct_others(self.random, size, 1)[0]
        other = self.random.integers(size + len(self.archive) - 2, size=size)
        for taken in np.sort([np.arange(size), one], axis=0):
            other += other >= taken
        mutants = x + factors * (x[leaders] - x + x[one] - np.vstack([x, self.archive])[other])
        limited = np.clip(mutants, self.low, self.high)
        trials = self.cross(np.where(limited == mutants, mutants, (limited + x) / 2), rates)

        better = self.keep_better(trials, self.evaluate(trials, self.values))
        self.archive = np.vstack([self.archive, x[better]])
        if len(self.archive) > (room := round(self.controls["archive"] * size)):
            self.archive = self.archive[self.random.permutation(len(self.archive))[:room]]
        if better.any():
            pace, good = self.controls["c"], factors[better]
            self.mean_rate += pace * (rates[better].mean() - self.mean_rate)
            self.mean_factor += pace * ((good**2).sum() / good.sum() - self.mean_factor)

    def _draw_factors(self) -> Array:
        factors = np.zeros((len(self.points), 1))
        while (again := factors <= 0).any():
            factors[again] = self.mean_factor + JADE_SPREAD * self.random.standard_cauchy(
                again.sum()
            )
        return np.minimum(factors, 1)


class CoDE(DifferentialEvolution):
    """Wang, Cai and Zhang, IEEE Trans. Evol. Comput. 15 (2011) 55: the best of three trials."""

    def advance(self) -> None:
        size = len(self.points)
        settings = np.array([[self.controls[f"{name}{k}"] for name in ("F", "CR")] for k in "123"])
        offered = []
        for strategy in ("rand1", "rand2", "current-to-rand1"):
            chosen = settings[self.random.integers(3, size=size)]
            mutants = self.mutate(strategy, chosen[:, :1])
            crossed = strategy != "current-to-rand1"
            offered.append(self.cross(mutants, chosen[:, 1:]) if crossed else mutants)
        trials = np.vstack(offered)
        reflected = 2 * np.clip(trials, self.low, self.high) - trials
        trials = np.clip(reflected, self.low, self.high)
        values = self.evaluate(trials, np.tile(self.values, 3))
        best = size * values.reshape(3, size).argmin(axis=0) + np.arange(size)
        self.keep_better(trials[best], values[best])
