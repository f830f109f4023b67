"""Reaction-invariant compositions, and the checks that a problem's reactions allow them.

Ung and Doherty, Chem. Eng. Sci. 50 (1995) 23, doi:10.1016/0009-2509(94)00180-Y.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError

if TYPE_CHECKING:
    from tieline.calculator.problem import EquilibriumProblem

NOISE = 1e-10
LARGEST_LN_K = 200.0


@dataclass(frozen=True)
class Stoichiometry:
    """`transform @ moles` are the transformed moles of the components in `kept`.

    `standard` are chemical potentials over RT, zero for those components, that give every K.
    `feed` is one set of real moles with the problem's transformed moles.
    """

    nu: Array
    kept: list[int]
    transform: Array
    standard: Array
    feed: Array

    @property
    def references(self) -> list[int]:
        return [i for i in range(len(self.nu)) if i not in self.kept]

    @property
    def weights(self) -> Array:
        """The transformed moles in one mole of each component."""
        weights: Array = cleaned(self.transform.sum(axis=0))
        return weights


def cleaned(values: Array) -> Array:
    """Stoichiometry is in small whole numbers, so what is tiny is rounding."""
    return np.where(np.abs(values) < NOISE, 0.0, values)


def stoichiometry_of(problem: "EquilibriumProblem") -> Stoichiometry:
    names, size = problem.components, len(problem.components)
    if not problem.reactions:
        if problem.reference_components:
            raise InputError("reference_components: there are no reactions, so give none")
        feed = _real_feed(problem)
        return Stoichiometry(np.zeros((size, 0)), [*range(size)], np.eye(size), 0 * feed, feed)
    nu = np.array([reaction.nu for reaction in problem.reactions]).T
    masses = _conserved_masses(nu)
    references = problem.reference_components
    if not references and problem.feed_kind == "real":
        references = _heaviest(nu, masses)
    elif not references and len(problem.feed) == size:
        raise InputError(
            'feed: for the moles of every component, set feed_kind to "real"; transformed amounts '
            "need reference_components"
        )
    if cause := _fault_of(references, nu, names):
        suggestion = _heaviest(nu, masses)
        named = ", ".join(names[k] for k in suggestion)
        advice = "" if _fault_of(suggestion, nu, names) else f"; {suggestion} ({named}) would do"
        raise InputError(f"reference_components: {cause}{advice}")
    kept = [i for i in range(size) if i not in references]
    transform = _transform(nu, references)
    standard = np.zeros(size)
    standard[references] = -np.linalg.solve(nu[references].T, _ln_constants(problem))
    if problem.feed_kind == "real":
        feed = _real_feed(problem)
    else:
        feed = _untransformed_feed(problem, nu, kept)
    if not (transform @ feed).sum() > 0:
        raise InputError(
            "feed: its transformed moles do not have a positive sum; choose products as the "
            "reference_components"
        )
    return Stoichiometry(nu, kept, transform, standard, feed)


def _ln_constants(problem: "EquilibriumProblem") -> list[float]:
    values = [reaction.ln_constant(problem.T) for reaction in problem.reactions]
    for number, value in enumerate(values, 1):
        if not abs(value) <= LARGEST_LN_K:
            raise InputError(
                f"reactions, entry {number}: ln K is {value:.4g}; beyond ±{LARGEST_LN_K:g} it is "
                "too large to compute with"
            )
    return values


def _conserved_masses(nu: Array) -> Array:
    """Positive masses that every reaction conserves, which only possible reactions have."""
    from scipy.optimize import linprog

    for k, column in enumerate(nu.T):
        place = f"reactions, entry {k + 1}"
        if not (column.min() < 0 < column.max()):
            raise InputError(f"{place}: nu needs a negative reactant and a positive product")
        if np.linalg.matrix_rank(nu[:, : k + 1], NOISE) <= k:
            raise InputError(
                f"{place}: the reactions are not independent, as this one follows from those "
                "before it; remove it"
            )
    found = linprog(np.ones(len(nu)), A_eq=nu.T, b_eq=np.zeros(nu.shape[1]), bounds=(1, None))
    if not found.success:
        raise InputError("reactions: together they make matter from nothing; check each nu")
    return np.round(np.asarray(found.x), 6)


def _heaviest(nu: Array, masses: Array) -> list[int]:
    """References that are built from the others, so that few transformed fractions are negative."""
    chosen: list[int] = []
    for i in sorted(range(len(nu)), key=lambda i: (-masses[i], -nu[i].sum(), -i)):
        if np.linalg.matrix_rank(nu[[*chosen, i]], NOISE) > len(chosen):
            chosen.append(i)
    return sorted(chosen)


def _fault_of(references: list[int], nu: Array, names: list[str]) -> str | None:
    if len(references) != nu.shape[1]:
        return f"{len(references)} are given for {nu.shape[1]} reactions, and each needs one"
    for index in references:
        if not 0 <= index < len(names):
            return f"there is no component {index}, as they count from 0 to {len(names) - 1}"
        if references.count(index) > 1:
            return f"{names[index]} is given twice"
        if not nu[index].any():
            return f"{names[index]} takes part in no reaction"
    if np.linalg.matrix_rank(nu[references], NOISE) < len(references):
        listed = ", ".join(names[index] for index in references)
        return f"{listed} do not fix the extent of every reaction (their matrix is singular)"
    weights = _transform(nu, references).sum(axis=0)
    if weights.min() < -NOISE:
        return f"a phase rich in {names[weights.argmin()]} would have negative transformed moles"
    return None


def _transform(nu: Array, references: list[int]) -> Array:
    kept = [i for i in range(len(nu)) if i not in references]
    transform = np.eye(len(nu))[kept]
    transform[:, references] = cleaned(-nu[kept] @ np.linalg.inv(nu[references]))
    return transform


def _real_feed(problem: "EquilibriumProblem") -> Array:
    if len(problem.feed) != len(problem.components):
        raise InputError(
            f"feed: {len(problem.feed)} entries for {len(problem.components)} components"
        )
    for name, moles in zip(problem.components, problem.feed, strict=True):
        if moles < 0:
            raise InputError(f"feed: the amount of {name} is negative ({moles:g})")
    if max(problem.feed) < 1e-30:
        raise InputError("feed: every amount is zero")
    return np.array(problem.feed)


def _untransformed_feed(problem: "EquilibriumProblem", nu: Array, kept: list[int]) -> Array:
    from scipy.optimize import linprog

    if len(problem.feed) != len(kept):
        listed = ", ".join(problem.components[i] for i in kept)
        raise InputError(
            f"feed: {len(problem.feed)} entries for the {len(kept)} components that are not "
            f'references ({listed}); for the moles of every component, set feed_kind to "real"'
        )
    feed = np.zeros(len(nu))
    feed[kept] = problem.feed
    scale = np.abs(feed).max()
    if scale < 1e-30:
        raise InputError("feed: every amount is zero")
    if feed.min() >= 0:
        return feed
    # Per unit of the shortage, so that the solver's tolerance cannot hide a small one.
    shortage = -feed.min()
    room = np.minimum(feed / shortage, 1e9)
    found = linprog(nu[feed == 0].sum(axis=0), -nu, room, bounds=(None, None))
    if not found.success:
        raise InputError(
            f"feed: no mixture has these transformed amounts; that of "
            f"{problem.components[feed.argmin()]} is too far below zero"
        )
    real: Array = np.maximum(feed + shortage * nu @ found.x, 0)
    return real
