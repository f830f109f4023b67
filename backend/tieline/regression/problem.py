"""A fit as the kernels take it, and the threads that run them."""

import collections
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from types import TracebackType
from typing import Self

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.lattice import coarse_lattice, edge_points
from tieline.measurements import Measurements
from tieline.models.mixture import KINDS, coefficient_table
from tieline.models.parameters import ParameterSet
from tieline.models.table import SHAPE
from tieline.regression.kernels import objectives
from tieline.regression.kernels.descent import (
    COST,
    EVALUATIONS,
    NOISE,
    VIOLATION,
    Effort,
    Workspace,
    descend,
)
from tieline.regression.kernels.evaluation import UNGUARDED, Coefficients, Guard, Observations
from tieline.regression.kernels.pair_limits import MISCIBLE, PARTLY_MISCIBLE
from tieline.regression.options import FitOptions
from tieline.regression.progress import Tracker
from tieline.regression.validation import declared_pairs, weights_of
from tieline.regression.variables import Layout, lay_out

OBJECTIVES = {
    "composition": objectives.COMPOSITION,
    "distribution": objectives.DISTRIBUTION,
    "one-step": objectives.ONE_STEP,
    "activity": objectives.ACTIVITY,
}
EDGE_STEPS = 48
MODERATE_ALPHA = 0.25
# The lowest curvature of g (1 if ideal) along a binodal, away from a plait point.
CUSP_MARGIN = 0.006
# Points closer than this in every variable are taken to lie in one basin.
SAME_BASIN = 0.3
# Tie-line evaluations in one call of the kernel: between calls a fit reports and can be stopped.
CALL_SIZE = 4000


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Batch:
    """Points with their objective, and with that objective raised by any unsoundness."""

    points: Array
    costs: Array
    merits: Array

    def __len__(self) -> int:
        return len(self.points)

    def __add__(self, other: "Batch") -> "Batch":
        return Batch(
            np.concatenate([self.points, other.points]),
            np.concatenate([self.costs, other.costs]),
            np.concatenate([self.merits, other.merits]),
        )

    def take(self, rows: list[int]) -> "Batch":
        return Batch(self.points[rows], self.costs[rows], self.merits[rows])


def differences(points: Array, point: Array) -> Array:
    """The largest difference in any variable. Large values matter less, so they count less."""
    largest: Array = 4 * np.abs(np.arcsinh(points / 4) - np.arcsinh(point / 4)).max(axis=-1)
    return largest


def distinct(batch: Batch, count: int, avoided: Array | None = None) -> Batch:
    """The best `count` points, each in a basin of its own and none in that of an `avoided` one."""
    kept: list[int] = []
    available = np.isfinite(batch.merits)
    if avoided is not None:
        available &= (differences(batch.points[:, None], avoided) > SAME_BASIN).all(axis=1)
    for row in np.argsort(batch.merits, kind="stable").tolist():
        if available[row] and len(kept) < count:
            kept.append(row)
            available &= differences(batch.points, batch.points[row]) > SAME_BASIN
    return batch.take(kept)


class Problem:
    """Use it in a `with` block. The number of `threads` never changes a result."""

    def __init__(
        self,
        measurements: Measurements,
        options: FitOptions,
        tracker: Tracker,
        threads: int = 1,
        layout: Layout | None = None,
    ) -> None:
        self.measurements, self.options = measurements, options
        self.tracker, self.threads = tracker, threads
        self.size = len(measurements.components)
        self.layout = layout or lay_out(measurements, options)
        self.bounds = self.layout.bounds
        self.objective = OBJECTIVES[options.objective]
        self.declared = declared_pairs(measurements.names, options)

        order = np.argsort(measurements.temperatures, kind="stable")
        self.temperatures, starts = np.unique(measurements.temperatures[order], return_index=True)
        self.data = Observations(
            measurements.compositions[order],
            weights_of(measurements, options)[order],
            np.append(starts, len(order)).astype(np.int64),
        )
        self.negligible_cost = self.data.measured.size * (NOISE / 100) ** 2
        self.coefficients = self.coefficients_at(self.temperatures)
        plain = np.zeros((1, *self.coefficients.base.shape))
        plain[:, :, SHAPE] = MODERATE_ALPHA if options.model == "nrtl" else 0.0
        self.centre: Array = self.encode(plain)[0]
        self._box = np.vstack([self.bounds, self.centre])
        self._rules = np.zeros((self.size, self.size), dtype=np.int64)
        for pair, splits in self.declared.items():
            self._rules[pair] = PARTLY_MISCIBLE if splits else MISCIBLE
        self._pool = ThreadPoolExecutor(threads)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, _: BaseException | None, __: TracebackType | None
    ) -> None:
        self._pool.shutdown(cancel_futures=True)

    def coefficients_at(self, temperatures: Array) -> Coefficients:
        variables, size = self.layout.variables, self.size
        targets = np.full((len(variables), 2), -1, dtype=np.int64)
        loads = np.empty((len(temperatures), len(variables)))
        for v, variable in enumerate(variables):
            adds, i, j = variable.adds, variable.i, variable.j
            offset = 0 if "a" in adds or "b" in adds else size * size
            targets[v] = offset + i * size + j, offset + j * size + i if variable.mirrored else -1
            steady = sum(amount for name, amount in adds.items() if name != "b")
            loads[:, v] = steady + adds.get("b", 0) / temperatures
        base = _tables(self.layout.decode(np.zeros(len(variables))), temperatures)
        return Coefficients(KINDS[self.options.model], base, targets, loads)

    def encode(self, tables: Array) -> Array:
        """The points nearest to `tables[point, temperature]`, within the bounds."""
        _, base, targets, loads = self.coefficients
        wanted = (tables - base).reshape(len(tables), len(base), -1)
        points = np.empty((len(tables), len(targets)))
        for target in np.unique(targets[:, 0]):
            own = targets[:, 0] == target
            points[:, own] = wanted[:, :, target] @ np.linalg.pinv(loads[:, own]).T
        return np.clip(points, *self.bounds)

    def encode_parameters(self, parameter_set: ParameterSet) -> Array:
        point: Array = self.encode(_tables(parameter_set, self.temperatures)[None])[0]
        return point

    def guard(self, level: int, refinement: int = 1, everywhere: bool = False) -> Guard:
        """Unless `everywhere`, a ternary's diagram is guarded at the extreme temperatures only."""
        watched = np.full(len(self.temperatures), everywhere, dtype=np.int64)
        watched[[0, -1]] = 1
        return Guard(
            UNGUARDED if self.options.allow_unsound else level,
            coarse_lattice(self.size, refinement**2),
            edge_points(EDGE_STEPS * refinement),
            self._rules,
            watched,
            CUSP_MARGIN * refinement**2,
        )

    def rmsd(self, cost: float) -> float:
        return float(np.sqrt(cost / self.data.measured.size))

    def cost_of(self, point: Array, calculated: Array | None = None) -> float:
        """The objective; with the true `calculated` tie lines, if given, in place of a flash."""
        if calculated is None or self.objective != objectives.COMPOSITION:
            effort = Effort(self.objective, 0, 0.0, 0.0)
            return float(self.descend(point[None], self.guard(UNGUARDED), effort).costs[0])
        squares = (calculated - self.measurements.compositions) ** 2
        return float((weights_of(self.measurements, self.options) * squares).sum())

    def descend(self, points: Array, guard: Guard, effort: Effort) -> Batch:
        points, outcomes = np.array(points, order="C"), np.empty((len(points), 3))
        lines = len(self.data.measured)
        most_limits = 4 * lines + int(guard.watched.sum()) * (24 + 2 * self.size**2)

        def run(rows: slice) -> None:
            work = Workspace(
                np.zeros((2, lines, self.size)),
                np.empty((2, most_limits, points.shape[1] + 1)),
                np.zeros((2, 1), dtype=np.int64),
            )
            fixed = self.coefficients, self.data, guard, effort, self._box
            descend(*fixed, work, points[rows], outcomes[rows])

        shares = self.threads * (4 if effort.iterations else 1)
        chunk = max(
            1, min(-(-len(points) // shares), CALL_SIZE // lines // (effort.iterations + 1))
        )
        chunks = [slice(start, start + chunk) for start in range(0, len(points), chunk)]
        waiting = collections.deque(chunks)

        def drain(between: Callable[[], None]) -> None:
            while True:
                try:
                    rows = waiting.popleft()
                except IndexError:
                    return
                run(rows)
                between()

        # This thread works too: waking another takes as long as a small population does.
        others = min(self.threads, len(chunks)) - 1
        helping = [self._pool.submit(drain, lambda: None) for _ in range(others)]
        try:
            drain(self.tracker.heartbeat)
        finally:
            waiting.clear()
        for future in helping:
            future.result()
        self.tracker.evaluations += int(outcomes[:, EVALUATIONS].sum())
        costs = outcomes[:, COST]
        scale = np.minimum(costs, 1e100) + self.data.measured.size * NOISE**2
        return Batch(points, costs, costs + effort.strictness**2 * scale * outcomes[:, VIOLATION])


def _tables(parameter_set: ParameterSet, temperatures: Array) -> Array:
    return np.array([coefficient_table(parameter_set, t) for t in temperatures])
