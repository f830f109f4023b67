"""The solvent that each number of stages needs for a recovery, and how sure a fit is of it.

A solvent ratio goes about as 1/K, so its logarithm is nearly linear in the parameters. The number
of stages is not, and takes its range from the ratios'.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.cascade import RATIO, Cascade
from tieline.equilibrium.split import TRACE, split
from tieline.equilibrium.stages import Stages
from tieline.extraction.records import MOST_STAGES
from tieline.models.catalogue import MODELS
from tieline.models.mixture import Mixture, mixture_at
from tieline.models.parameters import ParameterSet
from tieline.models.terms import TERMS
from tieline.regression.result import FitResult
from tieline.regression.trust.bands import SHORTEST, WIDEST_LN_K
from tieline.regression.variables import parameter_named

STEP = 1e-6


@dataclass(frozen=True)
class Neighbourhood:
    """The mixture after a small step in each fitted parameter, and the covariance in such steps.

    That is scaled so that its standard errors are 95 % limits.
    """

    neighbours: list[Mixture]
    covariance: Array

    @classmethod
    def of(cls, fit: ParameterSet, temperature: float) -> Self | None:
        known = fit.uncertainty if isinstance(fit, FitResult) else None
        if not (known and known.quantile):
            return None
        stepped, steps = zip(
            *(_step(fit, e.name, temperature) for e in known.estimates), strict=True
        )
        covariance = known.quantile**2 * np.array(known.covariance) / np.outer(steps, steps)
        return cls([mixture_at(each, temperature) for each in stepped], covariance)

    def ratio_factor(self, stages: Stages, cascade: Cascade, solute: int) -> float:
        """From the cascade's solvent ratio to the limits of that which gives the same recovery."""
        loss = stages.loss_place(cascade, solute)
        return self._factor(stages.equations.responses(cascade, loss, RATIO, self.neighbours))

    def loss_factor(self, stages: Stages, cascade: Cascade, solute: int) -> float:
        """From the solute left in the raffinate to its limits, with the same solvent."""
        loss = stages.loss_place(cascade, solute)
        return self._factor(stages.equations.responses(cascade, RATIO, loss, self.neighbours))

    def construction_factor(
        self, mixture: Mixture, lines: Array, construct: Callable[[Array], float | None]
    ) -> float | None:
        """From a ratio that is constructed from the mixture's tie `lines` to its limits."""
        lines = lines[np.abs(lines[:, 0] - lines[:, 1]).max(axis=1) > SHORTEST]
        ratios = [construct(_settled(each, lines)) for each in (mixture, *self.neighbours)]
        if not all(ratios):
            return None
        own, *others = np.log(np.array(ratios, dtype=float))
        return self._factor(np.array(others) - own)

    def _factor(self, ln_changes: Array) -> float:
        error = np.sqrt(abs(ln_changes @ self.covariance @ ln_changes))
        return float(np.exp(np.fmin(error, WIDEST_LN_K)))


def _settled(mixture: Mixture, lines: Array) -> Array:
    """The mixture's tie lines through the same midpoints."""
    moved = np.maximum(lines, TRACE)
    for line in moved:
        split(mixture, line.mean(axis=0), np.log(line[0] / line[1]), line)
    return moved


def _step(fit: ParameterSet, name: str, temperature: float) -> tuple[ParameterSet, float]:
    term, i, j = parameter_named(name) or ("Q", 0, 0)
    step = STEP / TERMS[term].basis(temperature) if term in TERMS else STEP
    values = np.array(getattr(fit.parameters, term))
    is_mirrored = term == "alpha" or MODELS[fit.model].is_symmetric
    for cell in [()] if term == "Q" else [(i, j), (j, i)][: 1 + is_mirrored]:
        values[cell] += step
    parameters = fit.parameters.model_copy(update={term: values.tolist()})
    return fit.model_copy(update={"parameters": parameters}), step


def cascades_at_target(
    stages: Stages,
    solute: int,
    target: float,
    routing: Callable[[int], Array],
    start: Callable[[int], Cascade | None],
) -> Iterator[Cascade]:
    """For each number of stages that has a solvent ratio. `start` gives one at any recovery."""
    found = None
    for count in range(1, MOST_STAGES + 1):
        if found:
            found = stages.longer_at_same_loss(found, solute, routing(count))
        if not found and (other := start(count)):
            found = stages.reaching(other, solute, 1 - target)
        if found:
            yield found
