"""Each tie line's deviation, whether it is an outlier, and how well the others predict it."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tieline.arrays import Array
from tieline.equilibrium.flash import Surface
from tieline.errors import ConvergenceError, InputError
from tieline.measurements import Measurements
from tieline.models.mixture import mixture_at
from tieline.numerics import f_tail
from tieline.regression.blocks import TieLines
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.limits import DIAGRAM
from tieline.regression.preparation import repeats
from tieline.regression.problem import Problem
from tieline.regression.soundness import closest_pair
from tieline.regression.trust.linear import Linearisation
from tieline.regression.trust.records import LeaveOneOut, Residual
from tieline.wording import listed

# The chance that data with no outlier get one flagged.
FALSE_ALARM = 0.01
# An outlier distorts the estimate of the noise in its own favour, so that test is laxer.
LENIENCY = 3.0
# A smaller deviation is within what tie lines are printed to.
NEGLIGIBLE_RMSD = 5e-4
# Without a linearisation: an outlier deviates this many times the median.
GROSS = 5.0


def residuals(measured: Array, calculated: Array, linear: Linearisation | None) -> list[Residual]:
    deviations = np.sqrt(((calculated - measured) ** 2).mean(axis=(1, 2)))
    outliers = deviations > GROSS * np.median(deviations)
    if linear is not None:
        # A tie line must stand out as it is, and also once errors may grow with the fraction.
        noise = linear.noise
        chances = np.maximum(
            _chances(linear, linear.residuals, linear.leverages),
            _chances(linear, noise.residuals, noise.leverages) / LENIENCY,
        )
        outliers[linear.lines] = chances < FALSE_ALARM / len(measured)
    return [
        Residual(rmsd=deviation, outlier=bool(outlier and deviation > NEGLIGIBLE_RMSD))
        for deviation, outlier in zip(deviations, outliers, strict=True)
    ]


def _chances(linear: Linearisation, residuals: Array, leverages: Array) -> Array:
    """For each tie line, the F test of how much the sum of squares would fall without it."""
    own = np.array(linear.conditions)
    others = linear.degrees_of_freedom - own
    values, vectors = np.linalg.eigh(leverages)
    along = np.einsum("kr,krs->ks", residuals, vectors)
    falls = (along**2 / np.maximum(1 - values, 0.1)).sum(axis=1)
    squares = (residuals**2).sum(axis=1)
    total = max(squares.sum(), 1e-30)
    # At a bound or a soundness limit the linear fall can overshoot what there is.
    rests = np.maximum(np.maximum(total - falls, (total - squares) / 4), 1e-12 * total)
    tests = np.column_stack([falls / own / rests * others, own, others]).tolist()
    return np.array([f_tail(ratio, one, rest) if rest >= 2 else 1.0 for ratio, one, rest in tests])


def outlier_warnings(found: list[Residual]) -> list[str]:
    lines = [str(k + 1) for k, residual in enumerate(found) if residual.outlier]
    if not lines:
        return []
    subject = (
        f"Tie line {lines[0]} deviates" if len(lines) == 1 else f"Tie lines {listed(lines)} deviate"
    )
    return [f"{subject} from what the others predict: a slip in the data, or a limit of the model."]


def repeat_warnings(measurements: Measurements) -> list[str]:
    firsts = repeats(measurements)
    copies = [f"{k + 1} (of {first + 1})" for k, first in enumerate(firsts) if first != k]
    if not copies:
        return []
    subject = "Tie line {} is a repeat" if len(copies) == 1 else "Tie lines {} are repeats"
    return [
        f"{subject.format(listed(copies))}. Repeats weigh in the fit, but count once in the "
        "standard errors."
    ]


def leave_one_out(problem: Problem, starts: Array) -> LeaveOneOut:
    """Refit without each tie line and its repeats, from all `starts`, and flash its midpoint."""
    measurements, squares = problem.systems[0].measurements, []
    firsts = repeats(measurements)
    for k, measured in enumerate(measurements.compositions):
        problem.tracker.advance(k / len(measurements), "Leaving out one tie line at a time")
        with _without(problem, firsts == firsts[k]) as rest:
            points = np.array([rest.encode_parameters(problem.variables.decode(s)) for s in starts])
            for strictness in (100.0, 1000.0):
                effort = Effort(
                    rest.objective, iterations=60, strictness=strictness, tolerance=1e-4
                )
                batch = rest.descend(points, rest.guard(DIAGRAM), effort)
                points = batch.points
            parameter_set = rest.variables.decode(points[batch.penalised.argmin()])
        try:
            surface = Surface(mixture_at(parameter_set, measurements.temperatures[k]))
            phases = surface.flash(measured.mean(axis=0), guess=measured)[1]
        except (InputError, ConvergenceError):  # nothing predicted counts as no split
            phases = measured.mean(axis=0)[None]
        squares.append(((closest_pair(phases, measured) - measured) ** 2).mean())
    return LeaveOneOut(rmsd=np.sqrt(np.mean(squares)), tie_lines=np.sqrt(squares).tolist())


def _without(problem: Problem, rows: NDArray[np.bool_]) -> Problem:
    system, *others = problem.blocks
    assert isinstance(system, TieLines)
    measurements = system.measurements.select(~rows)
    blocks = replace(system, measurements=measurements, weights=system.weights[~rows]), *others
    return Problem(blocks, problem.options, problem.tracker, problem.threads, problem.variables)
