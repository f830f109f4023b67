"""Rackett's equation for mixtures, as Spencer and Danner and as Li wrote it.

V = R (Σ x_i Tc_i / Pc_i) Z^(1 + (1 − T/Tcm)^exponent), with Z = Σ x_i Z_RA,i and
Tcm = Σ Σ φ_i φ_j (1 − k_ij) √(Tc_i Tc_j). Eqs. 4 to 10 of Noorzad, Pirdashti, Dragoi and Babaei
Nobijari (2022). The additive form is Σ x_i V_i instead.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.constants import R

from tieline.arrays import Array
from tieline.density.result import Constants, Equation

TEXTBOOK_K = 8.0
# Keeps the logarithms finite for whatever a search tries.
SMALLEST = 1e-12


@dataclass(frozen=True)
class States:
    """What the constants being fitted do not change, as `[fluid, point]`.

    A point's volume is the sum over fluids: one for the mixture, or one for each component.
    `makeup[component, fluid, point]` mixes Z, and `reduced` is T/Tcm with the textbook's k.
    """

    makeup: Array
    reference_volume: Array
    reduced: Array

    @classmethod
    def of(cls, form: Equation, constants: Sequence[Constants], T: Array, x: Array) -> Self:
        Tc, Pc, Vc = np.array([(one.Tc, one.Pc, one.Vc) for one in constants], dtype=float).T
        if form.additive:
            reduced = np.where(x > 0, T[:, None] / Tc, 0)
            return cls(np.eye(len(Tc))[:, :, None], (R * x * Tc / Pc).T, reduced.T)
        cross = np.sqrt(np.outer(Tc, Tc))
        if form.k is not None:
            radii = np.cbrt(Vc)
            cross *= TEXTBOOK_K * np.sqrt(np.outer(Vc, Vc)) / np.add.outer(radii, radii) ** 3
        shares = x * Vc / (x @ Vc)[:, None]
        critical = ((shares @ cross) * shares).sum(axis=1)
        return cls(x.T[:, None], R * (x @ (Tc / Pc))[None], (T / critical)[None])

    def mixed(self, Z_RA: Array) -> Array:
        mixed: Array = np.tensordot(Z_RA, self.makeup, axes=1)
        return mixed

    def volumes(self, Z_RA: Array, exponent: Array | float, k: Array | float | None) -> Array:
        """For one set of constants, or for rows of `Z_RA` with the others as `[row, 1, 1]`."""
        distance = 1 - self.reduced * (1 if k is None else TEXTBOOK_K / k)
        power = 1 + np.exp(exponent * np.log(np.maximum(distance, SMALLEST)))
        ln_z = np.log(np.maximum(self.mixed(Z_RA), SMALLEST))
        volumes: Array = (self.reference_volume * np.exp(power * ln_z)).sum(axis=-2)
        return volumes


def compressibilities(equation: Equation, constants: Sequence[Constants]) -> Array:
    if equation.Z_RA:
        return np.array([equation.Z_RA[one.name] for one in constants])
    omegas: Array = np.array([one.omega for one in constants], dtype=float)
    return equation.z0 - equation.z1 * omegas


def molar_volumes(equation: Equation, constants: Sequence[Constants], T: Array, x: Array) -> Array:
    """NaN above the mixture's critical temperature, and where Z is not positive."""
    states = States.of(equation, constants, T, x)
    Z_RA = compressibilities(equation, constants)
    is_subcritical = states.reduced < (equation.k or TEXTBOOK_K) / TEXTBOOK_K
    is_liquid = (is_subcritical & (states.mixed(Z_RA) > 0)).all(axis=0)
    return np.where(is_liquid, states.volumes(Z_RA, equation.exponent, equation.k), np.nan)
