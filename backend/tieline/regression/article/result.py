"""The result of an article. It is stored, so a field is never renamed or removed."""

from collections.abc import Sized
from typing import Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from tieline.arrays import Array
from tieline.measurements import Basis, StatedPair
from tieline.models.catalogue import ModelName
from tieline.regression.article.options import ArticleOptions
from tieline.regression.result import FitResult
from tieline.regression.trust.records import Composition, PhasePair, Record

# In K. Tie lines this close belong to one isotherm.
SAME_ISOTHERM = 0.5


def isotherms(temperatures: Array | list[float]) -> list[list[int]]:
    """The rows of each, the coldest first."""
    levels: list[list[int]] = []
    for row in np.argsort(temperatures, kind="stable").tolist():
        if not levels or temperatures[row] - temperatures[levels[-1][0]] > SAME_ISOTHERM:
            levels.append([])
        levels[-1].append(row)
    return levels


class ArticleFit(Record):
    """Of the tie lines with the indices `rows`. Without a result, the `obstacle` says why."""

    model: ModelName
    rows: list[int] = Field(min_length=1)
    result: FitResult | None = None
    obstacle: str = ""


class UnifacDeviation(Record):
    """The RMSD of each tie line, or else an `obstacle`."""

    model: str
    title: str
    tie_lines: list[float]
    obstacle: str = ""
    notes: list[str] = Field(default_factory=list)


class ArticleSystem(Record):
    """Compositions and their standard `uncertainties` are on the file's `basis`, raffinate first.

    `roles` are the indices of solute, carrier and solvent; a binary has none. `identities` are the
    same for all names of a substance. `pressures` are in kPa.
    """

    components: list[str] = Field(min_length=2)
    identities: list[str]
    molar_masses: list[PositiveFloat] | None
    basis: Basis
    source: str
    roles: tuple[int, int, int] | None
    temperatures: list[float] = Field(min_length=1)
    pressures: list[float | None]
    tie_lines: list[PhasePair]
    uncertainties: list[StatedPair]
    cloud_points: list[tuple[float, Composition]] = Field(default_factory=list)
    notes: list[str] = Field(default_factory=list)
    fits: list[ArticleFit] = Field(default_factory=list)
    predictions: list[UnifacDeviation] = Field(default_factory=list)

    @property
    def levels(self) -> list[list[int]]:
        """A binary has one tie line at each temperature, and is not divided."""
        return isotherms(self.temperatures) if self.roles else [[*range(len(self.temperatures))]]

    def fit_of(self, model: str, rows: list[int]) -> FitResult | None:
        found = (f.result for f in self.fits if f.model == model and f.rows == rows)
        return next(found, None)

    @model_validator(mode="after")
    def _check_shapes(self) -> Self:
        count, size = len(self.temperatures), len(self.components)
        sized: list[Sized] = [self.identities, self.molar_masses or self.identities]
        sized += [x for pair in self.tie_lines for x in pair]
        sized += [u for pair in self.uncertainties for u in pair]
        sized += [x for _, x in self.cloud_points]
        counted: list[Sized] = [self.pressures, self.tie_lines, self.uncertainties]
        counted += [each.tie_lines for each in self.predictions if not each.obstacle]
        fitted = [(fit.rows, fit.result) for fit in self.fits if fit.result]
        if (
            any(len(each) != size for each in sized)
            or any(len(each) != count for each in counted)
            or any(not 0 <= row < count for fit in self.fits for row in fit.rows)
            or any((len(r.tie_lines), r.components) != (len(k), self.components) for k, r in fitted)
            or len({*(self.roles or ())} & {*range(size)}) != 3 * (size > 2)
            or (self.basis == "mass" and not self.molar_masses)
        ):
            raise ValueError("the components, tie lines and fits of a system do not agree")
        return self


class ArticleResult(Record):
    """The `systems` are fitted. The `literature` is only drawn beside them."""

    format: Literal[1] = 1
    version: str
    options: ArticleOptions
    systems: list[ArticleSystem] = Field(min_length=1)
    literature: list[ArticleSystem] = Field(default_factory=list)
    seconds: float
