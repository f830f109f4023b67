"""Which binaries the model splits, and whether any tie line lies near enough to vouch for it."""

import itertools

import numpy as np

from tieline.arrays import Array
from tieline.measurements import Measurements
from tieline.regression.soundness import Declared, Judgement
from tieline.regression.trust.records import PairBehaviour
from tieline.wording import listed

# A tie line is near a binary if its midpoint has at most this much of anything else.
NEAR = 0.15
# A component keeps to one phase if the other has at most this share of its fraction there.
KEPT_OUT = 0.25


def pair_behaviours(
    measurements: Measurements, judgement: Judgement, declared: Declared
) -> list[PairBehaviour]:
    names, behaviours = measurements.names, []
    for i, j in itertools.combinations(range(len(names)), 2):
        temperatures = [t for t, gaps in judgement.gaps.items() if gaps[i, j]]
        supported = (i, j) in declared or seen_apart(measurements.compositions, [i, j])
        behaviours.append(
            PairBehaviour(
                components=(names[i], names[j]),
                splits_at=temperatures,
                declared=(i, j) in declared,
                extrapolated=bool(temperatures) and not supported,
            )
        )
    return behaviours


def seen_apart(measured: Array, pair: list[int]) -> bool:
    """Whether some tie line parts these two, rather than one of them from a third."""
    contrasts = measured[:, 0] - measured[:, 1]
    own, fractions = contrasts[:, pair], measured[:, :, pair]
    extremes = np.where(own > 0, contrasts.max(axis=1)[:, None], contrasts.min(axis=1)[:, None])
    others = 1 - fractions.mean(axis=1).sum(axis=1)
    near = (others <= NEAR) & (np.abs(own).min(axis=1) > others)
    # Each is what most tells its phase from the other, or comes close and keeps to that phase.
    kept = fractions.min(axis=1) <= KEPT_OUT * fractions.max(axis=1)
    leading = (own == extremes) | (kept & (np.abs(own) >= np.abs(extremes) / 2))
    return bool(((own.prod(axis=1) < 0) & (near | leading.all(axis=1))).any())


def pair_warnings(behaviours: list[PairBehaviour]) -> list[str]:
    pairs = [" + ".join(pair.components) for pair in behaviours if pair.extrapolated]
    if not pairs:
        return []
    binaries = "that binary" if len(pairs) == 1 else "those binaries"
    return [
        f"The model splits {listed(pairs)}, but no tie line lies near {binaries}: this is an "
        "extrapolation. If a pair is known to mix, declare it miscible and refit."
    ]


def split_pairs(names: list[str], judgement: Judgement) -> list[tuple[str, str]]:
    pairs = {pair for gaps in judgement.gaps.values() for pair in gaps if gaps[pair]}
    return [(names[i], names[j]) for i, j in sorted(pairs)]
