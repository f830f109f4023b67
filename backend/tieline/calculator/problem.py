"""An equilibrium problem, as users write it. docs/reference/files.md describes the file."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from tieline.calculator.stoichiometry import stoichiometry_of
from tieline.models.sections import Number, Positive, Section, check_length
from tieline.models.stated import KINDS, Fitted, Liquid, Srk, StatedModel
from tieline.models.vapour import Correlation

MOST_COMPONENTS = 30
MAY_BE_NULL = ("name", "reactions", "reference_components")
Amount = Annotated[float, Field(ge=-1e15, le=1e15)]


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
