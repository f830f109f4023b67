"""The options of a joint fit. Components count in the order that the data sets name them."""

from typing import Any, Literal, Self

from pydantic import FiniteFloat, ValidationError, model_validator

from tieline.models.catalogue import ModelName
from tieline.models.terms import OptionalTerm
from tieline.models.vapour import Antoine, Dippr
from tieline.optimize.options import SearchOptions
from tieline.option_fields import like, option
from tieline.refusals import describe_invalid
from tieline.regression.options import (
    SIMULATED,
    Aim,
    FitOptions,
    GroupText,
    Pair,
    Range,
    Size,
    Weight,
    free_alpha,
)
from tieline.wording import listed


class JointOptions(SearchOptions):
    """Every field has a default, and no start values or weights are needed."""

    not_for_auto = ("controls", "finish")

    aim: Aim = like(FitOptions, "aim", "closest")
    model: ModelName = like(FitOptions, "model", "nrtl")
    alpha: float | Literal["fit"] = like(FitOptions, "alpha", 0.2)
    terms: list[OptionalTerm] = like(FitOptions, "terms", [])
    weights: list[Weight] | None = option(None, "Data-set weights", unset="all 1")
    """How much each data set counts, in their order. With 0 it is kept only for checking."""
    missing: Literal["name", "estimate"] = option("name", "Pairs without data")
    """name leaves such a pair at zero, and says so. estimate fills it in from modified UNIFAC
    where it can, and labels it."""
    r: list[Size] | None = like(FitOptions, "r", None)
    q: list[Size] | None = like(FitOptions, "q", None)
    fixed: dict[str, FiniteFloat] = like(FitOptions, "fixed", {})
    ranges: dict[str, Range] = like(FitOptions, "ranges", {})
    miscible: list[Pair] = like(FitOptions, "miscible", [])
    partly_miscible: list[Pair] = like(FitOptions, "partly_miscible", [])
    groups: dict[str, GroupText] = like(FitOptions, "groups", {})
    same: list[tuple[str, str]] = option([], "Same substance", example="EtOH,spirit")
    """Two names that stand for one substance, although the look-up does not know it."""
    distinct: list[str] = option([], "Not matched", example="xylene")
    """Names that are not to be matched with any other name by the look-up."""
    vapour_pressures: dict[str, Antoine | Dippr] = option({}, "Vapour pressures")
    """Your own equations, by component name, in the forms of an equilibrium problem."""
    bounds: Range | None = like(FitOptions, "bounds", None)
    allow_unsound: bool = like(FitOptions, "allow_unsound", False)

    def for_a_fit(self) -> FitOptions:
        shared = type(self).model_fields.keys() & FitOptions.model_fields.keys()
        return FitOptions.model_validate(self.model_dump(include=shared))

    @model_validator(mode="before")
    @classmethod
    def _free_alpha(cls, given: Any) -> Any:
        return free_alpha(given)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.model not in SIMULATED:
            raise ValueError(f"model: a joint fit is for {listed(SIMULATED)}")
        try:
            self.for_a_fit()
        except ValidationError as error:
            raise ValueError(describe_invalid(error)) from None
        return self
