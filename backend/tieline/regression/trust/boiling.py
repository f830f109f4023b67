"""How a binary boils at 1 atm, under an ideal vapour. See docs/method/binaries.md."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from tieline.arrays import Array
from tieline.equilibrium.lattice import edge_points
from tieline.equilibrium.pairs import ANY_DEPTH, pair_gaps
from tieline.errors import ConvergenceError
from tieline.intake.lookup.substances import ATMOSPHERE, Substance
from tieline.models.mixture import Mixture, ln_gammas
from tieline.numerics import x_ln_x
from tieline.regression.trust.records import Azeotrope

MixtureAt = Callable[[float], Mixture]

LIQUIDS = edge_points(60)
# Boiling is sought between these shares of the lower and of the higher boiling point.
COLDEST, HOTTEST = 0.8, 1.25
# The model is evaluated at a few temperatures, and a polynomial in 1/T fills in the many between.
_NODES, _STEPS = chebpts2(7), np.linspace(-1, 1, 100)
_FILL = chebvander(_STEPS, len(_NODES) - 1) @ np.linalg.inv(chebvander(_NODES, len(_NODES) - 1))
MOST_ROUNDS, SETTLED_KELVIN = 12, 0.005


@dataclass(frozen=True)
class BoilingCurve:
    """Bubble points, by rising fraction `x` of the first component; `y` is that in the vapour.

    The two liquids that boil together are neighbours, with the same `T` and `y`.
    """

    x: Array
    y: Array
    T: Array
    azeotropes: list[Azeotrope]


def ln_vapour_pressures(substances: Sequence[Substance], temperature: float) -> Array:
    """In atm; NaN where unknown."""
    found = [s.vapour.ln_kilopascals(temperature) if s.vapour else np.nan for s in substances]
    pressures: Array = np.array(found) - np.log(ATMOSPHERE)
    return pressures


def boiling_curve(
    mixture_at: MixtureAt, substances: Sequence[Substance], boiling_points: Sequence[float]
) -> BoilingCurve:
    """Raises `ConvergenceError` if some liquid does not boil anywhere near the pure ones."""
    ends = 1 / (COLDEST * min(boiling_points)), 1 / (HOTTEST * max(boiling_points))
    nodes, inverses = (np.interp(places, (-1, 1), ends) for places in (_NODES, _STEPS))
    pure = np.array([ln_vapour_pressures(substances, 1 / u) for u in inverses.tolist()])
    at_nodes = np.array([ln_gammas(mixture_at(1 / u), LIQUIDS) for u in nodes])
    gammas = np.tensordot(_FILL, at_nodes, 1)
    with np.errstate(all="ignore"):
        excess = np.log(np.einsum("tpi,pi->tp", np.exp(gammas + pure[:, None]), LIQUIDS))
    if not (np.isfinite(excess).all() and (excess > 0).any(axis=0).all()):
        raise ConvergenceError(f"some mixtures do not boil below {1 / ends[1]:.0f} K")
    each, above = np.arange(len(LIQUIDS)), np.maximum((excess > 0).argmax(axis=0), 1)
    before, after = excess[above - 1, each], excess[above, each]
    share = np.divide(before, before - after, out=np.zeros(len(each)), where=before < 0)

    def at_boiling(values: Array) -> Array:
        low, high = values[above - 1].T, values[above].T
        between: Array = (low + share * (high - low)).T
        return between

    # Row p has every liquid at the temperature at which liquid p would boil.
    everywhere, temperatures = at_boiling(gammas), 1 / at_boiling(inverses)
    own = everywhere[each, each]
    energies = np.einsum("pqi,qi->pq", everywhere, LIQUIDS) + x_ln_x(LIQUIDS).sum(axis=1)
    planes = (own + np.log(np.maximum(LIQUIDS, 1e-300))) @ LIQUIDS.T
    is_stable = (energies - planes).min(axis=1) > -1e-10
    if (is_stable & (before > 0)).any():
        raise ConvergenceError(f"some mixtures boil below {1 / ends[0]:.0f} K")
    ln_k = own + at_boiling(pure)
    partial = LIQUIDS * np.exp(ln_k)
    columns = LIQUIDS[:, 0], partial[:, 0] / partial.sum(axis=1), temperatures, ln_k @ [1, -1]
    points = np.column_stack([*columns, np.zeros(len(each))])[is_stable]
    outside = points.copy()
    for k in np.flatnonzero(np.diff(each[is_stable]) > 1):
        pair = _two_liquids(mixture_at, outside[k : k + 2], inverses, pure)
        x = points[:, 0]
        points = np.vstack([points[x < pair[0, 0]], pair, points[x > pair[1, 0]]])
    return BoilingCurve(points[:, 0], points[:, 1], points[:, 2], _azeotropes(points))


def _two_liquids(mixture_at: MixtureAt, beside: Array, inverses: Array, pure: Array) -> Array:
    """The points at which a gap boils, from those `beside` it. The first is marked as its start."""
    temperature, middle = beside[:, 2].min(), beside[:, 0].mean()
    last: tuple[float, float] | None = None
    for _ in range(MOST_ROUNDS):
        mixture = mixture_at(temperature)
        gaps = pair_gaps(mixture, ANY_DEPTH)[0, 1]
        if not gaps:
            break
        phases = min(gaps, key=lambda gap: abs(gap[:, 0].mean() - middle))
        phases = np.maximum(phases[phases[:, 0].argsort()], 1e-300)
        # Each activity is read in the liquid that is rich in that component.
        partial = np.exp((np.log(phases) + ln_gammas(mixture, phases))[[1, 0], [0, 1]] + pure)
        excess = np.log(partial.sum(axis=1))
        step = 1 / np.interp(0, excess, inverses) - temperature
        if abs(step) < SETTLED_KELVIN:
            ratio = np.interp(0, excess, np.log(partial) @ [1, -1])
            same = np.tile([1 / (1 + np.exp(-ratio)), temperature + step], (2, 1))
            return np.column_stack([phases[:, 0], same, ratio - np.log(phases) @ [1, -1], [1, 0]])
        slope = (step - last[1]) / (temperature - last[0]) if last else -1.0
        last = temperature, step
        temperature -= step / min(slope, -0.2)
    # A gap that closes just here is no wider than the points beside it.
    if abs(beside[1, 2] - beside[0, 2]) > 0.5:
        raise ConvergenceError("the temperature at which its two liquids boil was not found")
    return np.column_stack([beside[:, :4], [1, 0]])


def _azeotropes(points: Array) -> list[Azeotrope]:
    """Where the relative volatility passes 1."""
    x, y, temperatures, ln_volatility, starts_gap = points.T
    found = []
    for k in np.flatnonzero(np.diff(ln_volatility > 0)):
        share = ln_volatility[k] / (ln_volatility[k] - ln_volatility[k + 1])
        at, vapour, liquid = (v[k] + share * (v[k + 1] - v[k]) for v in (temperatures, y, x))
        if starts_gap[k]:
            found.append(Azeotrope(kind="heterogeneous", T=at, x=vapour))
        elif ln_volatility[k] > 0:
            found.append(Azeotrope(kind="minimum-boiling", T=at, x=liquid))
        else:
            found.append(Azeotrope(kind="maximum-boiling", T=at, x=liquid))
    return found
