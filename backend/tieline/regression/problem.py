"""A fit as the kernels take it, and the threads that run them."""

import collections
import copy
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from types import TracebackType
from typing import Self

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.lattice import edge_table
from tieline.measurements import Measurements
from tieline.models.mixture import KINDS, coefficient_table
from tieline.models.parameters import ParameterSet, restricted
from tieline.models.table import SHAPE
from tieline.progress import Tracker
from tieline.regression.blocks import Block, TieLines
from tieline.regression.kernels import objectives
from tieline.regression.kernels.descent import (
    COST,
    EVALUATIONS,
    NOISE,
    VIOLATION,
    Effort,
    Scratch,
    descend,
)
from tieline.regression.kernels.limits import UNGUARDED, Guard
from tieline.regression.kernels.packing import Packed, pack
from tieline.regression.options import FitOptions
from tieline.regression.preparation import declared_pairs, weights_of
from tieline.regression.variables import Variables, variables_of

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
    penalised: Array

    def __len__(self) -> int:
        return len(self.points)

    def __add__(self, other: "Batch") -> "Batch":
        return Batch(
            np.concatenate([self.points, other.points]),
            np.concatenate([self.costs, other.costs]),
            np.concatenate([self.penalised, other.penalised]),
        )

    def take(self, rows: list[int]) -> "Batch":
        return Batch(self.points[rows], self.costs[rows], self.penalised[rows])


def differences(points: Array, point: Array) -> Array:
    """The largest difference in any variable. Large values matter less, so they count less."""
    largest: Array = np.abs(_compressed(points) - _compressed(point)).max(axis=-1)
    return largest


def _compressed(points: Array) -> Array:
    return 4 * np.arcsinh(points / 4)


def distinct(batch: Batch, count: int, avoided: Array | None = None) -> Batch:
    """The best `count` points, each in a basin of its own and none in that of an `avoided` one."""
    kept: list[int] = []
    points, order = _compressed(batch.points), np.argsort(batch.penalised, kind="stable")
    taken = points[:0] if avoided is None else _compressed(avoided)
    for row in order[np.isfinite(batch.penalised[order])].tolist():
        if len(kept) == count:
            break
        if (np.abs(taken - points[row]) > SAME_BASIN).any(axis=1).all():
            kept.append(row)
            taken = np.concatenate([taken, points[row : row + 1]])
    return batch.take(kept)


class Problem:
    """A sum of `blocks`, in which one name is one substance. Use it in a `with` block.

    The number of `threads` never changes a result.
    """

    def __init__(
        self,
        blocks: Sequence[Block],
        options: FitOptions,
        tracker: Tracker,
        threads: int = 1,
        variables: Variables | None = None,
    ) -> None:
        self.blocks, self.options, self.tracker, self.threads = blocks, options, tracker, threads
        self.systems = [b for b in blocks if isinstance(b, TieLines) and b.role == "measured"]
        names = list(dict.fromkeys(name for block in blocks for name in block.names))
        measured = np.concatenate([block.temperatures for block in self.systems or blocks])
        self.variables = variables or variables_of(names, measured, options)
        self.temperatures = np.union1d(measured, [*self.variables.spans.values()])
        self.names = self.variables.names
        self.bounds, self.objective = self.variables.bounds, OBJECTIVES[options.objective]
        self.count = sum(block.count for block in blocks)
        self.negligible_cost = self.count * (NOISE / 100) ** 2
        self._fixed = self.variables.decode(np.zeros(len(self.variables.free)))
        self._base = _tables(self._fixed, self.temperatures)
        self._dependence = self.variables.dependence(self.names, self.temperatures)
        plain = np.zeros((1, *self._base.shape))
        plain[:, :, SHAPE] = MODERATE_ALPHA if "alpha" in self.variables.model.extras else 0.0
        self.centre: Array = self.encode(plain)[0]
        self._box = np.vstack([self.bounds, self.centre])
        self._packed: dict[int, Packed] = {}
        self._pool = ThreadPoolExecutor(threads)

    @classmethod
    def of(
        cls, measurements: Measurements, options: FitOptions, tracker: Tracker, threads: int = 1
    ) -> Self:
        weights = weights_of(measurements, options)
        tie_lines = TieLines(measurements, weights, declared_pairs(measurements.names, options))
        return cls([tie_lines], options, tracker, threads)

    @property
    def is_plain(self) -> bool:
        """A sound fit to the tie lines of one system, with no prior and nothing else known."""
        is_usual = self.options.aim == "closest" and not self.options.allow_unsound
        return is_usual and len(self.blocks) == len(self.systems) == 1

    def with_system(self, system: TieLines) -> Self:
        """A plain problem with other tie lines. It shares this problem's threads."""
        other = copy.copy(self)
        other.blocks, other.systems, other._packed = [system], [system], {}
        return other

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, _: BaseException | None, __: TracebackType | None
    ) -> None:
        self._pool.shutdown(cancel_futures=True)

    def packed(self, refinement: int) -> Packed:
        if refinement not in self._packed:
            slots, start = [], 0
            for block in self.blocks:
                own, targets, loads = self.variables.dependence(block.names, block.temperatures)
                base = _tables(restricted(self._fixed, block.names), block.temperatures)
                facts = [block.kind, start, start := start + block.memory, block.most_limits]
                common = np.array([facts]), own[None], base.reshape(len(base), -1), targets, loads
                slots.append([*common, *block.arrays(refinement)])
            self._packed[refinement] = pack(KINDS[self.options.model], slots)
        return self._packed[refinement]

    def encode(self, tables: Array) -> Array:
        """The points nearest to `tables[point, temperature]`, within the bounds."""
        base, (_, targets, loads) = self._base, self._dependence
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
        level = UNGUARDED if self.options.allow_unsound else level
        edge, margin = edge_table(EDGE_STEPS * refinement), CUSP_MARGIN * refinement**2
        return Guard(level, refinement, everywhere, edge, margin)

    def rmsd(self, cost: float) -> float:
        return float(np.sqrt(cost / self.count))

    def cost_of(self, point: Array, calculated: Sequence[Array] = ()) -> float:
        """The objective; with each system's true `calculated` tie lines in place of a flash."""
        is_bare = len(self.blocks) == len(self.systems) and self.options.aim == "closest"
        if not (calculated and is_bare and self.objective == objectives.COMPOSITION):
            batch = self.descend(point[None], self.guard(UNGUARDED), Effort(self.objective))
            return float(batch.costs[0])
        return sum(
            float((system.weights * (lines - system.measurements.compositions) ** 2).sum())
            for system, lines in zip(self.systems, calculated, strict=True)
        )

    def normal_matrix(self, point: Array) -> Array:
        """JᵀJ of all the blocks' residuals."""
        effort, start = Effort(self.objective, iterations=1), np.array([point])
        work, box = self._scratch(effort), np.array([point] * 3)
        descend(
            self.packed(1), 0.0, self.guard(UNGUARDED), effort, box, work, start, np.empty((1, 3))
        )
        lower: Array = work.normals[1, :-1]
        return lower + np.tril(lower, -1).T

    def guesses_at(self, point: Array) -> Array:
        """What the blocks remember of this point, from which they reach its neighbours sooner."""
        effort, outcome = Effort(self.objective), np.full((1, 3), np.inf)
        work, guard = self._scratch(effort), self.guard(UNGUARDED)
        descend(self.packed(1), 0.0, guard, effort, self._box, work, np.array([point]), outcome)
        guesses: Array = work.memory[0]
        return guesses

    def _scratch(self, effort: Effort, guesses: Array | float = np.nan) -> Scratch:
        size = len(self.centre)
        sloped = size if effort.iterations else 0
        return Scratch(
            np.full((2, sum(block.memory for block in self.blocks)), guesses),
            np.empty((2, sloped + 1, sloped)),
            np.empty((2, sum(block.most_limits for block in self.blocks), size + 1)),
            np.zeros((2, 1), dtype=np.int64),
        )

    def descend(
        self,
        points: Array,
        guard: Guard,
        effort: Effort,
        to_beat: Array | float = np.inf,
        guesses: Array | float = np.nan,
    ) -> Batch:
        """With no iterations, a point that is no better than its `to_beat` may cost infinity.

        Its flashes then start from the `guesses`, if there are any.
        """
        points, outcomes = np.array(points, order="C"), np.empty((len(points), 3))
        outcomes[:, COST] = to_beat
        packed, floor = self.packed(guard.refinement), self.count * NOISE**2
        lines = sum(len(system.measurements) for system in self.systems) or CALL_SIZE // 100

        def run(rows: slice) -> None:
            work = self._scratch(effort, guesses)
            descend(packed, floor, guard, effort, self._box, work, points[rows], outcomes[rows])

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
        scale = np.minimum(costs, 1e100) + floor
        return Batch(points, costs, costs + effort.strictness**2 * scale * outcomes[:, VIOLATION])


def _tables(parameter_set: ParameterSet, temperatures: Array) -> Array:
    return np.array([coefficient_table(parameter_set, t) for t in temperatures])
