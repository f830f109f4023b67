"""Start an optimizer by name, and finish its answer with a local method."""

from collections.abc import Callable
from typing import Literal

import numpy as np
import scipy  # loads its optimizers on first use, which spares a default fit

from tieline.arrays import Array
from tieline.optimize.base import Function, Optimizer, Task
from tieline.optimize.differential import JADE, JDE, CoDE, DifferentialEvolution
from tieline.optimize.foraging import BacterialForaging
from tieline.optimize.genetic import GeneticAlgorithm
from tieline.optimize.options import Plan
from tieline.optimize.swarm import ParticleSwarm

FAMILIES: dict[str, type[Optimizer]] = {
    "de": DifferentialEvolution,
    "jde": JDE,
    "jade": JADE,
    "code": CoDE,
    "pso": ParticleSwarm,
    "ga": GeneticAlgorithm,
    "bfo": BacterialForaging,
    "ibfo": BacterialForaging,
}
FINISH_EVALUATIONS_PER_VARIABLE = 600
DIFFERENCE_STEP = 1e-7
# In the middle of the box, about this share of its width.
SIMPLEX_EDGE = 0.02


def create(
    task: Task, plan: Plan, random: np.random.Generator, start: Array | None = None
) -> Optimizer:
    """The optimizer with its first population evaluated: `start`, or else a random one."""
    return FAMILIES[plan.method.split("-")[0]](task, plan, random, start)


def run(optimizer: Optimizer, watch: Callable[[Optimizer], None] = lambda _: None) -> Optimizer:
    """Step to the end. `watch` sees the first population and every iteration, and may raise."""
    watch(optimizer)
    while not optimizer.finished:
        optimizer.step()
        watch(optimizer)
    return optimizer


def finish(optimizer: Optimizer, method: Literal["nelder-mead", "quasi-newton"]) -> None:
    """Search locally from the best point. The optimizer counts the work and keeps any gain."""
    scale = abs(optimizer.best_value) or 1.0  # SciPy's tolerances suit values near 1
    if not np.isfinite(scale):
        return
    bounds = scipy.optimize.Bounds(optimizer.low, optimizer.high)
    budget = FINISH_EVALUATIONS_PER_VARIABLE * len(optimizer.low)

    def values(points: Array) -> Array:
        return np.minimum(optimizer.evaluate(points) / scale, 1e100)

    def value_and_gradient(point: Array) -> tuple[float, Array]:
        steps = np.diag(DIFFERENCE_STEP * (optimizer.high - optimizer.low))
        above, below = (np.clip(point + s, optimizer.low, optimizer.high) for s in (steps, -steps))
        found = values(np.vstack([point, above, below]))
        ahead, behind = found[1:].reshape(2, -1)
        return found[0], (ahead - behind) / np.diag(above - below)

    if method == "nelder-mead":
        _search_by_simplex(values, optimizer.best_point, optimizer.task.bounds, budget)
    else:
        scipy.optimize.minimize(
            value_and_gradient,
            optimizer.best_point,
            method="L-BFGS-B",
            jac=True,
            bounds=bounds,
            options={"maxfun": FINISH_EVALUATIONS_PER_VARIABLE // 2, "ftol": 1e-13, "gtol": 1e-9},
        )


def _search_by_simplex(values: Function, start: Array, bounds: Array, budget: int) -> None:
    """In angles whose sin² spans the box: a simplex that is clipped to a wall cannot leave it."""
    low, high = bounds
    shares = np.divide(start - low, high - low, out=np.zeros(len(low)), where=high > low)
    angles = np.arcsin(np.sqrt(np.clip(shares, 0, 1)))

    def value(angles: Array) -> float:
        point = np.minimum(low + (high - low) * np.sin(angles) ** 2, high)
        return float(values(point[None])[0])

    simplex = np.vstack([angles, angles + SIMPLEX_EDGE * np.eye(len(angles))])
    scipy.optimize.minimize(
        value,
        angles,
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "maxfev": budget, "xatol": 1e-7, "fatol": 1e-10},
    )
