"""Rackett's equation for mixtures, as Spencer and Danner and as Li wrote it, and its fitting.

V = R (Σ x_i Tc_i / Pc_i) Z^(1 + (1 − T/Tcm)^exponent), with Z = Σ x_i Z_RA,i and
Tcm = Σ Σ φ_i φ_j (1 − k_ij) √(Tc_i Tc_j). Eqs. 4 to 10 of Noorzad, Pirdashti, Dragoi and Babaei
Nobijari (2022). The additive form is Σ x_i V_i instead.

A fit retunes three or four constants for all components, or a Z_RA for each.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.constants import R
from scipy.optimize import least_squares

from tieline.arrays import Array
from tieline.density.options import DensityOptions
from tieline.density.points import Points
from tieline.density.result import Constants, Equation
from tieline.density.search import search
from tieline.intake.densities.data import DensityData
from tieline.progress import Tracker

TEXTBOOK_K = 8.0
# Keeps the logarithms finite for whatever a search tries.
SMALLEST = 1e-12
# They hold every solution in Tables 3 and 4 of Noorzad et al. (2022).
BOUNDS = {"z0": (0.05, 0.5), "z1": (-0.3, 0.3), "exponent": (0.05, 6.0), "k": (6.0, 12.0)}
Z_RA_BOUNDS = (0.1, 0.5)
TYPICAL_Z_RA = 0.26
STARTS = 6
MOST_STEPS = 100
# Below this relative deviation the absolute value is rounded off, so that it has a gradient.
ROUNDING = 1e-4
FORAGING = {"step": 0.05, "shrink": 0.01}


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


def textbook(options: DensityOptions) -> Equation:
    if options.model == "rackett" and options.mixing == "additive":
        return Equation(exponent=2 / 7, k=None, additive=True)
    if options.model == "rackett":
        return Equation(exponent=2 / 7)
    return Equation(k=None) if options.model == "li" else Equation()


class Retuning:
    """A candidate is a row of the constants in `names`."""

    def __init__(
        self, data: DensityData, constants: Sequence[Constants], options: DensityOptions
    ) -> None:
        self.options, self.constants = options, constants
        self.textbook = textbook(options)
        parts = [Points.of(mixture) for mixture in data.mixtures]
        order = np.eye(len(constants))
        index = {one.name: k for k, one in enumerate(constants)}
        x = np.vstack(
            [
                part.x @ order[[index[name] for name in mixture.components]]
                for part, mixture in zip(parts, data.mixtures, strict=True)
            ]
        )
        T = np.concatenate([part.T for part in parts])
        self.states = States.of(self.textbook, constants, T, x)
        self.volumes = np.concatenate([part.volumes for part in parts])
        self.densities = np.concatenate([part.density for part in parts])
        if options.model == "rackett":
            # Two names of one compound share its Z_RA.
            compounds = [one.cas or one.name for one in constants]
            distinct = list(dict.fromkeys(compounds))
            self.owners = [distinct.index(compound) for compound in compounds]
            self.names = [f"Z_RA of {constants[compounds.index(c)].name}" for c in distinct]
            self.bounds = np.array([Z_RA_BOUNDS] * len(distinct)).T
            self.start = np.full(len(distinct), TYPICAL_Z_RA)
        else:
            self.omegas = np.array([one.omega for one in constants], dtype=float)
            self.names = [name for name in BOUNDS if getattr(self.textbook, name) is not None]
            self.bounds = np.array([BOUNDS[name] for name in self.names]).T
            if "k" in self.names:  # every point must stay below the mixture's critical temperature
                lowest = 1.001 * TEXTBOOK_K * self.states.reduced.max()
                self.bounds[0, -1] = max(self.bounds[0, -1], lowest)
            self.start = np.clip([getattr(self.textbook, n) for n in self.names], *self.bounds)

    @staticmethod
    def needs(options: DensityOptions) -> list[str]:
        """The critical constants without which there is no fit."""
        is_mixed = not textbook(options).additive
        return ["Tc", "Pc", *["Vc"] * is_mixed, *["omega"] * (options.model != "rackett")]

    def residuals(self, candidates: Array) -> Array:
        """Deviations of density: relative for the AAD, in kg/m³ for the MSE."""
        if self.options.model == "rackett":
            volumes = self.states.volumes(
                candidates[:, self.owners], self.textbook.exponent, self.textbook.k
            )
        else:
            z0, z1, exponent, *k = candidates.T[:, :, None, None]
            Z_RA = (z0 - z1 * self.omegas)[:, 0]
            volumes = self.states.volumes(Z_RA, exponent, k[0] if k else None)
        relative = self.volumes / volumes - 1
        return relative * self.densities if self.options.objective == "mse" else relative

    def objective(self, candidates: Array) -> Array:
        residuals = self.residuals(candidates)
        sizes = residuals**2 if self.options.objective == "mse" else np.abs(residuals)
        values: Array = sizes.mean(axis=1)
        return values

    def solve(self, tracker: Tracker) -> Array:
        random = np.random.default_rng(self.options.seed)
        if plan := self.options.plan():
            with tracker.part(0, 0.95):
                best = search(
                    self.objective,
                    self.bounds,
                    plan,
                    random,
                    tracker,
                    points=len(self.volumes),
                    stage="searching",
                    foraging=FORAGING,
                )
            starts = [best]
            if not self.options.finish:
                return best
        else:
            others = 0 if self.options.model == "rackett" else STARTS - 1
            low, high = self.bounds
            starts = [self.start, *random.uniform(low, high, (others, len(low)))]
        found = list(starts)
        for k, start in enumerate(starts):
            tracker.advance(k / len(starts), "refining")
            found.append(self._descend(start, tracker))
        return found[self.objective(np.array(found)).argmin()]

    def _descend(self, point: Array, tracker: Tracker) -> Array:
        def residuals(candidate: Array) -> Array:
            tracker.evaluations += 1
            tracker.heartbeat()
            values: Array = self.residuals(candidate[None])[0]
            return values

        # Plain squares lead from afar to where the absolute values can take over.
        for rounding in (None, 100 * ROUNDING, ROUNDING)[
            : 3 if self.options.objective == "aad" else 1
        ]:
            point = least_squares(
                residuals,
                point,
                bounds=tuple(self.bounds),
                x_scale=self.bounds[1] - self.bounds[0],
                loss="soft_l1" if rounding else "linear",
                f_scale=rounding or 1.0,
                max_nfev=MOST_STEPS,
            ).x
        return point

    def equation(self, candidate: Array) -> Equation:
        if self.options.model != "rackett":
            return self.textbook.model_copy(
                update=dict(zip(self.names, candidate.tolist(), strict=True))
            )
        names = (one.name for one in self.constants)
        fitted = dict(zip(names, candidate[self.owners].tolist(), strict=True))
        return self.textbook.model_copy(update={"Z_RA": fitted})

    def at_bounds(self, candidate: Array) -> list[str]:
        margins = np.abs(candidate - self.bounds).min(axis=0) / np.ptp(self.bounds, axis=0)
        return [name for name, margin in zip(self.names, margins, strict=True) if margin < 1e-4]
