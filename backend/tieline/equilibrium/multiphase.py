"""Newton on the Gibbs energy of any number of liquids. Only three or more come this slow way."""

import numpy as np
import scipy.linalg

from tieline.arrays import Array
from tieline.models.mixture import Mixture, gibbs, ln_gamma_and_jacobian

STEP_TOLERANCE = 1e-9
SMALLEST_AMOUNT = 1e-11
SAME_PHASE = 1e-4
MOST_ITERATIONS = 300
LONGEST_STEP = 5.0


def total_gibbs(mixture: Mixture, moles: Array) -> float:
    return float(sum(phase.sum() * gibbs(mixture, phase / phase.sum()) for phase in moles))


def relax(mixture: Mixture, moles: Array) -> Array:
    """Mole numbers `[phase, component]` at the nearest minimum; phases may vanish or merge."""
    feed = moles.sum(axis=0)
    for _ in range(MOST_ITERATIONS):
        moles = _without_spent_phases(moles)
        if len(moles) == 1:
            break
        step = _newton_step(mixture, moles)
        longest = np.abs(step).max()
        energy, length = total_gibbs(mixture, moles), LONGEST_STEP / max(longest, LONGEST_STEP)
        while length > 1e-9:
            moved = np.maximum(moles * np.exp(length * step), 1e-200)
            moved *= feed / moved.sum(axis=0)
            if total_gibbs(mixture, moved) <= energy + 1e-14:
                moles = moved
                break
            length /= 3
        if longest < STEP_TOLERANCE or length <= 1e-9:
            break
    return _without_spent_phases(moles)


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
    shift = max(0.0, -2 * np.linalg.eigvalsh(reduced)[0]) + 1e-13
    factor = scipy.linalg.cho_factor(reduced + shift * np.eye(len(free)))
    change = transfers @ scipy.linalg.cho_solve(factor, -transfers.T @ mismatch.ravel())
    step: Array = change.reshape(count, size) / moles
    return step
