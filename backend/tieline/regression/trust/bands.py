"""95 % bands on the binodal, K and the separation factors, by linear propagation."""

from collections.abc import Sequence

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.split import ON_EDGE, TRACE
from tieline.measurements import Measurements
from tieline.models.mixture import Mixture, ln_gamma_and_jacobian
from tieline.regression.result import Diagram, Gap
from tieline.regression.trust.linear import Linearisation, Responder
from tieline.regression.trust.records import BandPoint, phase_pair

MOST_POINTS = 40
# Nearer to a plait point, a tie line's response is not linear.
SHORTEST = 0.02
WIDEST_LN_K = 30.0
UNSEEN = 1e-3


class Bands:
    def __init__(self, responder: Responder, linear: Linearisation) -> None:
        self._responder, self._linear = responder, linear
        self._spread = linear.quantile**2 * linear.covariance

    def at_tie_lines(self, measurements: Measurements, calculated: Array) -> list[BandPoint | None]:
        slopes = self._linear.ln_slopes
        return [
            self.point(temperature, calculated[k], slopes[k]) if k in slopes else None
            for k, temperature in enumerate(measurements.temperatures)
        ]

    def along(self, diagrams: Sequence[Diagram], curve: Sequence[Gap]) -> list[list[BandPoint]]:
        runs = [
            [(d.T, line) for line in branch.tie_lines] for d in diagrams for branch in d.branches
        ]
        if len({gap.T for gap in curve}) == len(curve):  # two gaps make no single curve
            runs.append([(gap.T, gap.phases) for gap in curve])
        bands = []
        for run in runs:
            long = [(t, np.array(line)) for t, line in run if _length(np.array(line)) > SHORTEST]
            picks = np.linspace(0, len(long) - 1, min(len(long), MOST_POINTS)).round().astype(int)
            bands.append([self.point(*long[pick]) for pick in picks])
        return [band for band in bands if band]

    def point(self, temperature: float, phases: Array, slopes: Array | None = None) -> BandPoint:
        present = phases.max(axis=0) > ON_EDGE
        x = np.maximum(phases, TRACE)
        if slopes is None:
            slopes = self._responder.ln_slopes(temperature, x)
        ln_k_slopes = slopes[1] - slopes[0]
        covariance = ln_k_slopes.T @ self._spread @ ln_k_slopes
        variances = np.diag(covariance)
        factors = _factors(variances)
        k_low, k_high = (
            [value if there else None for value, there in zip(k, present, strict=True)]
            for k in (x[1] / x[0] / factors, x[1] / x[0] * factors)
        )
        inner, outer = np.stack(
            [self._across(temperature, x[p], x[1 - p], slopes[p]) for p in range(2)], axis=1
        )
        return BandPoint(
            T=temperature,
            phases=phase_pair(phases),
            inner=phase_pair((inner * present).round(9)),
            outer=phase_pair((outer * present).round(9)),
            k_low=k_low,
            k_high=k_high,
            s_factors=_factors(variances[:, None] + variances - 2 * covariance).round(5).tolist(),
        )

    def _across(self, temperature: float, x: Array, other: Array, slopes: Array) -> Array:
        """x moved into the gap and out of it. Movement along the binodal does not count."""
        direction, change = crossing(
            self._responder.isotherm(temperature).mixture, x, other, slopes
        )
        reach = np.sqrt(abs(change @ self._spread @ change))
        moved = x * np.exp(np.outer([1, -1], np.fmin(reach, WIDEST_LN_K) * direction))
        # A trace may be uncertain by any factor, yet cannot exceed what the data would have shown.
        moved = np.fmin(moved, x * (1 + np.abs(reach * direction)) + UNSEEN)
        across: Array = moved / moved.sum(axis=1, keepdims=True)
        return across


def _factors(ln_variances: Array) -> Array:
    factors: Array = np.exp(np.fmin(np.sqrt(np.abs(ln_variances)), WIDEST_LN_K))
    return factors


def crossing(mixture: Mixture, x: Array, other: Array, slopes: Array) -> tuple[Array, Array]:
    """A step in ln x that crosses the binodal, and how many of them each variable moves it."""
    # A phase leaves the binodal as Σ other_i ln a_i changes. Steps in ln x stay in the diagram.
    gradient = other + x * (ln_gamma_and_jacobian(mixture, x)[1] @ other) - x
    direction = gradient / x / np.maximum(1, np.abs(gradient / x))
    return direction, slopes @ gradient / (gradient @ direction)


def _length(phases: Array) -> float:
    return float(np.abs(np.diff(np.sqrt(phases), axis=0)).max())
