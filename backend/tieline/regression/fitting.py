"""Fit parameters to tie lines, or judge given ones."""

import time
from importlib.metadata import version
from typing import Any

import numpy as np

from tieline.errors import InputError
from tieline.measurements import Measurements
from tieline.models.parameters import EXTRA_PARAMETERS, Parameters, ParameterSet
from tieline.regression import portrait
from tieline.regression.evolution import evolve
from tieline.regression.options import FitOptions
from tieline.regression.problem import Problem, usable_cores
from tieline.regression.progress import ProgressCallback, Tracker
from tieline.regression.result import FitResult, TieLine
from tieline.regression.search import search
from tieline.regression.selection import choose
from tieline.regression.soundness import Verdict, judge
from tieline.regression.validation import validate
from tieline.regression.warmup import warm_up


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
    options = options or FitOptions()
    validate(measurements, options)
    warm_up()
    started, tracker = time.perf_counter(), Tracker(progress)
    random = np.random.default_rng(options.seed)
    with Problem(measurements, options, tracker, threads or usable_cores()) as problem:
        if options.optimizer == "auto":
            found = search(problem, random, np.empty((0, problem.bounds.shape[1])))
            tracker.advance(0.9, "Checking soundness")
            best = choose(problem, found)[0]
        else:
            best = evolve(problem, random)[0]
    tracker.record(problem.rmsd(best.cost))
    result = _result(
        measurements,
        best.parameter_set,
        best.verdict,
        started,
        objective=options.objective,
        objective_rmsd=problem.rmsd(best.cost),
        optimizer=options.optimizer,
        seed=options.seed,
        evaluations=tracker.evaluations,
        options=options,
        convergence=tracker.convergence,
    )
    tracker.advance(1.0, "Done")
    return result


def check(measurements: Measurements, parameter_set: ParameterSet) -> FitResult:
    """Judge given parameters against tie lines. Components are matched by name."""
    ordered = _in_order(parameter_set, measurements.names)
    warm_up()
    started = time.perf_counter()
    verdict = judge(measurements, ordered, {})
    return _result(
        measurements,
        ordered,
        verdict,
        started,
        objective="composition",
        objective_rmsd=verdict.rmsd,
        optimizer="none",
        seed=None,
        evaluations=1,
    )


def _in_order(parameter_set: ParameterSet, names: list[str]) -> ParameterSet:
    given, wanted = parameter_set.components, names
    if sorted(given) != sorted(wanted):
        given, wanted = ([name.strip().casefold() for name in each] for each in (given, wanted))
    if sorted(given) != sorted(wanted) or len(set(wanted)) < len(wanted):
        raise InputError(
            f"components: the parameters are for {parameter_set.components}, "
            f"but the tie lines are for {names}; the names must match, in any order"
        )
    order = [given.index(name) for name in wanted]
    values = {
        name: np.array(value)[np.ix_(*[order] * np.ndim(value))].tolist()
        for name, value in parameter_set.parameters.model_dump().items()
        if name in ("a", "b", *EXTRA_PARAMETERS[parameter_set.model])
    }
    return ParameterSet(
        components=names, model=parameter_set.model, parameters=Parameters(**values)
    )


def _result(
    measurements: Measurements,
    parameter_set: ParameterSet,
    verdict: Verdict,
    started: float,
    **origin: Any,
) -> FitResult:
    masses = [c.molar_mass for c in measurements.components if c.molar_mass is not None]
    rows = zip(
        measurements.temperatures, measurements.compositions, verdict.calculated, strict=True
    )
    return FitResult(
        components=parameter_set.components,
        model=parameter_set.model,
        parameters=parameter_set.parameters,
        rmsd=verdict.rmsd,
        sound=verdict.sound,
        faults=verdict.faults,
        tie_lines=[
            TieLine(T=t, measured=portrait.phase_pair(x), calculated=portrait.phase_pair(y))
            for t, x, y in rows
        ],
        version=version("tieline"),
        source=measurements.source,
        molar_masses=masses if len(masses) == len(measurements.components) else None,
        diagrams=portrait.diagrams(verdict),
        solubility_curve=portrait.solubility_curve(parameter_set, measurements.temperatures),
        seconds=time.perf_counter() - started,
        **origin,
    )
