"""A γ∞, a solubility or an azeotrope that the user knows: its block, and how the fit met it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.pairs import ANY_DEPTH, pair_gaps
from tieline.errors import InputError
from tieline.intake.lookup.substances import ATMOSPHERE, Substance
from tieline.measurements import Component, Measurements
from tieline.models.mixture import Mixture, ln_gammas, mixture_at
from tieline.models.parameters import ParameterSet, restricted
from tieline.regression.blocks import Binary, Block, TieLines
from tieline.regression.options import FitOptions
from tieline.regression.preparation import known_values

# Per unit of ln γ or ln x: a miss of 5 % weighs about as much as all the tie lines of a usual fit.
WEIGHT = 0.6
# 1 % in γ moves an azeotrope by about 0.3 K, so it is held more firmly.
AZEOTROPE_WEIGHT = 2.0
# So a γ∞ or a solubility is taken to be known to 5 %.
SCATTER = 0.03
# How far into the gap, of the way to the other component, a solubility's feed is taken to lie.
INSIDE = 0.08
# Beyond these factors, the fit has not kept what it was given.
TOLERANCE, AZEOTROPE_TOLERANCE = 1.2, 1.03


@dataclass(frozen=True)
class Known:
    """`factor` says how far the pair's mixture, at the block's temperature, is from the value."""

    words: str
    block: Block
    factor: Callable[[Mixture], float]
    tolerance: float = TOLERANCE


def knowledge(substances: Sequence[Substance], options: FitOptions) -> list[Known]:
    makers = {"gamma_infinity": _gamma_infinity, "solubility": _solubility, "azeotrope": _azeotrope}
    return [
        makers[kind](substances[i], substances[j], value, temperature)
        for kind, i, j, value, temperature in known_values([s.name for s in substances], options)
    ]


def _gamma_infinity(one: Substance, other: Substance, gamma: float, temperature: float) -> Known:
    words = f"γ∞ = {gamma:g} for {one.name} in {other.name} at {temperature:g} K"
    block, factor = _activities(one, other, temperature, 0.0, np.log([gamma]), WEIGHT)
    return Known(words, block, factor)


def _azeotrope(one: Substance, other: Substance, x: float, temperature: float) -> Known:
    """Liquid and vapour are alike, so each γ is 1 atm over the vapour pressure."""
    wanted = []
    for substance in (one, other):
        if substance.vapour is None:
            raise InputError(
                f"known_azeotrope: it needs the vapour pressure of “{substance.name}”, but "
                f"{substance.no_vapour}. Give a γ∞ instead"
            )
        if substance.is_carboxylic_acid:
            raise InputError(
                f"known_azeotrope: the vapour of “{substance.name}” is not ideal, since carboxylic "
                "acids form dimers. Give a γ∞ instead"
            )
        wanted.append(np.log(ATMOSPHERE) - substance.vapour.ln_kilopascals(temperature))
    if not np.abs(wanted).max() < np.log(1000):
        raise InputError(
            f"known_azeotrope: {one.name} + {other.name} cannot boil at {temperature:g} K and "
            "1 atm; give the temperature in K"
        )
    words = f"the azeotrope of {x:g} {one.name} in {other.name} at {temperature:g} K"
    block, factor = _activities(one, other, temperature, x, np.array(wanted), AZEOTROPE_WEIGHT)
    return Known(words, block, factor, AZEOTROPE_TOLERANCE)


def _activities(
    one: Substance, other: Substance, temperature: float, x: float, wanted: Array, weight: float
) -> tuple[Block, Callable[[Mixture], float]]:
    block = Binary([one.name, other.name], [temperature], np.array([x]), knee=np.inf)
    block.wanted[0, : len(wanted)], block.roots[0, : len(wanted)] = wanted, weight
    block.scatter = SCATTER

    def factor(mixture: Mixture) -> float:
        found = ln_gammas(mixture, np.array([[x, 1 - x]]))[0, : len(wanted)]
        return float(np.exp(np.abs(found - wanted).max()))

    return block, factor


def _solubility(one: Substance, other: Substance, x: float, temperature: float) -> Known:
    """A tie line of which only one number counts; its far end merely places the feed."""
    far = x + 2 * INSIDE * (1 - x)
    components, line = (Component(one.name), Component(other.name)), [[x, 1 - x], [far, 1 - far]]
    data = Measurements(components, np.array([temperature]), np.array([line]))
    weights = np.array([[[1.0, 0.0], [0.0, 0.0]]])
    block = TieLines(data, weights, {(0, 1): True}, WEIGHT, role="known", last_digit=x / 100)
    block.scatter = SCATTER

    def factor(mixture: Mixture) -> float:
        ends = [gap[:, 0].min() for gap in pair_gaps(mixture, ANY_DEPTH)[0, 1]]
        return float(max(ends[0] / x, x / ends[0])) if ends else np.inf

    words = f"the solubility {x:g} of {one.name} in {other.name} at {temperature:g} K"
    return Known(words, block, factor)


def outcomes(known: Sequence[Known], parameter_set: ParameterSet) -> Iterator[tuple[bool, str]]:
    """For each value, whether the parameters keep it, and a sentence."""
    for each in known:
        binary = restricted(parameter_set, each.block.names)
        factor = each.factor(mixture_at(binary, each.block.temperatures[0]))
        if factor <= each.tolerance:
            yield True, f"You gave {each.words}; the fit is within {100 * (factor - 1):.1f} %."
        else:
            miss = f"by a factor of {factor:.3g}" if np.isfinite(factor) else "altogether"
            yield (
                False,
                (
                    f"The fit misses {each.words} {miss}: the model cannot hold both it and the "
                    "tie lines. Check the value, or let α be fitted."
                ),
            )
