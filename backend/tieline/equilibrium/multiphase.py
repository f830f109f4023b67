"""Newton on the Gibbs energy of any number of liquids. Only three or more come this slow way."""

import numpy as np
import scipy.linalg

from tieline.arrays import Array
from tieline.errors import ConvergenceError
from tieline.models.mixture import Mixture, gibbs, ln_gamma_and_jacobian

STEP_TOLERANCE = 1e-9
SMALLEST_AMOUNT = 1e-11
SAME_PHASE = 1e-4
MOST_ITERATIONS = 150
LONGEST_STEP = 5.0
FLOOR, TRACE_SHARE = 1e-200, 1e-6
ROUNDING = 1e-14


def total_gibbs(mixture: Mixture, moles: Array) -> float:
    return float(sum(phase.sum() * gibbs(mixture, phase / phase.sum()) for phase in moles))


def relax(mixture: Mixture, moles: Array) -> tuple[Array, int]:
    """Mole numbers `[phase, component]` at the nearest minimum, and the iterations that it took.

    Phases may vanish or merge.
    """
    feed, moles, iterations = moles.sum(axis=0), np.maximum(moles, FLOOR), 0
    while len(moles := _without_spent_phases(moles)) > 1 and iterations < MOST_ITERATIONS:
        iterations += 1
        step = _newton_step(mixture, moles)
        # A trace may change by any factor while it stays a trace, without holding back the rest.
        room = np.log(TRACE_SHARE * feed / moles)
        step = np.where(room > LONGEST_STEP, np.clip(step, np.log(FLOOR / moles), room), step)
        longest = np.abs(step[room <= LONGEST_STEP]).max()
        energy, length = total_gibbs(mixture, moles), LONGEST_STEP / max(longest, LONGEST_STEP)
        while length > 1e-9:
            moved = np.maximum(moles * np.exp(length * step), FLOOR)
            moved *= feed / moved.sum(axis=0)
            if total_gibbs(mixture, moved) <= energy + ROUNDING * (1 + abs(energy)):
                moles = moved
                break
            length /= 3
        if np.abs(step).max() < STEP_TOLERANCE or length <= 1e-9:
            break
    return _without_spent_phases(moles), iterations


def _without_spent_phases(moles: Array) -> Array:
    kept: list[Array] = []
    for phase in sorted(moles, key=np.sum, reverse=True):
        root = np.sqrt(phase / phase.sum())
        twins = [n for n in kept if np.abs(np.sqrt(n / n.sum()) - root).max() < SAME_PHASE]
        if twins:
            twins[0] += phase
        elif phase.sum() > SMALLEST_AMOUNT:
            kept.append(phase.copy())
    remaining = np.array(kept)
    balanced: Array = remaining * moles.sum(axis=0) / remaining.sum(axis=0)
    return balanced


def _newton_step(mixture: Mixture, moles: Array) -> Array:
    """The change in ln(moles). The phase with most of a component closes its balance."""
    count, size = moles.shape
    x = moles / moles.sum(axis=1, keepdims=True)
    ln_gammas, jacobians = zip(*(ln_gamma_and_jacobian(mixture, row) for row in x), strict=True)
    holder = moles.argmax(axis=0)
    potentials = np.log(x) + ln_gammas
    mismatch = potentials - potentials[holder, np.arange(size)]
    damping = min(1.0, np.abs((x * mismatch).sum(axis=1)).max() / 3)
    hessian = scipy.linalg.block_diag(
        *(
            np.diag(1 / phase) + (jacobian - 1 + damping) / phase.sum()
            for phase, jacobian in zip(moles, jacobians, strict=True)
        )
    )
    free = [(p, i) for p in range(count) for i in range(size) if p != holder[i]]
    transfers = np.zeros((count * size, len(free)))
    for column, (p, i) in enumerate(free):
        transfers[[p * size + i, holder[i] * size + i], column] = np.sqrt(moles[p, i]) * np.array(
            [1, -1]
        )
    reduced = transfers.T @ hessian @ transfers
    # Cholesky, unlike an eigen-decomposition, keeps the relative accuracy of trace components.
    try:
        values = np.linalg.eigvalsh(reduced)
        shift = max(0.0, -2 * values[0]) + 1e-13 * max(1.0, values[-1])
        factor = scipy.linalg.cho_factor(reduced + shift * np.eye(len(free)))
        change = transfers @ scipy.linalg.cho_solve(factor, -transfers.T @ mismatch.ravel())
    except ValueError:  # also LinAlgError
        raise ConvergenceError("the parameters are too extreme to find an equilibrium") from None
    step: Array = change.reshape(count, size) / moles
    return step
