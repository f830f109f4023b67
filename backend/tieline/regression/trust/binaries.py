"""What parameters imply in each binary, beside an estimate that has not seen the tie lines."""

import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.pairs import ANY_DEPTH, pair_gaps
from tieline.errors import ConvergenceError, InputError
from tieline.intake.lookup.substances import Substance
from tieline.models.mixture import ln_gammas, mixture_at
from tieline.models.parameters import ParameterSet, restricted
from tieline.regression.prediction import estimates_of
from tieline.regression.trust.boiling import LIQUIDS, BoilingCurve, MixtureAt, boiling_curve
from tieline.regression.trust.linear import Covariance
from tieline.regression.trust.records import LARGEST_FACTOR, BinaryFigures
from tieline.regression.variables import Variables

# JSON has no infinity.
LARGEST_LN_GAMMA = 700.0
SLOPE_STEP = 1e-3


class BinaryModel:
    """One pair, as the fit or the estimate has it. `failure` says why there is no `boiling`."""

    def __init__(
        self,
        at: MixtureAt,
        temperature: float,
        substances: Sequence[Substance],
        boiling_points: Sequence[float | None],
    ) -> None:
        self.at, self._mixture = at, at(temperature)
        self.ln_gammas = ln_gammas(self._mixture, LIQUIDS)
        self.ln_limits: Array = self.ln_gammas[[0, -1], [0, 1]]
        self.boiling: BoilingCurve | None = None
        self.failure = ""
        if len(known := [t for t in boiling_points if t]) == 2:
            try:
                self.boiling = boiling_curve(at, substances, known)
            except ConvergenceError as error:
                self.failure = str(error)
            except InputError:
                self.failure = "the parameters are too large to compute with near boiling"

    @cached_property
    def gaps(self) -> list[Array]:
        return pair_gaps(self._mixture, ANY_DEPTH)[0, 1]

    def figures(self) -> BinaryFigures:
        first, second = np.exp(self.ln_limits.clip(-LARGEST_LN_GAMMA, LARGEST_LN_GAMMA))
        return BinaryFigures(
            gamma_infinity=(first, second),
            solubilities=np.vstack(self.gaps).min(axis=0).tolist() if self.gaps else None,
            azeotropes=self.boiling.azeotropes if self.boiling else None,
        )


@dataclass(frozen=True)
class ComparedPair:
    pair: tuple[int, int]
    substances: tuple[Substance, Substance]
    boiling_points: tuple[float | None, float | None]
    temperature: float
    fit: BinaryModel
    estimate: BinaryModel | None


def compared_pairs(
    parameter_set: ParameterSet,
    substances: Sequence[Substance],
    temperature: float,
    pairs: Sequence[tuple[int, int]] = (),
    heartbeat: Callable[[], None] = lambda: None,
) -> list[ComparedPair]:
    """Of these `pairs`, or else of all."""
    points, found = [substance.boiling_point for substance in substances], []
    for i, j in pairs or itertools.combinations(range(len(substances)), 2):
        heartbeat()
        two, boiling = (substances[i], substances[j]), (points[i], points[j])
        binary = restricted(parameter_set, [parameter_set.components[k] for k in (i, j)])
        fit = BinaryModel(partial(mixture_at, binary), temperature, two, boiling)
        estimate = None
        for prediction in estimates_of(two, temperature)[:1]:
            predicted = BinaryModel(prediction.mixture_at, temperature, two, boiling)
            estimate = predicted if np.isfinite(predicted.ln_gammas).all() else None
        found.append(ComparedPair((i, j), two, boiling, temperature, fit, estimate))
    return found


def middle_temperature(temperatures: Array) -> float:
    """One that was measured, at which the binaries are reported."""
    distinct = np.unique(temperatures)
    return float(distinct[len(distinct) // 2])


def gamma_factors(
    variables: Variables,
    point: Array,
    linear: Covariance | None,
    temperature: float,
    has_prior: bool,
) -> Array:
    """`[solvent, solute]`: the factor by which each γ∞ is uncertain, at 95 %.

    The model is evaluated at both ends of each axis of the covariance, within the bounds. A slope
    would not do: where γ∞ is flat in a parameter that the data leave open, it would look certain.
    A prior holds γ∞ itself, along a curved valley that a whole step would leave, so there it does.
    """
    pure, (low, high) = np.eye(len(variables.names)), variables.bounds
    if linear is None:
        return np.full(pure.shape, LARGEST_FACTOR)

    def limits(at: Array) -> Array:
        with suppress(InputError):
            return ln_gammas(mixture_at(variables.decode(at), temperature), pure)
        return np.full(pure.shape, np.inf)

    variances, axes = np.linalg.eigh(linear.from_data)
    centre, squares = limits(point), np.zeros(pure.shape)
    for step in (axes * linear.quantile * np.sqrt(variances.clip(0))).T:
        # A step far past the bounds would throw even the well-known variables against theirs.
        step = step / max(1.0, np.abs(step / (high - low)).max())
        share = SLOPE_STEP if has_prior else 1.0
        trials = [point + way * share * step for way in (1, -1)]
        ends = [limits(trial if has_prior else trial.clip(low, high)) for trial in trials]
        squares += (np.abs(ends - centre).max(axis=0) / share) ** 2
    factors: Array = np.exp(np.fmin(np.sqrt(squares), LARGEST_LN_GAMMA)).clip(max=LARGEST_FACTOR)
    return factors
