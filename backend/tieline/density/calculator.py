"""Densities and excess volumes from a fitted model, with a warning where data do not reach."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import nnls

from tieline.arrays import Array
from tieline.density import perceptron, rackett, redlich_kister
from tieline.density.points import PURE, SAME_ISOTHERM, Points, reciprocal
from tieline.density.result import Constants, DensityResult, Equation, Network, RedlichKister
from tieline.errors import InputError
from tieline.intake.densities.data import HIGHEST_DENSITY, LOWEST_DENSITY, DensityMixture
from tieline.intake.temperatures import implausible
from tieline.measurements import Basis
from tieline.regression.trust.records import Record

FittedModel = RedlichKister | Equation | Network
SUM_TOLERANCE = 0.011
# In mole fraction, where 100 K count as 1.
JUST_OUTSIDE, WIDE_GAP = 0.02, 0.2
# Small enough that reaching the point comes before choosing near neighbours.
PREFER_NEAR = 0.01
# From further away, an extrapolated pure volume errs by as much as an excess volume is large.
NEAR_ENOUGH = 0.85


class DensityEstimate(Record):
    """kg/m³ and cm³/mol, at mole fractions `x`. The excess is over the model's pure liquids."""

    mixture: str
    T: float
    x: list[float]
    density: float
    molar_volume: float
    excess_volume: float | None
    warnings: list[str]


def densities_by(
    model: FittedModel, constants: list[Constants], mixture: DensityMixture, T: Array, x: Array
) -> Array:
    """For rows of mole fractions. NaN where the equation has no liquid."""
    masses = np.array(mixture.molar_masses)
    if isinstance(model, Network):
        return perceptron.predict(model, perceptron.features(model.inputs, T, x, masses))
    if isinstance(model, RedlichKister):
        return reciprocal(redlich_kister.molar_volumes(model, T, x), x, masses)
    by_name = {one.name: one for one in constants}
    own = [by_name[name] for name in mixture.components]
    return reciprocal(rackett.molar_volumes(model, own, T, x), x, masses)


def model_densities(result: DensityResult, mixture: int, T: Array, x: Array) -> Array:
    model = result.network or result.equation or result.mixtures[mixture].redlich_kister
    if model is None:
        raise InputError("the result holds no coefficients")
    return densities_by(model, result.constants, result.data.mixtures[mixture], T, x)


def model_excess_volumes(result: DensityResult, mixture: int, T: Array, x: Array) -> Array:
    """NaN where the data come nowhere near a pure liquid that is present."""
    points = Points.of(result.data.mixtures[mixture])
    excess = reciprocal(model_densities(result, mixture, T, x), x, points.masses)
    for i, corner in enumerate(np.eye(x.shape[1])):
        volume = np.full(len(T), np.nan)
        if reaches_pure(points, i):
            pure = model_densities(result, mixture, T, np.tile(corner, (len(T), 1)))
            volume = 1000 * points.masses[i] / pure
        excess -= np.where(x[:, i] > 0, x[:, i] * volume, 0)
    return excess


def density_at(
    result: DensityResult,
    composition: Sequence[float],
    temperature: float,
    *,
    mixture: int = 0,
    basis: Basis = "mole",
) -> DensityEstimate:
    """`mixture` counts from 0. The last fraction may be left out."""
    if not 0 <= mixture < len(result.mixtures):
        raise InputError(f"mixture: there is no such one among the {len(result.mixtures)} fitted")
    if cause := implausible(temperature):
        raise InputError(f"temperature: {cause}")
    data = result.data.mixtures[mixture]
    points = Points.of(data)
    x = _mole_fractions(composition, points.masses, basis)
    state = np.array([temperature]), x[None]
    density = model_densities(result, mixture, *state)
    if not LOWEST_DENSITY <= density[0] <= HIGHEST_DENSITY:
        raise InputError(
            f"the equation gives no liquid at {temperature:g} K and this composition: that is "
            "above the critical temperature, or too far from the data"
        )
    excess = float(model_excess_volumes(result, mixture, *state)[0])
    return DensityEstimate(
        mixture=data.label,
        T=temperature,
        x=x.tolist(),
        density=float(density[0]),
        molar_volume=float(reciprocal(density, x[None], points.masses)[0]),
        excess_volume=excess if np.isfinite(excess) else None,
        warnings=beyond_the_data(points, data.components, temperature, x),
    )


def beyond_the_data(points: Points, names: Sequence[str], T: float, x: Array) -> list[str]:
    warnings = []
    low, high = points.T.min(), points.T.max()
    if not low - SAME_ISOTHERM <= T <= high + SAME_ISOTHERM:
        measured = f"{low:g} K only" if low == high else f"{low:g} to {high:g} K"
        warnings.append(f"{T:g} K is outside the data, which cover {measured}.")
    for name, value, column in zip(names, x, points.x.T, strict=True):
        if not column.min() - 1e-6 <= value <= column.max() + 1e-6:
            warnings.append(
                f"The mole fraction {value:.4g} of {name} is outside the data, which cover "
                f"{column.min():.4g} to {column.max():.4g}."
            )
            break
    if warnings:
        return warnings
    # The point as a blend of the nearest measured ones. Between a and b, the blend's mean squared
    # distance is (x − a)(b − x), as is the error of an interpolation.
    distances = np.abs(points.x - x).max(axis=1) ** 2
    corners = np.vstack([points.x.T, (points.T - T) / 100, PREFER_NEAR * distances])
    shares, miss = nnls(corners, np.append(x, [0, 0]))
    if miss > JUST_OUTSIDE or not points.determine(T, x):
        return ["This combination of temperature and composition is outside the data."]
    if shares @ distances > WIDE_GAP**2 or (x.max() < PURE and not points.has_mixtures):
        return ["This composition lies in a wide gap between the measured ones."]
    return []


def _mole_fractions(composition: Sequence[float], masses: Array, basis: Basis) -> Array:
    if basis not in ("mole", "mass"):
        raise InputError(f"basis: {basis!r} is neither mole nor mass")
    x = np.array(composition, dtype=float)
    if x.shape == (len(masses) - 1,):
        x = np.append(x, max(1 - x.sum(), 0))
    if x.shape != masses.shape or not (x >= 0).all() or abs(x.sum() - 1) > SUM_TOLERANCE:
        raise InputError(f"composition: give {len(masses)} fractions from 0 to 1 that sum to 1")
    x = x / masses if basis == "mass" else x
    fractions: Array = x / x.sum()
    return fractions


def reaches_pure(points: Points, component: int) -> bool:
    """Whether a fit to these points can be followed to the pure liquid."""
    nearest, corner = points.x[:, component].argmax(), np.eye(len(points.masses))[component]
    is_near = bool(points.x[nearest, component] >= NEAR_ENOUGH)
    return is_near and points.determine(points.T[nearest], corner)


def excess_volumes(points: Points, smoothed: RedlichKister | None) -> tuple[Array, bool]:
    """V − Σ x_i V_i, NaN where a pure volume is unknown, and whether any was not measured.

    A pure liquid that its isotherm lacks is taken from the `smoothed` volumes, if data come near.
    """
    pure, measured = np.full(points.x.shape, np.nan), points.volumes
    is_estimated = False
    for i, corner in enumerate(np.eye(points.x.shape[1])):
        is_reached = reaches_pure(points, i)
        for rows in points.isotherms():
            ends = rows[points.x[rows, i] >= PURE]
            estimate = np.zeros(len(rows))
            if smoothed:
                corners = np.tile(corner, (len(rows), 1))
                estimate = redlich_kister.molar_volumes(smoothed, points.T[rows], corners)
            if len(ends):
                # The estimate carries the measurement to each point's exact temperature.
                pure[rows, i] = estimate + np.mean(measured[ends] - estimate[np.isin(rows, ends)])
            elif smoothed and is_reached:
                pure[rows, i], is_estimated = estimate, True
    excess = measured - np.where(points.x > 0, points.x * pure, 0).sum(axis=1)
    return excess, is_estimated
