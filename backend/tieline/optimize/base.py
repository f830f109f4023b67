"""What every population optimizer is: a seeded object that you step."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.optimize.catalogue import controls_of
from tieline.optimize.options import Plan

# Takes points as rows and returns one value for each.
Function = Callable[[Array], Array]


@dataclass(frozen=True)
class Task:
    """Minimise `function` in the box `bounds[0] ≤ x ≤ bounds[1]`.

    `contest`, if given, also takes a value for each point to beat. It may give up on a point that
    will not, and call it infinite. That changes no result beyond rounding.
    """

    function: Function
    bounds: Array
    contest: Callable[[Array, Array], Array] | None = None


class Optimizer(ABC):
    """`points` and `values` are the population; `best_point` is the best ever evaluated."""

    def __init__(
        self, task: Task, plan: Plan, random: np.random.Generator, start: Array | None = None
    ) -> None:
        self.task, self.plan, self.random = task, plan, random
        self.controls = controls_of(plan.method, plan.controls)
        self.low, self.high = task.bounds
        self.iteration = self.best_iteration = self.evaluations = 0
        self.points = self.anywhere(plan.size(len(self.low))) if start is None else np.array(start)
        self.best_point, self.best_value = self.points[0].copy(), np.inf
        self.values = self.evaluate(self.points)
        self.prepare()

    def prepare(self) -> None:  # noqa: B027
        """Set up whatever else the method remembers."""

    @abstractmethod
    def advance(self) -> None:
        """The method's own rule for one iteration."""

    def step(self) -> None:
        self.iteration += 1
        self.advance()

    @property
    def elapsed(self) -> float:
        """The share of the planned iterations done, for controls that change along the way."""
        return min(self.iteration / self.plan.most_iterations, 1.0)

    @property
    def finished(self) -> bool:
        return self.has_reached(self.plan.most_iterations, self.plan.stagnation)

    def has_reached(self, iterations: int, stagnation: int | None) -> bool:
        stalled = self.iteration - self.best_iteration >= (stagnation or np.inf)
        return stalled or self.iteration >= iterations

    def evaluate(self, points: Array, to_beat: Array | None = None) -> Array:
        """A value that does not beat its `to_beat` may come out as infinity."""
        if to_beat is None or self.task.contest is None:
            values = self.task.function(points)
        else:
            values = self.task.contest(points, to_beat)
        values = np.fmin(values, np.inf)  # NaN becomes infinity
        self.evaluations += len(points)
        best = values.argmin()
        if values[best] < self.best_value:
            self.best_point, self.best_value = points[best].copy(), float(values[best])
            self.best_iteration = self.iteration
        return values

    def keep_better(self, trials: Array, values: Array) -> np.typing.NDArray[np.bool_]:
        """Let each trial replace its own member of the population if it is better."""
        better = values < self.values
        np.copyto(self.points, trials, where=better[:, None])
        np.copyto(self.values, values, where=better)
        return better

    def anywhere(self, count: int) -> Array:
        shares = self.random.random((count, len(self.low)))
        points: Array = self.low + (self.high - self.low) * shares
        return points
