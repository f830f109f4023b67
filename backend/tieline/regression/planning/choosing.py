"""Which of the candidates narrow a band most, by the fit's own linearisation."""

from collections.abc import Callable, Sequence

import numpy as np

from tieline.arrays import Array
from tieline.numerics import student_limit
from tieline.regression.planning.candidates import Line
from tieline.regression.trust.bands import crossing
from tieline.regression.trust.linear import CONFIDENCE, Linearisation, Responder

MOST_PASSES = 5


class Forecast:
    """The mean half-width of a band over the `lines`, once some of them have been measured.

    The band is that of the `solute`'s ln K or, without one, of the binodal.
    """

    def __init__(
        self, responder: Responder, linear: Linearisation, lines: Sequence[Line], solute: int | None
    ) -> None:
        self._linear, self._size = linear, lines[0].phases.shape[1]
        self._terms = np.array([linear.sampling.terms(responder, *line) for line in lines])
        self._slopes = np.vstack([_band_slopes(responder, line, solute) for line in lines])

    def band(self, chosen: Sequence[int]) -> float:
        return float(self._bands(self._terms[list(chosen)].sum(axis=0), len(chosen)))

    def with_each(self, chosen: Sequence[int]) -> Array:
        """The band with each candidate besides the chosen ones, of which none counts twice."""
        bands = self._bands(self._terms[list(chosen)].sum(axis=0) + self._terms, len(chosen) + 1)
        bands[list(chosen)] = np.inf
        return np.where(np.isnan(bands), np.inf, bands)

    def _bands(self, added: Array, count: int) -> Array:
        """The fit weighs tie lines as it is told to, not by their errors: hence the sandwich."""
        linear, normal, filling = self._linear, added[..., 0, :, :], added[..., 1, :, :]
        through = np.linalg.solve(linear.sampling.normal + normal, self._slopes.T)
        kept = self._slopes.T - normal @ through
        variances = (kept * (linear.covariance @ kept) + through * (filling @ through)).sum(axis=-2)
        before, after = (
            student_limit(CONFIDENCE, linear.degrees_of_freedom + more)
            for more in (0, count * self._size)
        )
        bands: Array = linear.quantile * after / before * np.sqrt(np.abs(variances)).mean(axis=-1)
        return bands


def _band_slopes(responder: Responder, line: Line, solute: int | None) -> Array:
    slopes = responder.ln_slopes(*line)
    if solute is not None:
        return np.array([(slopes[1] - slopes[0])[:, solute]])
    mixture, rows = responder.isotherm(line.T).mixture, []
    for x, other, own in zip(line.phases, line.phases[::-1], slopes, strict=True):
        direction, change = crossing(mixture, x, other, own)
        rows.append(change * np.abs(x * (direction - x @ direction)).max())
    return np.array(rows)


def most_telling(forecast: Forecast, count: int, heartbeat: Callable[[], None]) -> list[int]:
    """Chosen one by one, then exchanged while that helps (Fedorov). The most useful is first."""
    chosen: list[int] = []
    for _ in range(count):
        heartbeat()
        chosen.append(int(forecast.with_each(chosen).argmin()))
    for _ in range(MOST_PASSES):
        before = set(chosen)
        for _ in range(count):
            heartbeat()
            chosen = [*chosen[1:], int(forecast.with_each(chosen[1:]).argmin())]
        if set(chosen) == before:
            break
    ordered: list[int] = []
    for _ in range(count):
        left = (k for k in chosen if k not in ordered)
        ordered.append(min(left, key=lambda k: forecast.band([*ordered, k])))
    return ordered


def farthest(lines: Sequence[Line], measured: Sequence[Line], count: int) -> list[int]:
    """Each as far as possible from the measured ones and those before it; 100 K count as 1."""

    def places(each: Sequence[Line]) -> Array:
        return np.array([[line.T / 100, *line.phases.mean(axis=0)] for line in each])

    own, chosen = places(lines), []
    distances = np.linalg.norm(own[:, None] - places(measured), axis=2).min(axis=1)
    for _ in range(count):
        chosen.append(int(distances.argmax()))
        distances = np.minimum(distances, np.linalg.norm(own - own[chosen[-1]], axis=1))
        distances[chosen] = -1
    return chosen
