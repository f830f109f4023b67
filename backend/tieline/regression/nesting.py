"""The default fit, built on the simpler fits that it contains so that it cannot be worse."""

import numpy as np

from tieline.errors import InputError
from tieline.regression.options import FitOptions
from tieline.regression.problem import Problem
from tieline.regression.search import improve, search
from tieline.regression.selection import Candidate, acceptable, candidate_at, choose
from tieline.regression.validation import initial_parameters

# The values of α that users try before they fit it.
USUAL_ALPHAS = (0.2, 0.3)
SHARE_OF_SIMPLER = 0.4
# If the answer is this much worse than the search promised, its guard overlooked something.
MISLED = 1.03**2


def best_fits(problem: Problem) -> list[Candidate]:
    """The answer, followed by its alternatives."""
    if initial := initial_parameters(problem.measurements.names, problem.options):
        problem.tracker.advance(0.0, "Improving the given parameters")
        return choose(problem, improve(problem, problem.encode_parameters(initial)), [])
    tracker, contained = problem.tracker, _simpler_options(problem)
    share = SHARE_OF_SIMPLER if contained else 0.0
    simpler, seeds = [], np.empty((0, len(problem.centre)))
    for number, options in enumerate(contained):
        part = share * number / len(contained), share * (number + 1) / len(contained)
        try:
            nested = Problem(problem.measurements, options, tracker, problem.threads)
        except InputError:  # a fixed or bounded parameter that the simpler model lacks
            continue
        with nested, tracker.part(*part):
            fits = best_fits(nested) if len(nested.centre) else []
        points = [problem.encode_parameters(fit.parameter_set) for fit in fits]
        seeds = np.vstack([seeds, *points])
        simpler += [c for point in points[:1] if (c := candidate_at(problem, point))]
    random = np.random.default_rng(problem.options.seed)
    with tracker.part(share, 0.85):
        found = search(problem, random, seeds, wary=False)
    tracker.advance(0.85, "Checking soundness")
    fits = choose(problem, found, simpler)
    promised = MISLED * found.merits.min(initial=np.inf) + problem.negligible_cost
    if problem.options.allow_unsound or (acceptable(problem, fits[0]) and fits[0].cost <= promised):
        return fits
    with tracker.part(0.85, 0.98):
        seeds = np.vstack([found.points[:4], *(fit.point for fit in fits)])
        found = search(problem, random, seeds, wary=True)
    return choose(problem, found, simpler, fits)


def _simpler_options(problem: Problem) -> list[FitOptions]:
    options = problem.options
    if options.alpha == "fit":
        return [options.model_copy(update={"alpha": alpha}) for alpha in USUAL_ALPHAS]
    if options.model == "margules3":
        return [options.model_copy(update={"model": "margules2"})]
    return []
