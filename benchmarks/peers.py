"""The composition objective of an isothermal NRTL fit, through other libraries' flashes.

Each function takes τ as a matrix and returns the sum of squared deviations.
"""

from collections.abc import Callable

import numpy as np
import phasepy
import yaeos
from phasepy.equilibrium import lle

from tieline import Measurements
from tieline.arrays import Array

ALPHA = 0.2
PRESSURE = 1.01325
SMALLEST_FRACTION = 1e-8


def tau_matrix(values: Array) -> Array:
    """From the order 12, 13, 21, 23, 31, 32."""
    tau = np.zeros((3, 3))
    tau[~np.eye(3, dtype=bool)] = values
    return tau


def through_yaeos(measurements: Measurements, tau: Array, from_measured: bool = False) -> float:
    """Its flash starts from its own stability test, unless `from_measured`."""
    model = yaeos.NRTL(tau, np.zeros_like(tau), ALPHA * (1 - np.eye(len(tau))))

    def flash(line: Array, temperature: float) -> Array:
        start = line[1] / line[0] if from_measured else None
        found = model.flash_t(line.mean(axis=0), temperature, k0=start)
        return np.array([found["x"], found["y"]])

    return _squares(measurements, flash)


def through_phasepy(measurements: Measurements, tau: Array) -> float:
    # phasepy wants pure-component constants, which cancel between two liquids.
    one, two, three = (
        phasepy.component(name, Tc=600.0, Pc=50.0, Zc=0.25, Vc=200.0, w=0.3, Ant=[10, 3000, -50])
        for name in measurements.names
    )
    mixture = phasepy.mixture(one, two)
    mixture.add_component(three)
    mixture.NRTL(ALPHA * (1 - np.eye(3)), np.zeros((3, 3)), tau)
    model = phasepy.virialgamma(mixture, virialmodel="ideal_gas", actmodel="nrtl")

    def flash(line: Array, temperature: float) -> Array:
        try:
            return np.array(lle(*line, line.mean(axis=0), temperature, PRESSURE, model)[:2])
        except (np.linalg.LinAlgError, ValueError):
            return np.full_like(line, np.nan)

    return _squares(measurements, flash)


def _squares(measurements: Measurements, flash: Callable[[Array, float], Array]) -> float:
    """A flash that fails counts as no split."""
    total = 0.0
    for temperature, line in zip(measurements.temperatures, measurements.compositions, strict=True):
        start = np.maximum(line, SMALLEST_FRACTION)
        with np.errstate(all="ignore"):
            phases = flash(start / start.sum(axis=1, keepdims=True), temperature)
        if not ((phases >= 0) & (phases <= 1)).all():
            phases = np.array([line.mean(axis=0)] * 2)
        total += min(((phases - line) ** 2).sum(), ((phases[::-1] - line) ** 2).sum())
    return total
