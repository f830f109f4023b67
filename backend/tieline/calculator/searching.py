"""The paper's way to solve a problem: a population optimizer in β variables, then a finish."""

from collections.abc import Callable

import numpy as np

from tieline.calculator.beta import GibbsEnergy, Objective, TangentPlaneDistance
from tieline.calculator.minima import Minima
from tieline.calculator.options import EquilibriumOptions
from tieline.calculator.system import PhaseSystem
from tieline.equilibrium.multiphase import prune_phases
from tieline.errors import InputError
from tieline.optimize import running
from tieline.optimize.base import Optimizer
from tieline.progress import ProgressCallback, Tracker


def search(
    objective: Objective,
    options: EquilibriumOptions,
    watch: Callable[[Optimizer], None] = lambda _: None,
) -> Optimizer:
    if (plan := options.plan()) is None:
        raise InputError("optimizer: auto does not search in β variables")
    random = np.random.default_rng(options.seed)
    optimizer = running.run(running.create(objective.task, plan, random), watch)
    if options.finish != "none":
        running.finish(optimizer, options.finish)
    return optimizer


def search_minima(
    system: PhaseSystem,
    exact: Minima,
    options: EquilibriumOptions,
    progress: ProgressCallback | None,
) -> tuple[Minima, int, bool]:
    """What the two searches found, their evaluations, and whether both succeeded."""
    distance, energy = TangentPlaneDistance(system, exact), GibbsEnergy(system, exact)
    tracker = Tracker(progress)

    def watched(objective: Objective, stage: str, start: float) -> Optimizer:
        return search(objective, options, lambda o: tracker.advance(start + o.elapsed / 2, stage))

    first = watched(distance, "Testing stability", 0.0)
    second = watched(energy, "Minimising the Gibbs energy", 0.5)
    moles = energy.moles(second.best_point)
    moles, g = moles[: prune_phases(moles)], second.best_value
    if g > system.feed_energy - 1e-13:  # no better than not splitting at all
        moles, g = system.feed_state[None], system.feed_energy
    found = Minima(first.best_value, distance.trial(first.best_point), g, moles)
    success = first.best_value <= distance.target and g <= energy.target
    return found, first.evaluations + second.evaluations, success
