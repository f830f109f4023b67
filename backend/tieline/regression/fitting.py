"""Fit parameters to tie lines, or judge given ones."""

import time

import numpy as np

from tieline.equilibrium.extrapolation import gap_notes
from tieline.errors import InputError
from tieline.intake.lookup.substances import substances_of
from tieline.measurements import Measurements
from tieline.models.parameters import ParameterSet, restricted
from tieline.progress import ProgressCallback, Tracker
from tieline.regression.evolution import evolve
from tieline.regression.knowledge import knowledge, outcomes
from tieline.regression.options import FitOptions
from tieline.regression.posing import pose
from tieline.regression.preparation import prepare, validate
from tieline.regression.problem import Problem, usable_cores
from tieline.regression.ranking import ranked
from tieline.regression.result import FitResult
from tieline.regression.result_building import fitted_result, judged_result
from tieline.regression.search import best_fits
from tieline.regression.soundness import judge
from tieline.regression.trust.residuals import leave_one_out
from tieline.regression.warmup import warm_up

MOST_CONVERGENCE_POINTS = 400


def fit(
    measurements: Measurements,
    options: FitOptions | None = None,
    progress: ProgressCallback | None = None,
    *,
    threads: int | None = None,
) -> FitResult:
    """The best sound parameters or, if none are found, the best unsound ones, marked so.

    `threads` defaults to the number of cores and never changes the result.
    """
    validate(measurements, options or FitOptions())
    prepared = prepare(measurements, options or FitOptions())
    measurements, options = prepared.measurements, prepared.options
    substances = substances_of(measurements.components, options.groups)
    known = knowledge(substances, options)
    warm_up()
    started, tracker, left_out = time.perf_counter(), Tracker(progress), None
    middle, end = 0.3 * (options.aim == "simulation"), 0.6 if options.leave_one_out else 0.97
    with Problem.of(measurements, options, tracker, threads or usable_cores()) as plain:
        with tracker.part(0.0, middle):
            posing = pose(plain, substances, known)
        tracker.forget()
        with posing.problem() as problem:
            with tracker.part(middle, end):
                plan = options.plan()
                best, *others = evolve(problem, plan) if plan else best_fits(problem, posing.seeds)
            tracker.record(problem.rmsd(best.cost), final=True)
            if options.leave_one_out:
                with tracker.part(end, 0.97):
                    left_out = leave_one_out(problem, np.array([c.point for c in (best, *others)]))
            tracker.advance(0.97, "Estimating the uncertainty")
            result = fitted_result(problem, best, others, substances)
        effect = posing.effect(best.point)
    met = list(outcomes(known, best.parameter_set))
    tracker.advance(1.0, "Done")
    return result.model_copy(
        update={
            "evaluations": tracker.evaluations,
            "iterations": tracker.iterations,
            "best_iteration": tracker.best_iteration,
            "convergence": tracker.convergence(MOST_CONVERGENCE_POINTS),
            "notes": prepared.notes + [words for is_kept, words in met if is_kept],
            "warnings": ranked(
                [w for is_kept, w in met if not is_kept] + prepared.warnings + result.warnings
            ),
            "aim": options.aim,
            "prior": effect,
            "leave_one_out": left_out,
            "seconds": time.perf_counter() - started,
        }
    )


def check(measurements: Measurements, parameter_set: ParameterSet) -> FitResult:
    """Judge given parameters against tie lines. Their components are found by name."""
    own = _own_names(parameter_set, measurements.names)
    ordered = restricted(parameter_set, own).model_copy(update={"components": measurements.names})
    substances = substances_of(measurements.components)
    warm_up()
    started = time.perf_counter()
    judgement = judge(measurements, ordered, {})
    result = judged_result(measurements, ordered, judgement, substances=substances)
    warnings = gap_notes(parameter_set, own) + result.warnings
    return result.model_copy(
        update={"seconds": time.perf_counter() - started, "warnings": warnings}
    )


def _own_names(parameter_set: ParameterSet, names: list[str]) -> list[str]:
    """What the parameters call these components. A joint result also knows their synonyms."""
    known = {**getattr(parameter_set, "synonyms", {}), **{n: n for n in parameter_set.components}}
    own = []
    for name in names:
        alike = {known[n] for n in known if n.strip().casefold() == name.strip().casefold()}
        own += [known[name]] if name in known else [*alike] * (len(alike) == 1)
    if len(set(own)) < len(names):
        raise InputError(
            f"components: the parameters are for {parameter_set.components}, "
            f"but the tie lines are for {names}; the names must match, in any order"
        )
    return own
