"""Standard errors and correlations of the parameters, and the warnings that they call for."""

import numpy as np

from tieline.arrays import Array
from tieline.regression.problem import Problem
from tieline.regression.trust.linear import Covariance
from tieline.regression.trust.records import Estimate
from tieline.regression.variables import ALPHA_UNIT, SIMULATION_ALPHAS, Variables
from tieline.wording import listed

# In the variables' units: an error of 2 in NRTL's τ, or of 0.08 in α.
LARGEST_USEFUL_ERROR = 2.0
AT_BOUND = 1e-6
_USUAL_ALPHAS = tuple(end / ALPHA_UNIT for end in SIMULATION_ALPHAS)


def estimates(
    problem: Problem, point: Array, linear: Covariance, numbered: Variables | None = None
) -> tuple[list[Estimate], list[list[float]]]:
    """The names have the components' numbers in `numbered`, if that is another order."""
    parameters = problem.variables.slopes()
    slopes = np.array([*parameters.values()])
    covariance = slopes @ linear.from_data @ slopes.T
    errors, own_errors = np.sqrt(np.diag(covariance)), np.sqrt(np.diag(linear.from_data))
    widths = np.diff(problem.bounds, axis=0)[0]
    loose = own_errors > np.minimum(LARGEST_USEFUL_ERROR, widths / 2)
    if problem.options.aim == "simulation":  # α is left to the prior, and its range is narrow
        loose &= ["alpha" not in v.adds for v in problem.variables.free]
    held = np.abs(problem.bounds - point).min(axis=0) < AT_BOUND
    if problem.options.aim == "simulation":  # an α at the end of the usual range is as intended
        held &= [
            (v.low, v.high) != _USUAL_ALPHAS or "alpha" not in v.adds
            for v in problem.variables.free
        ]
    found = [
        Estimate(
            name=(numbered or problem.variables).label(key),
            value=problem.variables.fixed.get(key, 0.0) + row @ point,
            standard_error=None if (own_errors > widths)[row != 0].any() else error,
            at_bound=bool(held[row != 0].any()),
            determined=not loose[row != 0].any(),
        )
        for (key, row), error in zip(parameters.items(), errors, strict=True)
    ]
    return found, np.clip(covariance / np.outer(errors, errors), -1, 1).round(6).tolist()


def estimate_warnings(found: list[Estimate]) -> list[str]:
    warnings = []
    if names := [estimate.name for estimate in found if estimate.at_bound]:
        warnings.append(
            f"{listed(names)} {'is' if len(names) == 1 else 'are'} at a bound: the value comes "
            "from that limit and not from the data."
        )
    if names := [estimate.name for estimate in found if not estimate.determined]:
        warnings.append(
            f"{listed(names)} {'is' if len(names) == 1 else 'are'} not determined by these data: "
            "quite different values fit as well. Use the set as a whole, and only near the data."
        )
    return warnings
