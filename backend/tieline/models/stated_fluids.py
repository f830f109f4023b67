"""From the `model` of a problem to the phase models that the kernels evaluate."""

import math
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.models import ideal, mixture, srk
from tieline.models.fluid import ABSENT, Fluid, only
from tieline.models.mixture import (
    LARGEST_EXPONENT,
    Mixture,
    gibbs,
    ln_gamma_and_jacobian,
    mixture_at,
    table_of,
)
from tieline.models.stated import Fitted, Liquid, PhaseType, Srk, StatedModel
from tieline.models.table import FACTOR, SHAPE, M
from tieline.models.vapour import IdealGas

# SRK has Z/B = 3.85 and A/B = 4.93 at a critical point. Near it, neither name fits a phase.
LIQUID_VOLUME, VAPOUR_VOLUME, CRITICAL_ATTRACTION = 2.75, 5.0, 4.93


@dataclass(frozen=True)
class Conditions:
    """K and kPa; NaN where the model has no use for one."""

    names: list[str]
    T: float
    P: float


def fluid_of(model: StatedModel, at: Conditions) -> Fluid:
    if isinstance(model, Srk):
        return _cubic(model, at)
    liquid = _liquid(model, at)
    return Fluid(liquid, _gas(model.vapor, at)) if model.vapor else only(liquid)


def _liquid(model: Liquid, at: Conditions) -> Mixture:
    if isinstance(model, Fitted):
        return mixture_at(model.parameter_set(at.names), at.T)
    values, record = dict(model), model.record
    liquid = Mixture(mixture.KINDS[record.name], table_of(len(at.names), values))
    given = {m.layer: m.key for form in record.forms.values() for m in form if values[m.key]}
    for layer, key in given.items():
        liquid.table[layer] = values[key]
    if SHAPE in given:
        exponents = -liquid.table[M] * liquid.table[SHAPE]
        cause = f"too large to compute with; {given[M]} has no unit"
        _refuse_first(np.abs(exponents) > LARGEST_EXPONENT, given[M], cause)
        if FACTOR in given:
            disagree = np.abs(np.log(liquid.table[FACTOR]) - exponents) > 1e-2
            _refuse_first(disagree, "G", "not exp(−alpha tau); give only one of alpha and G")
    if FACTOR not in given:
        mixture.prepare(liquid)
    return liquid


def _refuse_first(faulty: np.typing.NDArray[np.bool_], name: str, cause: str) -> None:
    if faulty.any():
        row, column = np.argwhere(faulty)[0] + 1
        raise InputError(f"model.{name}, row {row}, column {column}: {cause}")


def _gas(vapour: IdealGas, at: Conditions) -> Mixture:
    table = table_of(len(at.names), {})
    for i, (name, entry) in enumerate(zip(at.names, vapour.psat, strict=True)):
        ln_pressure = entry.ln_kilopascals(at.T)
        if not abs(ln_pressure) < LARGEST_EXPONENT:
            raise InputError(
                f"model.vapor.psat, entry {i + 1}: this gives no usable vapour pressure of {name} "
                "at the problem's T; check the form, the units and the signs"
            )
        table[SHAPE, ideal.LN_GAMMA, i] = math.log(at.P) - ln_pressure
    return Mixture(mixture.IDEAL, table)


def _cubic(model: Srk, at: Conditions) -> Fluid:
    reduced_t = at.T / np.array(model.Tc)
    reduced_p = at.P / np.array(model.Pc)
    slopes = np.polynomial.polynomial.polyval(model.omega, model.m_coefficients)
    root_a = np.abs(1 + slopes * (1 - np.sqrt(reduced_t))) * np.sqrt(model.Omega_a * reduced_p)
    table = table_of(len(at.names), {})
    table[M] = (1 - np.array(model.kij)) * np.outer(root_a / reduced_t, root_a / reduced_t)
    table[SHAPE, srk.COVOLUME] = model.Omega_b * reduced_p / reduced_t
    fluid = Fluid(Mixture(mixture.SRK_DENSE, table), Mixture(mixture.SRK_LIGHT, table))
    pure = [
        min(ln_gamma_and_jacobian(root, x)[0][i] for root in fluid)
        for i, x in enumerate(np.eye(len(reduced_t)))
    ]
    for name, ln_phi in zip(at.names, pure, strict=True):
        if not abs(ln_phi) < 10 * LARGEST_EXPONENT:
            raise InputError(
                f"model: SRK gives no usable fugacity of {name} at this T and P; T and Tc are in "
                "K, and P and Pc in kPa"
            )
    table[SHAPE, srk.PURE] = pure
    return fluid


def describe(fluid: Fluid, x: Array) -> tuple[PhaseType, float | None]:
    """The type of a phase, and with SRK its compressibility factor."""
    light = fluid.vapour.kind != ABSENT and gibbs(fluid.vapour, x) < gibbs(fluid.liquid, x)
    if fluid.liquid.kind != mixture.SRK_DENSE:
        return ("vapor" if light else "liquid"), None
    table = fluid.liquid.table
    a, b = float(x @ table[M] @ x), float(x @ table[SHAPE, srk.COVOLUME])
    z = srk.compressibility(a, b, not light)
    if z > VAPOUR_VOLUME * b:
        return "vapor", z
    is_liquid = z < LIQUID_VOLUME * b and a > CRITICAL_ATTRACTION * b
    return ("liquid" if is_liquid else "dense fluid"), z
