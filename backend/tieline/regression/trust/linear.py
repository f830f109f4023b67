"""The fit, linearised at its answer: the covariance of the variables."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from tieline.arrays import Array
from tieline.equilibrium.split import TRACE
from tieline.models.mixture import mixture_at
from tieline.regression.kernels.objectives import LN_K_WEIGHT
from tieline.regression.kernels.sensitivity import RESPONSE_LAYERS, Isotherm, respond
from tieline.regression.problem import Problem
from tieline.regression.selection import Candidate
from tieline.regression.validation import weights_of

CONFIDENCE = 0.95
# Data are never taken to be more exact than this, in mole fraction.
SMALLEST_SCATTER = 1e-6


class Responder:
    """How the tie lines of one candidate move with the variables."""

    def __init__(self, problem: Problem, candidate: Candidate) -> None:
        self._problem, self._parameter_set = problem, candidate.parameter_set
        self._isotherms: dict[float, Isotherm] = {}

    def isotherm(self, temperature: float) -> Isotherm:
        if temperature not in self._isotherms:
            _, _, targets, loads = self._problem.coefficients_at(np.array([temperature]))
            mixture = mixture_at(self._parameter_set, temperature)
            self._isotherms[temperature] = Isotherm(mixture, targets, loads[0])
        return self._isotherms[temperature]

    def ln_slopes(self, temperature: float, phases: Array, amount: float = 0.5) -> Array:
        """`[phase, variable, i]`: ∂ ln x_i, for a feed with this `amount` of the first phase."""
        isotherm = self.isotherm(temperature)
        response = np.empty((RESPONSE_LAYERS, len(isotherm.loads), phases.shape[1]))
        respond(isotherm, np.maximum(phases, TRACE), amount, response)
        return response[:2]


@dataclass(frozen=True)
class Linearisation:
    """`residuals[k]` and `jacobians[k]` are weighted, for the tie lines k that split.

    `covariance` also knows that the variables lie within their bounds; `from_data` does not.
    """

    ln_slopes: dict[int, Array]
    residuals: dict[int, Array]
    jacobians: dict[int, Array]
    conditions: dict[int, int]
    variance: float
    degrees_of_freedom: float
    covariance: Array
    from_data: Array

    @property
    def quantile(self) -> float:
        return float(stdtrit(self.degrees_of_freedom, (1 + CONFIDENCE) / 2))


def linearise(problem: Problem, candidate: Candidate, responder: Responder) -> Linearisation | None:
    """None if the tie lines leave no degree of freedom to estimate their scatter from."""
    measurements, verdict = problem.measurements, candidate.verdict
    weights = weights_of(measurements, problem.options)
    ln_slopes, residuals, jacobians, conditions = {}, {}, {}, {}
    for k in np.flatnonzero(verdict.liquids == 2).tolist():
        measured, phases = measurements.compositions[k], verdict.calculated[k]
        along = phases[0] - phases[1]
        amount = (measured.mean(axis=0) - phases[1]) @ along / (along @ along)
        slopes = responder.ln_slopes(measurements.temperatures[k], phases, amount)
        ln_slopes[k], root = slopes, np.sqrt(weights[k])
        if not root.any():
            continue
        residuals[k] = (root * (phases - measured)).ravel()
        jacobians[k] = np.hstack((root * phases)[:, None] * slopes).T
        if problem.options.objective == "distribution":
            seen = (measured > 0).all(axis=0)
            scale = LN_K_WEIGHT * np.sqrt(root.prod(axis=0))[seen]
            ln_ratio = np.log(phases[:, seen] / measured[:, seen])
            residuals[k] = np.append(residuals[k], scale * (ln_ratio[1] - ln_ratio[0]))
            jacobians[k] = np.vstack([jacobians[k], (scale * (slopes[1] - slopes[0])[:, seen]).T])
        # The calculated tie line passes through the measured midpoint, which leaves n conditions.
        conditions[k] = min(int(measured.any(axis=0).sum()), int((root > 0).sum()))

    freedom = sum(conditions.values()) - len(candidate.point)
    if freedom < 1:
        return None
    jacobian, residual = np.vstack([*jacobians.values()]), np.concatenate([*residuals.values()])
    if not np.isfinite(jacobian).all():
        return None
    variance = max(residual @ residual / freedom, SMALLEST_SCATTER**2 * weights.mean())
    # A value known only to lie between its bounds has this precision.
    prior = np.diag(np.sqrt(12) / np.diff(problem.bounds, axis=0)[0])

    def inverse(prior_share: float) -> Array:
        stacked = np.vstack([jacobian / np.sqrt(variance), prior_share * prior])
        _, values, vectors = np.linalg.svd(stacked, full_matrices=False)
        covariance: Array = (vectors.T / values**2) @ vectors
        return covariance

    return Linearisation(
        ln_slopes, residuals, jacobians, conditions, variance, freedom, inverse(1), inverse(1e-4)
    )
