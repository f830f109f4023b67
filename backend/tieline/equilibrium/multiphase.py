"""The nearest minimum of the Gibbs energy, for moles `[phase, component]` that sum to about 1.

It takes any number of phases, states and reactions. `split` is quicker for two of one state.
"""

import math

from tieline.arrays import Array
from tieline.compiled import exposed, inner, kernel, matrix, vector
from tieline.equilibrium.global_stability import fill_plane
from tieline.equilibrium.newton import newton_step, normalise
from tieline.equilibrium.reactions import Reactions, fill_recipes
from tieline.equilibrium.stability import separation
from tieline.models.fluid import ABSENT, Fluid, is_vapour
from tieline.models.mixture import Mixture, gibbs

STEP_TOLERANCE = 1e-9
SMALLEST_AMOUNT = 1e-11
SAME_PHASE = 1e-4
MOST_ITERATIONS = 150
LONGEST_STEP = 5.0
FLOOR, TRACE_SHARE = 1e-200, 1e-6
# Of an ingredient, one step leaves at least this share.
LEAST_LEFT = 1e-4
ROUNDING = 1e-14


@inner
def total_gibbs(fluid: Fluid, reactions: Reactions, moles: Array) -> float:
    x, total = vector(moles.shape[1]), 0.0
    for p in range(len(moles)):
        amount = normalise(moles[p], x)
        total += amount * gibbs(fluid.vapour if is_vapour(fluid, x) else fluid.liquid, x)
        for i in range(len(x)):
            total += moles[p, i] * reactions.standard[i]
    return total


@inner
def _take_stock(reactions: Reactions, moles: Array, totals: Array, recipes: Array) -> None:
    for i in range(len(totals)):
        totals[i] = 0.0
        for p in range(len(moles)):
            moles[p, i] = max(moles[p, i], FLOOR)
            totals[i] += moles[p, i]
    fill_recipes(reactions.conserved, totals, recipes)


@kernel
def appraise(fluid: Fluid, reactions: Reactions, moles: Array, plane: Array) -> tuple[float, float]:
    """The Gibbs energy, and the largest miss of a chemical potential from equilibrium, times √x.

    Fills `plane` with the ln activities.
    """
    phases, size = moles.shape
    totals, recipes, x = vector(size), matrix(size, size), matrix(phases, size)
    potentials, agreed, most = matrix(phases, size), vector(size), vector(size)
    _take_stock(reactions, moles, totals, recipes)
    for p in range(phases):
        normalise(moles[p], x[p])
        fill_plane(fluid, x[p], potentials[p])
        for i in range(size):
            potentials[p, i] += reactions.standard[i]
            if p == 0 or moles[p, i] > most[i]:
                most[i], agreed[i] = moles[p, i], potentials[p, i]
    largest = 0.0
    for p in range(phases):
        for i in range(size):
            miss = potentials[p, i]
            for b in range(size):
                miss -= recipes[i, b] * agreed[b]
            if not abs(miss) * math.sqrt(x[p, i]) <= largest:
                largest = abs(miss) * math.sqrt(x[p, i]) if math.isfinite(miss) else math.inf
    for i in range(size):
        plane[i] = agreed[i] - reactions.standard[i]
    return total_gibbs(fluid, reactions, moles), largest


@inner
def _copy(source: Array, target: Array) -> None:
    for p in range(len(source)):
        for i in range(source.shape[1]):
            target[p, i] = source[p, i]


@inner
def relax(fluid: Fluid, reactions: Reactions, moles: Array) -> tuple[int, int]:
    """Returns how many leading rows are still phases, and the iterations; -1 if it broke down."""
    phases, size = moles.shape
    step, moved = matrix(phases, size), matrix(phases, size)
    totals, recipes = vector(size), matrix(size, size)
    settled = False
    for iteration in range(MOST_ITERATIONS + 1):
        before, phases = phases, prune(moles[:phases])
        now = moles[:phases]
        is_fixed = phases * size == len(reactions.conserved)
        if is_fixed or (settled and phases == before) or iteration == MOST_ITERATIONS:
            break
        _take_stock(reactions, now, totals, recipes)
        if not newton_step(fluid, reactions, now, recipes, step):
            return phases, -1
        length, longest = _restrain(now, totals, recipes, step)
        energy = total_gibbs(fluid, reactions, now)
        ceiling, settled = energy + ROUNDING * (1 + abs(energy)), True
        while length > 1e-9:
            feasible = _move(now, totals, recipes, step, length, moved)
            if feasible and total_gibbs(fluid, reactions, moved[:phases]) <= ceiling:
                _copy(moved[:phases], now)
                settled = longest < STEP_TOLERANCE
                break
            length /= 3
    return phases, iteration


@inner
def _restrain(moles: Array, totals: Array, recipes: Array, step: Array) -> tuple[float, float]:
    """The share of the step to try, and its longest part.

    A trace may change by any factor while it stays a trace, without holding back the rest.
    """
    longest = bulk = 0.0
    for i in range(len(totals)):
        most = math.inf
        for b in range(len(totals)):
            if recipes[i, b] > 0:
                most = min(most, totals[b] / recipes[i, b])
        for p in range(len(moles)):
            room = TRACE_SHARE * most / moles[p, i]
            if room > math.exp(LONGEST_STEP):
                step[p, i] = min(max(step[p, i], math.log(FLOOR / moles[p, i])), math.log(room))
            else:
                bulk = max(bulk, abs(step[p, i]))
            longest = max(longest, abs(step[p, i]))
    return LONGEST_STEP / max(bulk, LONGEST_STEP), longest


@inner
def _move(
    moles: Array, totals: Array, recipes: Array, step: Array, length: float, moved: Array
) -> bool:
    """Take the step and restore the balances. False if an ingredient would run out."""
    sums = vector(len(totals))
    for i in range(len(totals)):
        sums[i] = 0.0
        for p in range(len(moles)):
            moved[p, i] = max(moles[p, i] * math.exp(length * step[p, i]), FLOOR)
            sums[i] += moved[p, i]
    for b in range(len(totals)):
        if recipes[b, b] == 0:
            continue
        left = totals[b]
        for i in range(len(totals)):
            if i != b:
                left -= recipes[i, b] * (sums[i] - totals[i])
        if not left > LEAST_LEFT * totals[b]:
            return False
        for p in range(len(moles)):
            moved[p, b] *= left / sums[b]
    return True


@inner
def prune(moles: Array) -> int:
    """Pour each twin into its like, and each spent phase into the largest. Returns those left."""
    phases, size = len(moles), moles.shape[1]
    x, other = vector(size), vector(size)
    p = phases - 1
    while p >= 0 and phases > 1:
        is_spent, largest, target = normalise(moles[p], x) <= SMALLEST_AMOUNT, 0.0, -1
        for q in range(phases):
            amount = normalise(moles[q], other)
            if q != p and amount > largest and (is_spent or separation(x, other) < SAME_PHASE):
                largest, target = amount, q
        if target >= 0:
            phases -= 1
            for i in range(size):
                moles[target, i] += moles[p, i]
                moles[p, i] = moles[phases, i]
        p -= 1
    return phases


prune_phases = exposed(prune)


@inner
def add_phase(
    fluid: Fluid, reactions: Reactions, moles: Array, rival: Array, extended: Array
) -> None:
    """Draw some of `rival` from the phases, little enough that the Gibbs energy falls."""
    phases, size = moles.shape
    totals, recipes, supplied = vector(size), matrix(size, size), vector(size)
    _take_stock(reactions, moles, totals, recipes)
    energy, amount, new = total_gibbs(fluid, reactions, moles), 0.5, extended[phases]
    while True:
        # Saturating, so that a trace cannot be overdrawn.
        for b in range(size):
            wanted = 0.0
            for i in range(size):
                wanted += amount * rival[i] * max(recipes[i, b], 0.0)
            supplied[b] = totals[b] / (totals[b] + wanted)
        for i in range(size):
            share = 1.0
            for b in range(size):
                if recipes[i, b] > 0:
                    share = min(share, supplied[b])
            new[i] = max(amount * rival[i] * share, FLOOR)
        for b in range(size):
            left = totals[b]
            for i in range(size):
                left -= recipes[i, b] * new[i]
            for p in range(phases):
                extended[p, b] = max(moles[p, b] * (left / totals[b]), FLOOR)
        if amount < 4 * SMALLEST_AMOUNT or total_gibbs(fluid, reactions, extended) < energy:
            return
        amount /= 4


@kernel
def react(fluid: Fluid, reactions: Reactions, moles: Array, energies: Array) -> None:
    """Bring each row, as one phase on its own, to chemical equilibrium in its better state."""
    trial = matrix(1, moles.shape[1])
    for p in range(len(moles)):
        row = moles[p : p + 1]
        if len(reactions.conserved) == moles.shape[1]:
            energies[p] = total_gibbs(fluid, reactions, row)
            continue
        energies[p] = math.inf
        _copy(row, trial)
        for state in (fluid.liquid, fluid.vapour):
            if state.kind == ABSENT:
                continue
            alone = Fluid(state, Mixture(ABSENT, state.table))
            relax(alone, reactions, trial)
            energy = total_gibbs(alone, reactions, trial)
            if energy < energies[p]:
                energies[p] = energy
                _copy(trial, row)
