"""A phase model at one temperature and pressure, and the one place that tells the models apart.

Dispatch is on a number because Numba cannot cache a kernel that takes a function as an argument.
To add a model, write its file and give it a branch in each function here that it needs.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.compiled import inline, inner, kernel, matrix, shaped
from tieline.errors import InputError
from tieline.models import ideal, margules2, margules3, nrtl, srk, unifac, uniquac, wilson
from tieline.models.catalogue import MODELS
from tieline.models.parameters import ParameterSet
from tieline.models.table import LAYERS, SHAPE, M
from tieline.models.terms import formula

NRTL, UNIQUAC, MARGULES2, MARGULES3, WILSON, IDEAL, SRK_DENSE, SRK_LIGHT, UNIFAC = range(9)
# By the names in `catalogue.py`.
KINDS = {
    "nrtl": NRTL,
    "uniquac": UNIQUAC,
    "margules2": MARGULES2,
    "margules3": MARGULES3,
    "wilson": WILSON,
    "ideal": IDEAL,
}
EXTRA_PLACES = {"alpha": (SHAPE,), "r": (SHAPE, 0), "q": (SHAPE, 1), "Q": (SHAPE, 0, 0)}
# Beyond this, products of the exponentials overflow.
LARGEST_EXPONENT = 150.0


class Mixture(NamedTuple):
    kind: int
    table: Array


@inline
def is_nrtl(mixture: Mixture, size: int) -> bool:
    """For the commonest cases, a kernel has copies in which the compiler knows the size."""
    return bool(mixture.kind == NRTL and mixture.table.shape[1] == size)


@kernel
def prepare(mixture: Mixture) -> None:
    """Fill the FACTOR layer from the other two."""
    if mixture.kind == NRTL:
        nrtl.prepare(mixture.table)
    elif mixture.kind == UNIQUAC:
        uniquac.prepare(mixture.table)
    elif mixture.kind == MARGULES3:
        margules3.prepare(mixture.table)


@inner
def excess(mixture: Mixture, x: Array) -> float:
    """g^E/RT."""
    if is_nrtl(mixture, 3):
        return nrtl.excess(shaped(mixture.table, LAYERS, 3, 3), shaped(x, 3))
    if mixture.kind == NRTL:
        return nrtl.excess(mixture.table, x)
    if mixture.kind == UNIQUAC:
        return uniquac.excess(mixture.table, x)
    if mixture.kind == MARGULES2:
        return margules2.excess(mixture.table, x)
    if mixture.kind == MARGULES3:
        return margules3.excess(mixture.table, x)
    if mixture.kind == UNIFAC:
        return unifac.excess(mixture.table, x)
    if mixture.kind == WILSON:
        return wilson.excess(mixture.table, x)
    if mixture.kind == IDEAL:
        return ideal.excess(mixture.table, x)
    return srk.excess(mixture.table, x, mixture.kind == SRK_DENSE)


@kernel
def activity(mixture: Mixture, x: Array, ln_gamma: Array, jacobian: Array) -> None:
    """Fill ln γ and `jacobian[i, k]` = ∂ ln γ_i / ∂n_k for one mole of mixture."""
    work = matrix(4, 3)
    if is_nrtl(mixture, 3):
        nrtl.activity(shaped(mixture.table, LAYERS, 3, 3), shaped(x, 3), ln_gamma, jacobian, work)
    elif mixture.kind == NRTL:
        nrtl.activity(mixture.table, x, ln_gamma, jacobian, matrix(len(x) + 1, len(x)))
    elif mixture.kind == UNIQUAC:
        uniquac.activity(mixture.table, x, ln_gamma, jacobian)
    elif mixture.kind == MARGULES2:
        margules2.activity(mixture.table, x, ln_gamma, jacobian)
    elif mixture.kind == MARGULES3:
        margules3.activity(mixture.table, x, ln_gamma, jacobian)
    elif mixture.kind == UNIFAC:
        unifac.activity(mixture.table, x, ln_gamma, jacobian)
    elif mixture.kind == WILSON:
        wilson.activity(mixture.table, x, ln_gamma, jacobian)
    elif mixture.kind == IDEAL:
        ideal.activity(mixture.table, x, ln_gamma, jacobian)
    else:
        srk.activity(mixture.table, x, mixture.kind == SRK_DENSE, ln_gamma, jacobian)


@inline
def activity_inline(
    mixture: Mixture, x: Array, ln_gamma: Array, jacobian: Array, work: Array
) -> None:
    """`activity` for the hottest loops. `work` is scratch, with a row more than the `jacobian`."""
    if mixture.kind == NRTL:
        nrtl.activity(mixture.table, shaped(x, work.shape[1]), ln_gamma, jacobian, work)
    else:
        activity(mixture, x, ln_gamma, jacobian)


@inline
def coefficient_slopes(mixture: Mixture, x: Array, layers: int, slopes: Array) -> None:
    """Fill `slopes[coefficient, i]` = ∂ ln γ_i / ∂coefficient for those that can be fitted.

    Only the first `layers` of the table are needed, but `slopes` has room for two.
    """
    if mixture.kind == NRTL:
        nrtl.coefficient_slopes(mixture.table, shaped(x, slopes.shape[1]), layers, slopes)
    elif mixture.kind == UNIQUAC:
        uniquac.coefficient_slopes(mixture.table, x, slopes)
    elif mixture.kind == MARGULES2:
        margules2.coefficient_slopes(mixture.table, x, slopes)
    else:
        margules3.coefficient_slopes(mixture.table, x, slopes)


@kernel
def gibbs(mixture: Mixture, x: Array) -> float:
    """The Gibbs energy of mixing, over RT."""
    total = excess(mixture, x)
    for i in range(len(x)):
        if x[i] > 0:
            total += x[i] * math.log(x[i])
    return total


@kernel
def _fill_ln_gammas(mixture: Mixture, compositions: Array, ln_gammas: Array) -> None:
    jacobian = matrix(compositions.shape[1], compositions.shape[1])
    for p in range(len(compositions)):
        activity(mixture, compositions[p], ln_gammas[p], jacobian)


def ln_gammas(mixture: Mixture, compositions: Array) -> Array:
    """A row for each row of `compositions`."""
    found = np.empty(np.shape(compositions))
    _fill_ln_gammas(mixture, np.array(compositions, dtype=float, order="C"), found)
    return found


def table_of(size: int, values: Mapping[str, Any]) -> Array:
    """A table with those of α, r, q, q′ and Q that are among the `values`."""
    table = np.zeros((LAYERS, size, size))
    for name, place in EXTRA_PLACES.items():
        if values.get(name) is not None:
            table[place] = values[name]
    if values.get("q_prime"):
        np.fill_diagonal(table[M], np.subtract(values["q_prime"], values["q"]))
    return table


def coefficient_table(parameter_set: ParameterSet, temperature: float) -> Array:
    """Layers M and SHAPE at `temperature`; FACTOR is left at zero."""
    values, extras = parameter_set.parameters, MODELS[parameter_set.model].extras
    table = table_of(len(values.a), {name: getattr(values, name) for name in extras})
    table[M] = values.at(temperature)
    return table


def mixture_at(parameter_set: ParameterSet, temperature: float) -> Mixture:
    table, has_alpha = (
        coefficient_table(parameter_set, temperature),
        "alpha" in MODELS[parameter_set.model].extras,
    )
    exponents = np.abs(table[M] * (table[SHAPE] if has_alpha else 1))
    if not exponents.max() <= LARGEST_EXPONENT:
        i, j = np.unravel_index(exponents.argmax(), exponents.shape)
        total = formula(parameter_set.parameters.terms).replace(" / ", "/")
        raise InputError(
            f"parameters, row {i + 1}, column {j + 1}: {total} is {table[M, i, j]:.4g} at "
            f"{temperature:g} K, too large to compute with; a has no unit and b is in K"
        )
    mixture = Mixture(KINDS[parameter_set.model], table)
    prepare(mixture)
    return mixture


def ln_gamma_and_jacobian(mixture: Mixture, x: Array) -> tuple[Array, Array]:
    ln_gamma, jacobian = np.empty(len(x)), np.empty((len(x), len(x)))
    activity(mixture, np.array(x, dtype=float), ln_gamma, jacobian)
    return ln_gamma, jacobian
