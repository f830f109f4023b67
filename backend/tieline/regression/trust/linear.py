"""The fit, linearised at its answer: the covariance of the variables."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.split import ON_EDGE, TRACE
from tieline.models.mixture import mixture_at
from tieline.numerics import student_limit
from tieline.regression.blocks import TieLines
from tieline.regression.kernels.objectives import LN_K_WEIGHT, TRACE_KNEE
from tieline.regression.kernels.sensitivity import RESPONSE_LAYERS, Isotherm, respond
from tieline.regression.preparation import relative_errors, repeats
from tieline.regression.problem import Problem
from tieline.regression.selection import Candidate
from tieline.regression.trust.noise import KNEES, Noise, error_transfer, likely_noises

CONFIDENCE = 0.95
# Data are never taken to be more exact than this, in mole fraction.
SMALLEST_SCATTER = 1e-6
# A smaller fraction, if printed at all, is taken to have the relative error of this one.
TRACE_LEVEL = 2e-3


class Responder:
    """How the tie lines of one candidate move with the variables."""

    def __init__(self, problem: Problem, candidate: Candidate) -> None:
        self._problem, self._parameter_set = problem, candidate.parameter_set
        self._isotherms: dict[float, Isotherm] = {}

    def isotherm(self, temperature: float) -> Isotherm:
        if temperature not in self._isotherms:
            variables, at = self._problem.variables, np.array([temperature])
            _, targets, loads = variables.dependence(variables.names, at)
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
class Covariance:
    """The covariance of the variables, and what takes a standard error to a 95 % limit."""

    from_data: Array
    quantile: float


def covariance_of(problem: Problem, point: Array) -> Covariance | None:
    """For any blocks, with one scatter for all scaled residuals. None if there is no freedom."""
    # A tie line through its measured midpoint has half as many conditions as fractions.
    counts = [b.count / 2 if b in problem.systems else b.conditions for b in problem.blocks]
    if (freedom := sum(counts) - len(point)) < 1:
        return None
    variance = max(problem.cost_of(point) / freedom, SMALLEST_SCATTER**2)
    bounded = 1e-8 * 12 / np.diff(problem.bounds, axis=0)[0] ** 2
    values, vectors = np.linalg.eigh(problem.normal_matrix(point) / variance + np.diag(bounded))
    covariance = vectors / values.clip(bounded.min()) @ vectors.T
    return Covariance(covariance, student_limit(CONFIDENCE, freedom))


@dataclass(frozen=True)
class Sampling:
    """How the fit would take one more tie line, weighted and measured like the usual one.

    The covariance is `normal`⁻¹ · filling · `normal`⁻¹. `variances` go with the noises' knees.
    """

    system: TieLines
    normal: Array
    root: Array
    errors: Array
    ln_k_weight: float
    scatter: float
    variances: Array

    def terms(self, responder: Responder, temperature: float, phases: Array) -> Array:
        """What a tie line at these `phases` would add to `normal`, and to the filling."""
        transfer = error_transfer(responder.isotherm(temperature).mixture, phases, 0.5)
        slopes, read = responder.ln_slopes(temperature, phases), phases * (phases > ON_EDGE)
        line = _line(read, phases, slopes, transfer, self.root, self.ln_k_weight, self.system)
        jacobian = line.jacobian / self.scatter
        passed = jacobian.T @ line.weighting @ transfer * self.errors.ravel()
        variances = self.variances @ (1 + line.fractions / KNEES[:, None]) ** 2
        return np.array([jacobian.T @ jacobian, passed * variances @ passed.T])


@dataclass(frozen=True)
class Linearisation(Covariance):
    """`ln_slopes[k]` is there for each tie line k that splits; `lines` are those with a weight.

    `residuals` (weighted), `leverages`, `conditions` and the likeliest `noise` go with `lines`.
    `covariance` also knows that the variables lie within their bounds; `from_data` does not. Both
    know the user's known values and the prior, of which the range of α is a part.
    """

    ln_slopes: dict[int, Array]
    lines: list[int]
    residuals: Array
    leverages: Array
    conditions: list[int]
    noise: Noise
    degrees_of_freedom: float
    covariance: Array
    sampling: Sampling


class _Line(NamedTuple):
    """One tie line's deviations, and the `residuals` that the objective makes of them.

    `weighting` takes a change of the former to one of the latter.
    """

    fractions: Array
    transfer: Array
    deviations: Array
    slopes: Array
    weighting: Array
    residuals: Array
    jacobian: Array


def linearise(problem: Problem, candidate: Candidate, responder: Responder) -> Linearisation | None:
    """None if the tie lines leave no degree of freedom to estimate their scatter from."""
    (system,), (judgement,), options = problem.systems, candidate.judgements, problem.options
    measurements, weights = system.measurements, system.weights / system.weights.max()
    precisions = np.array(options.tie_line_weights or [1.0] * len(measurements), dtype=float)
    errors = relative_errors(measurements, options)
    # A repeat adds to the weight of its first, and shares its error.
    firsts, merged = repeats(measurements), np.zeros(weights.shape)
    np.add.at(merged, firsts, weights)
    np.maximum.at(precisions, firsts, precisions.copy())
    weights, ln_slopes, lines, conditions = merged, {}, {}, []
    ln_k_weight = LN_K_WEIGHT if options.objective == "distribution" else 0.0
    for k in np.flatnonzero(judgement.liquids == 2).tolist():
        measured, phases = measurements.compositions[k], judgement.calculated[k]
        temperature, along = measurements.temperatures[k], phases[0] - phases[1]
        amount = (measured.mean(axis=0) - phases[1]) @ along / (along @ along)
        ln_slopes[k] = responder.ln_slopes(temperature, phases, amount)
        if not weights[k].any():
            continue
        transfer = error_transfer(responder.isotherm(temperature).mixture, phases, amount)
        errors[k] /= np.sqrt(precisions[k] / precisions.max())
        transfer *= errors[k].ravel()
        root = np.sqrt(weights[k])
        lines[k] = _line(measured, phases, ln_slopes[k], transfer, root, ln_k_weight, system)
        # The calculated tie line passes through the measured midpoint, which leaves n conditions.
        present = measured.any(axis=0)
        conditions.append(min(int(present.sum()), int((root[:, present] > 0).sum())))

    if not lines:
        return None
    every = _Line(*map(np.array, zip(*lines.values(), strict=True)))
    if not all(np.isfinite(part).all() for part in every):
        return None
    known, fitted = _known(problem, candidate.point), float(len(candidate.point))
    if len(known):  # a variable that the prior settles costs the tie lines no degree of freedom
        stacked = np.vstack([*every.jacobian, known])
        fitted = (np.linalg.svd(stacked, full_matrices=False)[0][: -len(known)] ** 2).sum()
    freedom = sum(conditions) - fitted
    if freedom < 1:
        return None
    scatter = np.sqrt(max((every.residuals**2).sum() / freedom, SMALLEST_SCATTER**2))
    known /= scatter
    # A value known only to lie between its bounds has this precision.
    bounded = np.diag(np.sqrt(12) / np.diff(problem.bounds, axis=0)[0])
    prior = np.vstack([bounded, known])
    error = max(max(b.scatter for b in problem.blocks) / np.sqrt(system.weights.max()) / scatter, 1)
    spread = np.repeat([1.0, error], [len(bounded), len(known)])
    noises = likely_noises(
        every.fractions, every.transfer, every.deviations, every.slopes, prior, SMALLEST_SCATTER
    )
    covariance, leverages, variances = _covariance(every, noises, scatter, prior, spread)
    from_data = _covariance(every, noises, scatter, np.vstack([1e-4 * bounded, known]), spread)[0]
    if len(known):  # these rows outweigh the bounds in the fit, though they are far less certain
        is_assumed = [
            "alpha" in v.adds and options.aim == "simulation" for v in problem.variables.free
        ]
        covariance, from_data = (_narrowed(from_data, r) for r in (bounded, bounded * is_assumed))
    design = np.vstack([*every.jacobian / scatter, prior])
    usual_weights, usual_errors = (np.median(each[[*lines]], axis=0) for each in (weights, errors))
    return Linearisation(
        sampling=Sampling(
            system=system,
            normal=design.T @ design,
            root=np.sqrt(usual_weights),
            errors=usual_errors,
            ln_k_weight=ln_k_weight,
            scatter=scatter,
            variances=variances,
        ),
        ln_slopes=ln_slopes,
        lines=list(lines),
        residuals=every.residuals,
        leverages=leverages,
        conditions=conditions,
        noise=max(noises, key=lambda noise: noise.chance),
        degrees_of_freedom=freedom,
        covariance=covariance,
        from_data=from_data,
        quantile=_quantile(every, noises, freedom / sum(conditions)),
    )


def _known(problem: Problem, point: Array) -> Array:
    """Rows of slopes that weigh like all the blocks besides the tie lines, if there are any."""
    others = [block for block in problem.blocks if block not in problem.systems]
    if not others:
        return np.empty((0, len(point)))
    with Problem(others, problem.options, problem.tracker, 1, problem.variables) as rest:
        values, vectors = np.linalg.eigh(rest.normal_matrix(point))
    rows: Array = (vectors * np.sqrt(values.clip(0) / problem.systems[0].weights.max())).T
    return rows


def _narrowed(covariance: Array, rows: Array) -> Array:
    """Once each of the `rows`, times the variables, is also known with an error of 1."""
    seen = rows @ covariance
    narrowed: Array = covariance - seen.T @ np.linalg.solve(np.eye(len(rows)) + seen @ rows.T, seen)
    return narrowed


def _quantile(every: _Line, noises: list[Noise], free_share: float) -> float:
    """Student's t. Unequal errors tell less about their size (Satterthwaite's approximation)."""
    weighting, effective = every.weighting[:, : every.deviations.shape[1]], 0.0
    for noise in noises:
        errors = weighting @ noise.covariances @ weighting.mT
        effective += noise.chance * np.einsum("kii->", errors) ** 2 / (errors**2).sum()
    return student_limit(CONFIDENCE, float(max(free_share * effective, 1.0)))


def _line(
    measured: Array,
    phases: Array,
    ln_slopes: Array,
    transfer: Array,
    root: Array,
    ln_k_weight: float,
    system: TieLines,
) -> _Line:
    """The residuals are the weighted deviations, followed by those of ln K and of ln x."""
    deviations, slopes = (phases - measured).ravel(), np.hstack([*phases[:, None] * ln_slopes]).T
    seen = (measured > 0).all(axis=0)
    scale = ln_k_weight * np.sqrt(root.prod(axis=0)) * seen
    ln_ratio = np.log(np.maximum(phases, TRACE) / np.maximum(measured, TRACE))
    per_fraction = scale / np.maximum(measured, TRACE_LEVEL)
    ln_k_weighting = np.hstack([np.diag(-per_fraction[0]), np.diag(per_fraction[1])])
    weighting = np.diag(root.ravel())
    floored, relative = measured + system.last_digit, system.trace_weight * root * (measured > 0)
    rows = measured.size if system.trace_weight else 0
    misses = np.log((phases + system.last_digit) / floored)
    relative /= (1 + (misses / TRACE_KNEE) ** 2) ** 0.25
    traces = np.diag((relative / np.maximum(measured, TRACE_LEVEL)).ravel())[:rows]
    trace_slopes = (relative / (phases + system.last_digit)).reshape(-1, 1) * slopes
    return _Line(
        fractions=phases.ravel(),
        transfer=transfer,
        deviations=deviations,
        slopes=slopes,
        weighting=np.vstack([weighting, ln_k_weighting, traces]),
        residuals=np.hstack(
            [
                weighting @ deviations,
                scale * (ln_ratio[1] - ln_ratio[0]),
                (relative * misses).ravel()[:rows],
            ]
        ),
        jacobian=np.vstack(
            [weighting @ slopes, (scale * (ln_slopes[1] - ln_slopes[0])).T, trace_slopes[:rows]]
        ),
    )


def _covariance(
    every: _Line, noises: list[Noise], scatter: float, prior: Array, spread: Array
) -> tuple[Array, Array, Array]:
    """The sandwich covariance, each tie line's leverage, and each noise's part in the former."""
    stacked = np.vstack([*every.jacobian / scatter, prior])
    left, values, vectors = np.linalg.svd(stacked, full_matrices=False)
    of_data, of_prior = left[: -len(prior)].reshape(every.jacobian.shape), left[-len(prior) :]
    # The size of the noise comes from the deviations alone, since ln K of a trace is erratic.
    plain = slice(every.deviations.shape[1])
    observed = max((every.residuals[:, plain] ** 2).sum(), SMALLEST_SCATTER**2)
    of_plain = of_data[:, plain]
    filling, variances = of_prior.T @ (spread[:, None] ** 2 * of_prior), []
    for noise in noises:
        errors = every.weighting @ noise.covariances @ every.weighting.mT
        passed = errors @ of_data
        absorbed = (of_data.mT @ passed).sum(axis=0)
        total = np.einsum("kii->", errors[:, plain, plain])
        expected = total - 2 * (of_plain * passed[:, plain]).sum()
        expected += (of_plain @ absorbed * of_plain).sum()
        variances.append(noise.chance * observed / max(expected, 1e-6 * total) / scatter**2)
        filling += variances[-1] * absorbed
    back = vectors.T / values
    return back @ filling @ back.T, of_data @ of_data.mT, np.array(variances)
