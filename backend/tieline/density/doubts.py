"""What should make the reader of a density fit careful."""

from collections.abc import Iterator

import numpy as np

from tieline.density.calculator import reaches_pure
from tieline.density.points import Points, is_determined
from tieline.density.redlich_kister import coefficient_count
from tieline.density.result import DensityResult
from tieline.intake.densities.data import SAME_MOLAR_MASS
from tieline.intake.lookup.blends import identify_substance
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.wording import listed

FEWEST_SPARE_POINTS = 3
# Densimeters are far better than this, so a series that misses by more has met a slip.
SUSPECT_PERCENT = 0.5
SUSPECT_EXCESS = 0.05
SAME_MOLAR_MASS_DIGITS = 1


def doubts(result: DensityResult) -> list[str]:
    checks = _of_molar_masses, _of_mixtures, _of_compressibilities, _of_network
    return [doubt for check in checks for doubt in check(result)]


def _of_molar_masses(result: DensityResult) -> Iterator[str]:
    """Worth the slow look-up only where the mole fractions rest on them."""
    stated = {
        name: mass
        for mixture in result.data.mixtures
        if mixture.basis == "mass"
        for name, mass in zip(mixture.components, mixture.molar_masses, strict=True)
    }
    for name, mass in stated.items():
        try:
            known = identify_substance(name)
        except UnknownCompoundError:
            continue
        if abs(known.molar_mass / mass - 1) > SAME_MOLAR_MASS:
            yield (
                f"“{name}” is given {mass:g} g/mol, but {known} has {known.molar_mass:.2f}. If the "
                "molar masses are out of order, every mole fraction here is wrong."
            )


def _of_mixtures(result: DensityResult) -> Iterator[str]:
    if result.equation and result.points - result.coefficient_count < FEWEST_SPARE_POINTS:
        yield _too_few(result.coefficient_count, result.points)
    for mixture, fit in zip(result.data.mixtures, result.mixtures, strict=True):
        points = Points.of(mixture)
        shares = np.abs(np.array(fit.excess_volumes, dtype=float)) / points.volumes
        if (shares > SUSPECT_EXCESS).any():
            yield (
                f"{mixture.label}: the excess volume reaches {np.nanmax(shares):.0%} of the "
                "volume, which is rare. Check the basis and the order of the molar masses."
            )
        if not points.has_mixtures:
            yield f"{mixture.label}: only pure liquids were measured, so mixing is not tested."
        if fit.redlich_kister is None:
            continue
        if far := [
            name for i, name in enumerate(mixture.components) if not reaches_pure(points, i)
        ]:
            yield (
                f"{mixture.label}: the data do not fix the volume of pure {listed(far)}, so the "
                "coefficients are no pure or excess volumes. Use them together, within the data."
            )
        count = coefficient_count(fit.redlich_kister)
        if fit.errors.points - count < FEWEST_SPARE_POINTS:
            yield f"{mixture.label}: {_too_few(count, fit.errors.points)}"
        if all(len(term.coefficients) == 1 for term in fit.redlich_kister.terms):
            yield (
                f"{mixture.label}: the equation does not depend on temperature, and holds near "
                f"{fit.redlich_kister.T0:g} K only."
            )
        if fit.errors.largest_percent > SUSPECT_PERCENT:
            worst = int(np.abs(fit.calculated / points.density - 1).argmax())
            yield (
                f"{mixture.place(worst)}: the fit misses this density by "
                f"{fit.errors.largest_percent:.2g} %. Check the point, the basis and the names."
            )


def _of_compressibilities(result: DensityResult) -> Iterator[str]:
    if not (result.equation and result.equation.Z_RA):
        return
    # Two names of one compound share its Z_RA.
    owners = {one.name: one.cas or one.name for one in result.constants}
    compounds = list(dict.fromkeys(owners.values()))
    rows = dict(zip(compounds, np.eye(len(compounds)), strict=True))
    design = np.vstack(
        [
            Points.of(mixture).x @ [rows[owners[name]] for name in mixture.components]
            for mixture in result.data.mixtures
        ]
    )
    if loose := [name for name, one in owners.items() if not is_determined(design, rows[one])]:
        yield (
            f"The compositions do not fix the Z_RA of {listed(loose)}. Use the constants "
            "together, within the data."
        )


def _too_few(coefficients: int, points: int) -> str:
    return f"{coefficients} coefficients rest on {points} points, so the errors say little."


def _of_network(result: DensityResult) -> Iterator[str]:
    if result.validation is None:
        return
    if result.validation.left_out is None:
        yield "No mixture was left out whole, so nothing is known of the error on another one."
    alike: dict[tuple[float, ...], dict[str, None]] = {}
    for mixture in result.data.mixtures:
        masses = tuple(round(mass, SAME_MOLAR_MASS_DIGITS) for mass in mixture.molar_masses)
        alike.setdefault(masses, {})[mixture.label] = None
    for labels in alike.values():
        if len(labels) > 1:
            yield (
                "The network knows a component by its molar mass alone, and cannot tell apart "
                f"{listed(list(labels))}."
            )
