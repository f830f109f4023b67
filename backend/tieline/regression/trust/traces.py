"""The relative errors of the small fractions, which the RMSD does not see."""

import numpy as np

from tieline.arrays import Array
from tieline.measurements import Measurements
from tieline.regression.trust.records import TraceError

SMALL = 0.02
# Scaling a phase to a sum of 1 may have moved a printed number by this share.
RESCALING = 0.003
WIDEST_MISS = 1e12


def trace_errors(measurements: Measurements, calculated: Array) -> list[TraceError]:
    measured, factors = measurements.compositions, misses(measurements, calculated)
    errors = []
    for i, name in enumerate(measurements.names):
        for p in range(2):
            own = factors[(measured[:, p, i] > 0) & (measured[:, p, i] < SMALL), p, i]
            if len(own):
                errors.append(
                    TraceError(
                        component=name,
                        phase="II" if p else "I",
                        count=len(own),
                        median_factor=np.exp(np.median(np.log(own))),
                        worst_factor=own.max(),
                    )
                )
    return errors


def misses(measurements: Measurements, calculated: Array) -> Array:
    """The factor from each fraction to the nearest that prints like the measured; 1 for a zero."""
    measured = measurements.compositions
    slack = _rounding(measured)
    # A stored result no longer knows in which basis its table was printed.
    if all(masses := [component.molar_mass for component in measurements.components]):
        by_mass = measured * np.array(masses)
        slack = np.maximum(slack, _rounding(by_mass / by_mass.sum(axis=2, keepdims=True)))
    ratios = np.divide(calculated, measured, out=np.ones(measured.shape), where=measured > 0)
    ratios = ratios.clip(1 / WIDEST_MISS, WIDEST_MISS)
    factors: Array = np.maximum(ratios / (1 + slack), (1 - slack) / ratios).clip(1)
    return factors


def _rounding(fractions: Array) -> Array:
    """Half a unit of the last printed digit, as a share of each fraction."""
    is_small = (fractions > 0) & (fractions < 5 * SMALL)
    if not is_small.any():
        return np.zeros(fractions.shape)
    units = fractions[..., None] * 10.0 ** np.arange(16)
    decimals = (np.abs(units - units.round()) <= RESCALING * units).argmax(axis=-1) * is_small
    # A number that ends in zeros looks shorter than its neighbours show it to be.
    decimals = np.maximum(decimals.max(axis=0), np.median(decimals[is_small]))
    shares: Array = 0.5 / np.maximum(fractions * 10.0**decimals, 1)
    return shares
