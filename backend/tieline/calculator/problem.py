"""An equilibrium problem, as users write it, and the reaction-invariant compositions it allows.

docs/reference/files.md describes the file. The compositions are Ung and Doherty's, Chem. Eng. Sci.
50 (1995) 23, doi:10.1016/0009-2509(94)00180-Y.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.models.sections import Number, Positive, Section, check_length
from tieline.models.stated import KINDS, Fitted, Liquid, Srk, StatedModel
from tieline.models.vapour import Correlation

MOST_COMPONENTS = 30
MAY_BE_NULL = ("name", "reactions", "reference_components")
Amount = Annotated[float, Field(ge=-1e15, le=1e15)]
NOISE = 1e-10
LARGEST_LN_K = 200.0


class LnK(Section):
    """ln K = a + b/T + c ln T + d/T²."""

    a: Number = 0
    b: Number = 0
    c: Number = 0
    d: Number = 0

    @model_validator(mode="before")
    @classmethod
    def _refuse_other_terms(cls, given: object) -> object:
        if isinstance(given, dict) and (others := given.keys() - cls.model_fields.keys()):
            raise ValueError(f"there is no term {min(others)!r}; ln K = a + b/T + c ln T + d/T²")
        return given


class Reaction(Section):
    """`nu` is positive for products. K is in activities; `equation` is only a label."""

    equation: str = ""
    nu: list[Annotated[float, Field(ge=-1000, le=1000)]]
    lnK: LnK | None = None
    K: Positive | None = None

    @property
    def needs_temperature(self) -> bool:
        return self.lnK is not None and any((self.lnK.b, self.lnK.c, self.lnK.d))

    def ln_constant(self, temperature: float | None) -> float:
        if self.lnK is None:
            return math.log(self.K or math.nan)
        terms, t = self.lnK, temperature or 1.0
        return terms.a + terms.b / t + terms.c * math.log(t) + terms.d / t**2


class EquilibriumProblem(Section):
    """T is in K and P in kPa. `reference_components` count from 0; if none are given, they are
    chosen, which needs a real feed.

    With reactions, a transformed `feed` has the amounts of the other components only, and a real
    one has the moles of every component before anything reacts.
    """

    name: str = ""
    components: list[Annotated[str, Field(min_length=1)]] = Field(
        min_length=2, max_length=MOST_COMPONENTS
    )
    T: float | None = Field(None, ge=1, le=1e4)
    P: float | None = Field(None, ge=1e-12, le=1e7)
    feed: list[Amount]
    feed_kind: Literal["transformed", "real"] = "transformed"
    model: StatedModel
    reactions: list[Reaction] = Field([], max_length=MOST_COMPONENTS)
    reference_components: list[int] = Field([])
    # Sentences on the parameters, such as the verdict of their fit, for the result to repeat.
    remarks: list[str] = Field([], max_length=20)

    @property
    def title(self) -> str:
        return self.name or " + ".join(self.components)

    @model_validator(mode="before")
    @classmethod
    def _accept_other_forms(cls, given: Any) -> Any:
        """A result holds its problem, people write a kind in any case, and null for nothing."""
        if isinstance(given, dict) and "components" not in given:
            given = given.get("problem", given)
        if isinstance(given, dict):
            given = {k: v for k, v in given.items() if v is not None or k not in MAY_BE_NULL}
        if isinstance(given, dict) and isinstance(model := given.get("model"), dict):
            kind = KINDS.get(str(model.get("kind")).strip().lower())
            return given | {"model": model | {"kind": kind}} if kind else given
        return given

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        if len(set(self.components)) < len(self.components):
            raise ValueError("components: a name appears twice")
        self.model.check(self.components)
        vapour = self.model.vapor if isinstance(self.model, Liquid) else None
        if vapour:
            check_length("model.vapor.psat", vapour.psat, len(self.components))
        if self.P is None and (vapour or isinstance(self.model, Srk)):
            raise ValueError("P is missing; this model needs the pressure, in kPa")
        if self.T is None and (
            isinstance(self.model, Srk | Fitted)
            or (vapour and any(isinstance(entry, Correlation) for entry in vapour.psat))
            or any(reaction.needs_temperature for reaction in self.reactions)
        ):
            raise ValueError("T is missing; this problem needs the temperature, in K")
        return self

    @model_validator(mode="after")
    def _check_reactions(self) -> Self:
        for number, reaction in enumerate(self.reactions, 1):
            place = f"reactions, entry {number}"
            check_length(f"{place}, nu", reaction.nu, len(self.components))
            if reaction.lnK is None and reaction.K is None:
                raise ValueError(f"{place}: give K or lnK")
            ln_constant = reaction.ln_constant(self.T)
            if reaction.K and abs(math.log(reaction.K) - ln_constant) > 1e-3:
                raise ValueError(
                    f"{place}: K is {reaction.K:g}, but lnK gives ln K = {ln_constant:.6g}"
                )
        stoichiometry_of(self)
        return self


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


def stoichiometry_of(problem: EquilibriumProblem) -> Stoichiometry:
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


def _ln_constants(problem: EquilibriumProblem) -> list[float]:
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


def _real_feed(problem: EquilibriumProblem) -> Array:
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


def _untransformed_feed(problem: EquilibriumProblem, nu: Array, kept: list[int]) -> Array:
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
