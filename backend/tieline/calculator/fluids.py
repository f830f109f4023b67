"""From the `model` of a problem to the phase models that the kernels evaluate."""

import math

import numpy as np

from tieline.arrays import Array
from tieline.calculator import phase_models
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.result import PhaseType
from tieline.calculator.vapour import IdealGas
from tieline.errors import InputError
from tieline.models import ideal, mixture, srk
from tieline.models.fluid import ABSENT, Fluid, only
from tieline.models.mixture import (
    LARGEST_EXPONENT,
    Mixture,
    gibbs,
    ln_gamma_and_jacobian,
    mixture_at,
)
from tieline.models.table import FACTOR, LAYERS, SHAPE, M

# SRK has Z/B = 3.85 and A/B = 4.93 at a critical point. Near it, neither name fits a phase.
LIQUID_VOLUME, VAPOUR_VOLUME, CRITICAL_ATTRACTION = 2.75, 5.0, 4.93


def fluid_of(problem: EquilibriumProblem) -> Fluid:
    model = problem.model
    if isinstance(model, phase_models.Srk):
        return _cubic(model, problem)
    liquid = _liquid(model, problem)
    return Fluid(liquid, _gas(model.vapor, problem)) if model.vapor else only(liquid)


def _empty_table(problem: EquilibriumProblem) -> Array:
    return np.zeros((LAYERS, len(problem.components), len(problem.components)))


def _liquid(model: phase_models.Liquid, problem: EquilibriumProblem) -> Mixture:
    table = _empty_table(problem)
    match model:
        case phase_models.Fitted():
            return mixture_at(model.parameter_set(problem.components), problem.T or math.nan)
        case phase_models.Margules():
            table[M] = model.A
            return Mixture(mixture.MARGULES2, table)
        case phase_models.Nrtl():
            table[M], table[FACTOR] = model.tau, _nrtl_factors(model)
            return Mixture(mixture.NRTL, table)
        case phase_models.Wilson():
            table[FACTOR] = model.Lambda
            return Mixture(mixture.WILSON, table)
        case phase_models.Uniquac():
            table[SHAPE, :2], table[FACTOR] = (model.r, model.q), model.tau
            if model.q_prime:
                np.fill_diagonal(table[M], np.subtract(model.q_prime, model.q))
            return Mixture(mixture.UNIQUAC, table)
    return Mixture(mixture.IDEAL, table)


def _nrtl_factors(model: phase_models.Nrtl) -> Array:
    if model.alpha is None:
        return np.array(model.G)
    exponents = -np.multiply(model.alpha, model.tau)
    _refuse_first(
        np.abs(exponents) > LARGEST_EXPONENT, "tau", "too large to compute with; tau has no unit"
    )
    factors: Array = np.exp(exponents)
    if model.G is None:
        return factors
    disagree = np.abs(np.log(model.G) - exponents) > 1e-2
    _refuse_first(disagree, "G", "not exp(−alpha tau); give only one of alpha and G")
    return np.array(model.G)


def _refuse_first(faulty: np.typing.NDArray[np.bool_], name: str, cause: str) -> None:
    if faulty.any():
        row, column = np.argwhere(faulty)[0] + 1
        raise InputError(f"model.{name}, row {row}, column {column}: {cause}")


def _gas(vapour: IdealGas, problem: EquilibriumProblem) -> Mixture:
    table = _empty_table(problem)
    for i, (name, entry) in enumerate(zip(problem.components, vapour.psat, strict=True)):
        ln_pressure = entry.ln_kilopascals(problem.T or math.nan)
        if not abs(ln_pressure) < LARGEST_EXPONENT:
            raise InputError(
                f"model.vapor.psat, entry {i + 1}: this gives no usable vapour pressure of {name} "
                "at the problem's T; check the form, the units and the signs"
            )
        table[SHAPE, ideal.LN_GAMMA, i] = math.log(problem.P or math.nan) - ln_pressure
    return Mixture(mixture.IDEAL, table)


def _cubic(model: phase_models.Srk, problem: EquilibriumProblem) -> Fluid:
    reduced_t = (problem.T or math.nan) / np.array(model.Tc)
    reduced_p = (problem.P or math.nan) / np.array(model.Pc)
    slopes = np.polynomial.polynomial.polyval(model.omega, model.m_coefficients)
    root_a = np.abs(1 + slopes * (1 - np.sqrt(reduced_t))) * np.sqrt(model.Omega_a * reduced_p)
    table = _empty_table(problem)
    table[M] = (1 - np.array(model.kij)) * np.outer(root_a / reduced_t, root_a / reduced_t)
    table[SHAPE, srk.COVOLUME] = model.Omega_b * reduced_p / reduced_t
    fluid = Fluid(Mixture(mixture.SRK_DENSE, table), Mixture(mixture.SRK_LIGHT, table))
    pure = [
        min(ln_gamma_and_jacobian(root, x)[0][i] for root in fluid)
        for i, x in enumerate(np.eye(len(reduced_t)))
    ]
    for name, ln_phi in zip(problem.components, pure, strict=True):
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
