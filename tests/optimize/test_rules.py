"""Each update rule against plain loops over the published equations, given the same draws."""

import math
from collections import deque
from copy import deepcopy

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tieline.optimize.base import Task
from tieline.optimize.options import Plan
from tieline.optimize.running import create

LOW, HIGH = np.array([-5.0, -2.0, 0.0]), np.array([5.0, 4.0, 1.0])
SIZE, GENES, ITERATIONS = 20, range(3), 10
MEMBERS = range(SIZE)


@pytest.fixture(autouse=True)
def _draw_for_one_generation_at_a_time(monkeypatch):
    monkeypatch.setattr("tieline.optimize.differential.TRIALS_AHEAD", 1)


def f(x):
    return (x[0] - 4.5) ** 2 + 2 * abs(x[1]) + math.sin(9 * x[2])


class Dice:
    """A generator that remembers its draws, so that a test can use them again."""

    def __init__(self):
        self.generator, self.draws = np.random.default_rng(5), deque()

    def __getattr__(self, name):
        def draw(*arguments, **keywords):
            drawn = getattr(self.generator, name)(*arguments, **keywords)
            self.draws.append((name, arguments, drawn.copy()))
            return drawn

        return draw

    def again(self, name, *leading_arguments):
        kind, arguments, drawn = self.draws.popleft()
        assert kind == name
        for given, expected in zip(arguments, leading_arguments, strict=False):
            assert_allclose(given, expected)
        return drawn


class Run:
    def __init__(self, method, **controls):
        self.dice, self.tried = Dice(), []
        plan = Plan(method, SIZE, ITERATIONS, controls=controls)
        self.optimizer = create(Task(self.function, np.array([LOW, HIGH])), plan, self.dice)

    def function(self, points):
        self.tried += list(points.copy())
        return np.array([f(point) for point in points])

    def steps(self):
        """Takes each step, then yields its number and the population before it."""
        for k in range(1, ITERATIONS + 1):
            before = self.optimizer.points.copy()
            self.dice.draws.clear()
            self.tried.clear()
            self.optimizer.step()
            yield k, before
            assert not self.dice.draws
            assert_allclose(self.optimizer.values, [f(x) for x in self.optimizer.points])

    def expect_selection(self, x, trials):
        winners = [u if f(u) < f(old) else old for old, u in zip(x, trials, strict=True)]
        assert_allclose(self.optimizer.points, winners, atol=1e-12)


def inside(x):
    return np.array([min(max(x[j], LOW[j]), HIGH[j]) for j in GENES])


def partners(i, draws):
    """Drawing from an urn without putting back."""
    urn = [k for k in MEMBERS if k != i]
    return [urn.pop(int(u * len(urn))) for u in draws[:, i]]


def mutants(strategy, x, factors, dice):
    draws, best = dice.again("random"), min(x, key=f)
    rand = dice.again("random") if strategy == "current-to-rand1" else None
    formula = {
        "rand1": lambda i, w, a, b, c: a + w * (b - c),
        "best1": lambda i, w, a, b: best + w * (a - b),
        "rand2": lambda i, w, a, b, c, d, e: a + w * (b - c) + w * (d - e),
        "best2": lambda i, w, a, b, c, d: best + w * (a - b) + w * (c - d),
        "current-to-best1": lambda i, w, a, b: x[i] + w * (best - x[i]) + w * (a - b),
        "current-to-rand1": lambda i, w, a, b, c: x[i] + rand[i, 0] * (a - x[i]) + w * (b - c),
    }[strategy]
    return [formula(i, factors[i], *x[partners(i, draws)]) for i in MEMBERS]


def crossed(x, v, rates, dice):
    rand, forced = dice.again("random"), dice.again("integers", len(GENES))
    return [
        np.array([v[i][j] if rand[i, j] < rates[i] or j == forced[i] else x[i][j] for j in GENES])
        for i in MEMBERS
    ]


@pytest.mark.parametrize(
    "strategy", ["rand1", "best1", "rand2", "best2", "current-to-best1", "current-to-rand1"]
)
def test_differential_evolution(strategy):
    run = Run(f"de-{strategy}", F=0.7, CR=0.6)
    for _, x in run.steps():
        trials = crossed(x, mutants(strategy, x, [0.7] * SIZE, run.dice), [0.6] * SIZE, run.dice)
        strays = [(i, j) for i in MEMBERS for j in GENES if trials[i][j] != inside(trials[i])[j]]
        fresh = run.dice.again("random") if strays else None
        for i, j in strays:
            trials[i][j] = LOW[j] + fresh[i, j] * (HIGH[j] - LOW[j])
        assert_allclose(run.tried, trials, atol=1e-12)
        run.expect_selection(x, trials)


def test_jde():
    run, factors, rates = Run("jde", tau2=0.3), [0.5] * SIZE, [0.9] * SIZE
    for _, x in run.steps():
        r1, r2, r3, r4 = run.dice.again("random")[:, :, 0]
        new_factors = [0.1 + r1[i] * 0.9 if r2[i] < 0.1 else factors[i] for i in MEMBERS]
        new_rates = [r3[i] if r4[i] < 0.3 else rates[i] for i in MEMBERS]
        v = mutants("rand1", x, new_factors, run.dice)
        trials = [inside(u) for u in crossed(x, v, new_rates, run.dice)]
        assert_allclose(run.tried, trials, atol=1e-12)
        run.expect_selection(x, trials)
        for i in MEMBERS:
            if f(trials[i]) < f(x[i]):
                factors[i], rates[i] = new_factors[i], new_rates[i]


def test_jade():
    run, mean_factor, mean_rate, archive = Run("jade", p=0.2), 0.5, 0.5, []
    dice = run.dice
    for _, x in run.steps():
        rates = [min(max(cr, 0), 1) for cr in dice.again("normal", mean_rate, 0.1)[:, 0]]
        factors = [0.0] * SIZE
        while lacking := [i for i in MEMBERS if factors[i] <= 0]:
            for i, draw in zip(lacking, dice.again("standard_cauchy"), strict=True):
                factors[i] = min(mean_factor + 0.1 * draw, 1)
        leaders, firsts = dice.again("integers", 4), dice.again("random")
        seconds, v = dice.again("integers", SIZE + len(archive) - 2), []
        for i in MEMBERS:
            (r1,) = partners(i, firsts)
            union = [y for k, y in enumerate([*x, *archive]) if k not in (i, r1)]
            leader = sorted(x, key=f)[leaders[i]]
            v.append(x[i] + factors[i] * (leader - x[i]) + factors[i] * (x[r1] - union[seconds[i]]))
            for j in GENES:
                if not LOW[j] <= v[i][j] <= HIGH[j]:
                    v[i][j] = (x[i][j] + (LOW[j] if v[i][j] < LOW[j] else HIGH[j])) / 2
        trials = crossed(x, v, rates, dice)
        assert_allclose(run.tried, trials, atol=1e-12)
        run.expect_selection(x, trials)
        won = [i for i in MEMBERS if f(trials[i]) < f(x[i])]
        archive += [x[i] for i in won]
        if len(archive) > SIZE:
            archive = [archive[k] for k in dice.again("permutation", len(archive))[:SIZE]]
        lehmer = sum(factors[i] ** 2 for i in won) / sum(factors[i] for i in won)
        mean_factor = 0.9 * mean_factor + 0.1 * lehmer
        mean_rate = 0.9 * mean_rate + 0.1 * sum(rates[i] for i in won) / len(won)
    assert len(archive) == SIZE


def reflected(u):
    for j in GENES:
        if u[j] < LOW[j]:
            u[j] = min(HIGH[j], 2 * LOW[j] - u[j])
        elif u[j] > HIGH[j]:
            u[j] = max(LOW[j], 2 * HIGH[j] - u[j])
    return u


def test_code():
    run, pool = Run("code"), [(1.0, 0.1), (1.0, 0.9), (0.8, 0.2)]
    for _, x in run.steps():
        offers = []
        for strategy in ("rand1", "rand2", "current-to-rand1"):
            factors, rates = zip(*[pool[k] for k in run.dice.again("integers", 3)], strict=True)
            v = mutants(strategy, x, factors, run.dice)
            u = v if strategy == "current-to-rand1" else crossed(x, v, rates, run.dice)
            offers.append([reflected(trial) for trial in u])
        assert_allclose(run.tried, np.vstack(offers), atol=1e-12)
        run.expect_selection(x, [min(three, key=f) for three in zip(*offers, strict=True)])


KAPPA = 2 / abs(2 - 5 - math.sqrt(5**2 - 4 * 5))
# Eqs. 2 to 7 with the values of Table 5; t is k / Iter_max, and p and g are the random pulls.
VELOCITIES = {
    "pso-c": lambda t, v, p, g: 3 * p + 1 * g,
    "pso-d": lambda t, v, p, g: (c1 := (0.5 - 3) * t + 3) * p + (4 - c1) * g,
    "pso-i": lambda t, v, p, g: 0.6 * v + 3.5 * p + 0.5 * g,
    "pso-di": lambda t, v, p, g: ((0.4 - 0.6) * t + 0.6) * v + 3.5 * p + 0.5 * g,
    "pso-cf": lambda t, v, p, g: KAPPA * (v + 3.5 * p + 1.5 * g),
}


@pytest.mark.parametrize(("neighbourhood", "reach"), [(0.25, 2), (0.35, 3), (1, SIZE)])
@pytest.mark.parametrize("method", VELOCITIES)
def test_particle_swarm(method, neighbourhood, reach):
    run = Run(method, neighbourhood=neighbourhood, velocity_limit=0.2)
    s, v = deepcopy(run.optimizer.points), np.zeros((SIZE, len(GENES)))
    for k, bests in run.steps():
        r1, r2 = run.dice.again("random")
        for i in MEMBERS:
            leader = min((bests[(i + d) % SIZE] for d in range(-reach, reach + 1)), key=f)
            for j in GENES:
                own, shared = r1[i, j] * (bests[i, j] - s[i, j]), r2[i, j] * (leader[j] - s[i, j])
                wanted = VELOCITIES[method](k / ITERATIONS, v[i, j], own, shared)
                v[i, j] = math.copysign(min(abs(wanted), 0.2 * (HIGH[j] - LOW[j])), wanted)
            s[i] = inside(s[i] + v[i])
        assert_allclose(run.tried, s, atol=1e-10)
        run.expect_selection(bests, s)


def test_genetic_algorithm():
    run = Run("ga", elite=0.1, tournament=3)
    dice = run.dice
    for k, x in run.steps():
        ranked, rivals = sorted(x, key=f), dice.again("integers", SIZE)
        assert rivals.shape == (2, SIZE - 2, 3)
        blend, mates = dice.again("uniform", -0.5, 1.5), dice.again("random")
        mutates = dice.again("random")
        noise = dice.again("normal", 0, 0.1 * (1 - k / ITERATIONS) * (HIGH - LOW))
        children = []
        for i in range(SIZE - 2):
            mother, father = (min((ranked[r] for r in group), key=f) for group in rivals[:, i])
            child = mother.copy()
            for j in GENES:
                if mates[i, 0] < 0.8:
                    child[j] = (1 - blend[i, j]) * mother[j] + blend[i, j] * father[j]
                if mutates[i, j] < 0.1:
                    child[j] += noise[i, j]
            children.append(inside(child))
        assert_allclose(run.optimizer.points, ranked[:2] + children, atol=1e-12)


@pytest.mark.parametrize("method", ["bfo", "ibfo"])
def test_bacterial_foraging(method):
    run = Run(method, step=0.05, shrink=0.5, swims=3, lifetime=2, generations=2)
    for k, x in run.steps():
        if k % 2 == 1:
            health = [f(cell) for cell in x]
        cells, length = [], 0.05 * 0.5 ** (k / ITERATIONS)
        for i, delta in enumerate(run.dice.again("uniform", -1, 1)):
            move = length * (HIGH - LOW) * delta / math.sqrt(delta @ delta)
            last, cell, swims = f(x[i]), inside(x[i] + move), 0
            while swims < 3 and f(cell) < last:
                last, cell, swims = f(cell), inside(cell + move), swims + 1
            cells.append(cell)
            health[i] += f(cell)
        if k % 2 == 0:
            cells = 2 * [cells[i] for i in sorted(MEMBERS, key=health.__getitem__)[: SIZE // 2]]
        if k % 4 == 0:
            values = [f(cell) for cell in cells]
            adapted = (sum(values) / SIZE - min(values)) / (max(values) - min(values))
            chance = adapted if method == "ibfo" else 0.25
            leaving = [i for i, u in enumerate(run.dice.again("random")) if u < chance]
            for i, u in zip(leaving, run.dice.again("random"), strict=True):
                cells[i] = LOW + u * (HIGH - LOW)
        assert_allclose(run.optimizer.points, cells, atol=1e-12)
