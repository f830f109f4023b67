"""One Newton step on the Gibbs energy of any number of phases, with or without reactions."""

import math

from tieline.arrays import Array, Indices
from tieline.compiled import cube, inner, integers, matrix, vector
from tieline.equilibrium.reactions import Reactions
from tieline.models.fluid import Fluid, is_vapour
from tieline.models.mixture import activity
from tieline.optimize.cholesky import factorize, solve

LEAST_SHIFT, MOST_SHIFT = 1e-12, 1e40


@inner
def normalise(moles: Array, x: Array) -> float:
    """Fill the mole fractions and return the amount."""
    amount = 0.0
    for i in range(len(x)):
        amount += moles[i]
    for i in range(len(x)):
        x[i] = moles[i] / amount
    return amount


@inner
def newton_step(
    fluid: Fluid, reactions: Reactions, moles: Array, recipes: Array, step: Array
) -> bool:
    """Fill the change in ln(moles); False if there is none to be had.

    Each ingredient's balance is closed by its holder, the phase with most of it. Every other
    amount is a variable, scaled by its root so that the ideal part of the Hessian is near I.
    """
    phases, size = moles.shape
    x, amounts, holder = vector(size), vector(phases), integers(1, size)[0]
    potentials, blocks = matrix(phases, size), cube(phases, size, size)
    variables = phases * size - len(reactions.conserved)
    places, scale, change = integers(variables, 2), vector(variables), vector(variables)
    hessian, factor = matrix(variables, variables), matrix(variables, variables)

    for p in range(phases):
        amounts[p] = normalise(moles[p], x)
        activity(fluid.vapour if is_vapour(fluid, x) else fluid.liquid, x, potentials[p], blocks[p])
        for i in range(size):
            potentials[p, i] += math.log(x[i]) + reactions.standard[i]
            if p == 0 or moles[p, i] > moles[holder[i], i]:
                holder[i] = p
    v, damping = 0, 0.0
    for p in range(phases):
        imbalance = 0.0
        for i in range(size):
            step[p, i] = 0.0
            if p != holder[i] or recipes[i, i] == 0:
                places[v, 0], places[v, 1], scale[v] = p, i, math.sqrt(moles[p, i])
                mismatch = _along(potentials, p, i, holder, recipes)
                change[v] = -scale[v] * mismatch
                imbalance += moles[p, i] * mismatch
                v += 1
        # Far from the answer, this restrains the phases' amounts and nothing else.
        damping = max(damping, min(1.0, abs(imbalance) / amounts[p] / 3))
    for p in range(phases):
        for i in range(size):
            for k in range(size):
                blocks[p, i, k] = (blocks[p, i, k] - 1 + damping) / amounts[p]
            blocks[p, i, i] += 1 / moles[p, i]

    response = potentials
    for v in range(variables):
        p, i = places[v, 0], places[v, 1]
        for q in range(phases):
            for k in range(size):
                response[q, k] = scale[v] * blocks[p, i, k] if q == p else 0.0
        for b in range(size):
            if recipes[i, b] != 0:
                for k in range(size):
                    response[holder[b], k] -= scale[v] * recipes[i, b] * blocks[holder[b], b, k]
        for w in range(v + 1):
            hessian[v, w] = scale[w] * _along(response, places[w, 0], places[w, 1], holder, recipes)

    # Finer than elsewhere: with a phase too many, the way down has no curvature at all.
    shift = 0.0
    while not factorize(hessian, shift, factor):
        shift = max(LEAST_SHIFT, 4 * shift)
        if shift > MOST_SHIFT:
            return False
    if shift > 0:
        factorize(hessian, 2 * shift, factor)
    solve(factor, change)
    for v in range(variables):
        p, i = places[v, 0], places[v, 1]
        step[p, i] = change[v] / scale[v]
        if not math.isfinite(step[p, i]):
            return False
        for b in range(size):
            if recipes[i, b] != 0:
                step[holder[b], b] -= recipes[i, b] * change[v] * scale[v] / moles[holder[b], b]
    return True


@inner
def _along(values: Array, p: int, i: int, holder: Indices, recipes: Array) -> float:
    """The sum of `values[phase, component]` over the making of one mole of i in phase p."""
    total: float = values[p, i]
    for b in range(len(holder)):
        if recipes[i, b] != 0:
            total -= recipes[i, b] * values[holder[b], b]
    return total
