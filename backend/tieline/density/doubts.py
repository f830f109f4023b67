"""What should make the reader of a density fit careful."""

from collections.abc import Iterator

import numpy as np

from tieline.density.points import Points
from tieline.density.redlich_kister import coefficient_count
from tieline.density.result import DensityResult
from tieline.regression.wording import listed

FEWEST_SPARE_POINTS = 3
# Densimeters are far better than this, so a series that misses by more has met a slip.
SUSPECT_PERCENT = 0.5
SUSPECT_EXCESS = 0.05
SAME_MOLAR_MASS_DIGITS = 1


def doubts(result: DensityResult) -> list[str]:
    return [*_of_mixtures(result), *_of_network(result)]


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
        if fit.redlich_kister is None:
            continue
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
