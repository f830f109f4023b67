"""Solve an equilibrium problem, say what limits the answer, and survey its tangent plane."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.calculator.doubts import doubts_of
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.result import EquilibriumOptions, EquilibriumResult, Shortfall
from tieline.calculator.system import Minima, PhaseSystem, find_minima
from tieline.calculator.warmup import warm_up_calculator
from tieline.equilibrium.extrapolation import extrapolation_notes
from tieline.equilibrium.lattice import coarse_lattice
from tieline.models.stated import Fitted, Liquid, PhaseType
from tieline.models.stated_fluids import describe
from tieline.models.vapour import Correlation
from tieline.progress import ProgressCallback

DEFAULT = EquilibriumOptions()
# In kPa. Above it, an ideal gas is several per cent off.
HIGH_PRESSURE = 500.0
REFINEMENT = 8


def equilibrate(
    problem: EquilibriumProblem,
    options: EquilibriumOptions | None = None,
    progress: ProgressCallback | None = None,
) -> EquilibriumResult:
    """Whether the feed is stable, and the phases that it forms.

    With a population optimizer the minima and phases are that search's own, and `shortfall`
    sets them against the default solver's, from which `stable` always comes.
    """
    warm_up_calculator()
    doubts = doubts_of(problem)
    options, started = options or DEFAULT, time.perf_counter()
    system = PhaseSystem(problem)
    found = exact = find_minima(system)
    notes = [*doubts, *problem.remarks, *_on_the_model(problem), *_on_the_split(exact)]
    shortfall = evaluations = None
    if options.optimizer != "auto":
        # Not before: it imports SciPy's optimizers, which the default solver does without.
        from tieline.calculator.beta import search_minima

        found, evaluations, success = search_minima(system, exact, options, progress)
        shortfall = Shortfall(
            tpdf=found.tpdf - exact.tpdf, g=system.scale * (found.g - exact.g), success=success
        )
        notes.insert(0, _on_the_search(options, shortfall, found, exact))
    return EquilibriumResult(
        stable=exact.tpdf == 0,
        tpdf_min=found.tpdf,
        g_min=system.scale * found.g,
        g_single_phase=system.scale * system.feed_energy,
        n_phases=len(found.moles),
        phases=system.phases(found.moles),
        feed_state=system.state(system.feed_state),
        trial=system.state(found.trial),
        transformed_components=system.stoichiometry.kept if system.reactive else [],
        notes=notes,
        shortfall=shortfall,
        evaluations=evaluations,
        seconds=time.perf_counter() - started,
        options=options,
        problem=problem,
    )


def _on_the_model(problem: EquilibriumProblem) -> Iterator[str]:
    model, temperature = problem.model, problem.T
    if isinstance(model, Fitted) and temperature:
        if model.faults:
            yield f"The fit behind these parameters is not sound. {' '.join(model.faults)}"
        yield from extrapolation_notes(model.measured or (), temperature)
        if model.vapor:
            yield "Parameters fitted to two liquids can be far off for a vapour."
    if not isinstance(model, Liquid):
        return
    if model.vapor is None:
        if not model.record.can_split:
            yield f"The {model.kind} model cannot form two liquids, and no vapour was allowed."
        return
    for name, entry in zip(problem.components, model.vapor.psat, strict=True):
        if isinstance(entry, Correlation) and entry.valid and temperature:
            low, high = entry.valid
            if not low <= temperature <= high:
                yield (
                    f"The vapour pressure of {name} holds from {low:g} to {high:g} K, so "
                    f"{temperature:g} K is an extrapolation."
                )
    if problem.P and problem.P > HIGH_PRESSURE:
        yield f"At {problem.P:g} kPa a real vapour departs from the ideal gas that is assumed here."


def _on_the_split(exact: Minima) -> Iterator[str]:
    if exact.tpdf < 0 and len(exact.moles) == 1:
        yield "The feed is not stable, but the phase that it sheds is too small to show."


def _on_the_search(
    options: EquilibriumOptions, shortfall: Shortfall, found: Minima, exact: Minima
) -> str:
    if not shortfall.success:
        return (
            f"{options.optimizer} missed a global minimum: the tangent-plane distance is "
            f"{max(shortfall.tpdf, 0):.2g} too high and the Gibbs energy {max(shortfall.g, 0):.2g}."
            " Do not rely on these phases; the default solver finds the true ones."
        )
    mine, true = (m.moles / m.moles.sum(axis=1, keepdims=True) for m in (found, exact))
    gaps = np.abs(mine[:, None] - true).max(axis=2)
    miss = max(gaps.min(axis=0).max(), gaps.min(axis=1).max())
    return (
        f"{options.optimizer} reached both global minima. Its mole fractions are within "
        f"{miss:.1g} of the default solver's."
    )


@dataclass(frozen=True)
class TangentSurface:
    """`points` are fractions of `names`, transformed ones with reactions, and none is negative."""

    names: list[str]
    points: Array
    distances: Array
    types: list[PhaseType]
    transformed: bool


def tangent_surface(result: EquilibriumResult) -> TangentSurface | None:
    """None unless a composition has two or three coordinates. Binaries run in rising order."""
    problem = result.problem
    if len(problem.components) - len(problem.reactions) not in (2, 3):
        return None
    system = PhaseSystem(problem)
    kept = system.stoichiometry.kept
    # Away from a component that the feed lacks, the distance is infinite.
    usable = ~system.absent[kept]
    if usable.sum() < 2:
        return None
    points = coarse_lattice(int(usable.sum()), REFINEMENT).points
    fractions = np.zeros((len(points), len(kept)))
    fractions[:, usable] = points
    moles, distances = system.distances(fractions)
    return TangentSurface(
        [problem.components[i] for i in np.array(kept)[usable]],
        points,
        distances,
        [describe(system.fluid, row / row.sum())[0] for row in moles],
        system.reactive,
    )
