"""What the aim `simulation` expects of each binary before it sees the tie lines.

The prior is on ln γ and not on the parameters, so it suits every model. Its numbers were chosen on
published ternaries; docs/method/simulation.md has the method and the trade-off.
"""

from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.pairs import pair_gaps
from tieline.errors import ConvergenceError
from tieline.intake.lookup.substances import Substance
from tieline.models.catalogue import Model
from tieline.models.mixture import ln_gammas
from tieline.regression.blocks import Binary
from tieline.regression.prediction import Prediction, estimates_of
from tieline.regression.trust.boiling import boiling_curve
from tieline.regression.variables import WIDE_SPAN

FRACTIONS = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.9, 1])
# A pair that misses by its expected error costs as much as one mole fraction that is this far off.
WEIGHT = 0.05
# The estimate's expected error in ln γ, and how it grows with the pair's largest |ln γ|.
ERROR, RELATIVE_ERROR = 0.25, 0.15
# The estimate is sometimes plain wrong, so beyond this many errors it pulls no harder.
KNEE = 3.0
# With no estimate: a Margules constant, and its error.
USUAL_CONSTANT, USUAL_ERROR = 1.5, 5.0
USUAL_ALPHA, ALPHA_ERROR = 0.3, 1.0
# Of m, in NRTL's τ. It keeps two large values from cancelling where the data cannot see.
INTERACTION_ERROR = 25.0
# Distillation uses a pair at its boiling point. That counts this much, and at most so many K above.
BOILING_SHARE, BOILING_REACH = 0.5, 80.0
# Over this many K, ln γ departs from 1/T by this share of what the estimate says, within an error.
SLOPE_STEP, SLOPE_TRUST, SLOPE_ERROR, INTERACTION_SLOPE_ERROR = 40.0, 0.7, 0.8, 2.5
# In ln γ. A shallow azeotrope is lost within the usual error, yet decides a distillation.
AZEOTROPE_ERROR = 0.05
# What is left of the prior for a pair of which the user knows better.
OUTRANKED = 0.2

_MIXTURES = np.column_stack([FRACTIONS, 1 - FRACTIONS])


@dataclass(frozen=True)
class PairPrior:
    """`ln_gammas[t]` is the estimate, if any, at the data, the boiling point and a step above."""

    names: tuple[str, str]
    temperatures: list[float]
    ln_gammas: Array | None
    is_split: bool | None
    # The estimate's azeotrope of one liquid: its T, its fraction, and ln γ of both there.
    azeotrope: tuple[float, float, Array] | None = None

    @property
    def pair(self) -> frozenset[str]:
        return frozenset(self.names)

    def azeotrope_block(self, strength: float) -> Binary:
        assert self.azeotrope is not None
        temperature, x, wanted = self.azeotrope
        block = Binary(self.names, [temperature], np.array([x]), knee=np.inf)
        block.wanted[0, :2], block.roots[0, :2] = wanted, WEIGHT * strength / AZEOTROPE_ERROR
        return block

    def block(self, model: Model, strength: float) -> Binary:
        weight = WEIGHT * strength
        each = weight / np.sqrt(len(FRACTIONS))
        block = Binary(self.names, self.temperatures, FRACTIONS, KNEE * each)
        block.scatter = weight / 2  # its points share one error, and so count for less
        wanted, roots = block.wanted[:, block.GAMMAS], block.roots[:, block.GAMMAS]
        if self.ln_gammas is None:
            wanted[0], roots[0] = USUAL_CONSTANT * (1 - _MIXTURES).ravel() ** 2, each / USUAL_ERROR
        else:
            errors = ERROR + RELATIVE_ERROR * np.abs(self.ln_gammas[:2]).max(axis=1, keepdims=True)
            wanted[:2], roots[:2] = self.ln_gammas[:2], each * np.c_[[1, BOILING_SHARE]] / errors
        block.roots[0, block.INTERACTIONS] = weight / (INTERACTION_ERROR * model.scale)
        if "alpha" in model.extras:
            block.wanted[0, block.ALPHA], block.roots[0, block.ALPHA] = (
                USUAL_ALPHA,
                weight / ALPHA_ERROR,
            )
        if len(self.temperatures) > 2:
            block.carried[2] = ratio = self.temperatures[0] / self.temperatures[2]
            roots[2] = each / SLOPE_ERROR
            block.roots[2, block.INTERACTIONS] = weight / (INTERACTION_SLOPE_ERROR * model.scale)
            if self.ln_gammas is not None:
                wanted[2] = SLOPE_TRUST * (self.ln_gammas[2] - ratio * self.ln_gammas[0])
        return block


def pair_prior(one: Substance, other: Substance, span: tuple[float, float]) -> PairPrior:
    """`span` is that of the pair's data."""
    middle = float(sum(span)) / 2
    points = [t for substance in (one, other) if (t := substance.boiling_point)]
    boiling = np.mean(points) if len(points) == 2 else min(points, default=middle + 50) + 20
    temperatures = [middle, float(np.clip(boiling, middle, middle + BOILING_REACH))]
    temperatures += [middle + SLOPE_STEP] * bool(span[1] - span[0] >= WIDE_SPAN - 1e-9)
    estimate = is_split = azeotrope = None
    if predictions := estimates_of([one, other], middle):
        mixtures = [[each.mixture_at(t) for t in temperatures] for each in predictions]
        estimate = np.mean([[ln_gammas(m, _MIXTURES).ravel() for m in row] for row in mixtures], 0)
        is_split = all(pair_gaps(row[0])[0, 1] for row in mixtures)
        azeotrope = None if is_split else _azeotrope(predictions[0], [one, other])
    return PairPrior((one.name, other.name), temperatures, estimate, is_split, azeotrope)


def _azeotrope(prediction: Prediction, pair: list[Substance]) -> tuple[float, float, Array] | None:
    points = [t for substance in pair if (t := substance.boiling_point)]
    if len(points) < 2 or any(substance.is_carboxylic_acid for substance in pair):
        return None
    try:
        found = boiling_curve(prediction.mixture_at, pair, points).azeotropes
    except ConvergenceError:
        return None
    if len(found) != 1 or found[0].kind == "heterogeneous":
        return None
    temperature, x = found[0].T, found[0].x
    return temperature, x, ln_gammas(prediction.mixture_at(temperature), np.array([[x, 1 - x]]))[0]
