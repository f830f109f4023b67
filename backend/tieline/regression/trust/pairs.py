"""Which binaries the model splits, and whether any tie line lies near enough to vouch for it."""

import itertools

import numpy as np

from tieline.measurements import Measurements
from tieline.regression.soundness import Declared, Verdict
from tieline.regression.trust.records import PairBehaviour

# A tie line speaks for a binary if its midpoint has at most this much of anything else.
NEAR = 0.15


def pair_behaviours(
    measurements: Measurements, verdict: Verdict, declared: Declared
) -> list[PairBehaviour]:
    names, behaviours = measurements.names, []
    for i, j in itertools.combinations(range(len(names)), 2):
        temperatures = [t for t, gaps in verdict.gaps.items() if gaps[i, j]]
        others = 1 - measurements.midpoints[:, [i, j]].sum(axis=1)
        contrast = np.diff(measurements.compositions[:, :, [i, j]], axis=1)[:, 0]
        # Near the binary, and parting these two rather than one of them from a third.
        parted = (contrast.prod(axis=1) < 0) & (np.abs(contrast).min(axis=1) > others)
        supported = ((others <= NEAR) & parted).any() or (i, j) in declared
        behaviours.append(
            PairBehaviour(
                components=(names[i], names[j]),
                splits_at=temperatures,
                declared=(i, j) in declared,
                extrapolated=bool(temperatures) and not supported,
            )
        )
    return behaviours


def pair_warnings(behaviours: list[PairBehaviour]) -> list[str]:
    return [
        f"The model splits {' + '.join(pair.components)}, but no tie line lies near that binary: "
        "this is an extrapolation. If the two are known to mix, declare them miscible and refit."
        for pair in behaviours
        if pair.extrapolated
    ]


def split_pairs(names: list[str], verdict: Verdict) -> list[tuple[str, str]]:
    pairs = {pair for gaps in verdict.gaps.values() for pair in gaps if gaps[pair]}
    return [(names[i], names[j]) for i, j in sorted(pairs)]
