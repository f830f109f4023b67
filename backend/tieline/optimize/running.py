"""Start an optimizer by name, and finish its answer with a local method."""

from collections.abc import Callable
from typing import Literal

import numpy as np
import scipy.optimize

from tieline.arrays import Array
from tieline.optimize.adaptive import JADE, JDE, CoDE
from tieline.optimize.base import Optimizer, Task
from tieline.optimize.differential import DifferentialEvolution
from tieline.optimize.foraging import BacterialForaging
from tieline.optimize.genetic import GeneticAlgorithm
from tieline.optimize.plan import Plan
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
SIMPLEX_TOLERANCE = 1e-10
# As a share of the bounds.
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
        last = optimizer.evaluations + budget
        while (left := last - optimizer.evaluations) > 0:
            before = optimizer.best_value
            scipy.optimize.minimize(  # type: ignore[call-overload]
                lambda point: float(values(point[None])[0]),
                optimizer.best_point,
                method="Nelder-Mead",
                bounds=bounds,
                options={
                    "initial_simplex": _simplex_at(optimizer.best_point, bounds),
                    "maxfev": left,
                    "xatol": 1e-7,
                    "fatol": SIMPLEX_TOLERANCE,
                },
            )
            # A simplex that is pressed flat against a wall cannot leave it, but a new one can.
            room = np.minimum(optimizer.best_point - bounds.lb, bounds.ub - optimizer.best_point)
            on_wall = (room < DIFFERENCE_STEP * (bounds.ub - bounds.lb)).any()
            if not on_wall or before - optimizer.best_value <= SIMPLEX_TOLERANCE * scale:
                break
    else:
        scipy.optimize.minimize(
            value_and_gradient,
            optimizer.best_point,
            method="L-BFGS-B",
            jac=True,
            bounds=bounds,
            options={"maxfun": FINISH_EVALUATIONS_PER_VARIABLE // 2, "ftol": 1e-13, "gtol": 1e-9},
        )


def _simplex_at(point: Array, bounds: scipy.optimize.Bounds) -> Array:
    """Pointing inwards. SciPy's own scales with the point, and so is flat where that is zero."""
    inwards = np.where(2 * point < bounds.lb + bounds.ub, 1, -1)
    return np.vstack([point, point + np.diag(SIMPLEX_EDGE * inwards * (bounds.ub - bounds.lb))])
