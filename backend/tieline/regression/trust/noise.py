"""How the error of a measured fraction grows with the fraction, as far as the residuals tell.

The standard deviation of a fraction x is taken to be proportional to 1 + x / knee. Each of a few
knees is weighed by its restricted likelihood (Patterson and Thompson, Biometrika 58 (1971) 545).
Arrays run over the tie lines first; the two phases of a tie line share one axis.
"""

from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.split import ON_EDGE
from tieline.models.mixture import Mixture, ln_gamma_and_jacobian

# From constant errors to nearly constant relative errors, with the chance of each beforehand.
KNEES = np.array([np.inf, 0.5, 0.15, 0.05, 0.015, 0.004])
CHANCES = np.array([0.4, 0.12, 0.12, 0.12, 0.12, 0.12])
RANK_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Noise:
    """`covariances[k]` of tie line k's deviations, up to a common factor.

    `residuals` and `leverages` are those of a linear refit with this noise as the weights.
    """

    covariances: Array
    residuals: Array
    leverages: Array
    chance: float


def error_transfer(mixture: Mixture, phases: Array, amount: float) -> Array:
    """∂(calculated − measured) / ∂(each fraction as read, before its phase is scaled to 1).

    An error also moves the midpoint, and with it the calculated tie line.
    """
    size = phases.shape[1]
    present = np.ix_(*[phases.max(axis=0) > ON_EDGE] * 2)
    amounts = np.clip([amount, 1 - amount], 1e-6, 1)
    one, other = (
        (np.diag(1 / x) - 1 + ln_gamma_and_jacobian(mixture, x)[1])[present] / share
        for x, share in zip(np.maximum(phases, ON_EDGE), amounts, strict=True)
    )
    there, to_first = np.zeros((2, size, size))
    there[present] = np.eye(len(one))
    scale = np.abs(one + other).max(axis=1, keepdims=True)
    to_first[present] = np.linalg.pinv((one + other) / scale) @ (other / scale)
    scalings = [(np.eye(size) - x[:, None]) @ there for x in phases]
    by_feed = np.vstack(
        [scalings[0] @ to_first / amounts[0], scalings[1] @ (there - to_first) / amounts[1]]
    )
    transfer: Array = by_feed @ np.hstack(scalings) / 2
    transfer[:size, :size] -= scalings[0]
    transfer[size:, size:] -= scalings[1]
    return transfer


def likely_noises(
    fractions: Array, transfers: Array, deviations: Array, slopes: Array, prior: Array, floor: float
) -> list[Noise]:
    """`prior` rows keep undetermined variables in range; no scatter is below `floor`."""
    # An error along the binodal leaves no deviation, so only some directions can be observed.
    bases, values, _ = np.linalg.svd(transfers)
    observed = values > RANK_TOLERANCE * values[:, :1]
    bases = (bases * observed[:, None]).mT
    padding = np.eye(observed.shape[1]) * ~observed[:, None]
    count = int(observed.sum())

    found, ln_likelihoods = [], []
    for knee in KNEES:
        spread = transfers * (1 + fractions / knee)[:, None]
        roots = np.linalg.qr(np.concatenate([(bases @ spread).mT, padding], axis=1)).R.mT
        whitening = np.linalg.solve(roots, bases)
        residuals, jacobians = (whitening @ deviations[..., None])[..., 0], whitening @ slopes
        scatter = np.sqrt((residuals**2).sum() / count + floor**2)
        design = np.vstack([*jacobians, scatter * prior])
        left, singular, _ = np.linalg.svd(design, full_matrices=False)
        left = left[: residuals.size].reshape(jacobians.shape)
        explained = np.einsum("krv,kr->v", left, residuals)
        rest = max((residuals**2).sum() - explained @ explained, 0) + count * floor**2
        ln_likelihoods.append(
            -np.log(np.abs(np.diagonal(roots, axis1=1, axis2=2))).sum()
            - np.log(singular).sum()
            - (count - len(singular)) / 2 * np.log(rest)
        )
        found.append((spread @ spread.mT, residuals - left @ explained, left @ left.mT))
    chances = CHANCES * np.exp(np.array(ln_likelihoods) - max(ln_likelihoods))
    chances /= chances.sum()
    return [Noise(*parts, chance) for parts, chance in zip(found, chances, strict=True)]
