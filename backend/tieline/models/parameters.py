"""The parameters of a Gibbs-energy model, as users write and receive them."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, model_validator

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.models.catalogue import MODELS, ModelName
from tieline.models.terms import TERMS, USUAL_TERMS, formula
from tieline.wording import listed

# A component by its name, or by its number from 1.
ComponentReference = int | str
Matrix = list[list[FiniteFloat]]


def _is_none(value: object) -> bool:
    return value is None


class Parameters(BaseModel):
    """The terms of m_ij (row i, column j; T in K), and what the model needs besides."""

    model_config = ConfigDict(frozen=True)

    a: Matrix
    b: Matrix
    e: Matrix | None = Field(None, exclude_if=_is_none)
    f: Matrix | None = Field(None, exclude_if=_is_none)
    alpha: Matrix | None = Field(None, exclude_if=_is_none)
    r: list[FiniteFloat] | None = Field(None, exclude_if=_is_none)
    q: list[FiniteFloat] | None = Field(None, exclude_if=_is_none)
    Q: FiniteFloat | None = Field(None, exclude_if=_is_none)

    @property
    def terms(self) -> dict[str, Matrix]:
        return {name: matrix for name in TERMS if (matrix := getattr(self, name)) is not None}

    @property
    def matrices(self) -> dict[str, Matrix]:
        """Everything that belongs to a pair."""
        return self.terms | ({"alpha": self.alpha} if self.alpha else {})

    @property
    def digits(self) -> int:
        """How many to print. With ln T or T, m is a small difference of large terms."""
        return 7 if len(self.terms) == len(USUAL_TERMS) else 12

    def at(self, temperature: float) -> Array:
        """The matrix m."""
        parts = [np.array(c) * TERMS[t].basis(float(temperature)) for t, c in self.terms.items()]
        total: Array = np.sum(parts, axis=0)
        return total

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_numbers(cls, given: Any) -> Any:
        """A remark may be passed over; a matrix would have changed the model."""
        for key, value in given.items() if isinstance(given, dict) else ():
            is_numbers = isinstance(value, list) and any(not isinstance(v, str) for v in value)
            if is_numbers and key not in cls.model_fields:
                raise ValueError(
                    f"there is no parameter {key!r}, so its numbers would be ignored; the "
                    f"parameters are {listed([*cls.model_fields])}, with m = {formula(TERMS)}"
                )
        return given


class ParameterSet(BaseModel):
    """A parameter file: everything needed to evaluate a model."""

    model_config = ConfigDict(frozen=True)

    components: list[str] = Field(min_length=2)
    model: ModelName
    parameters: Parameters

    @model_validator(mode="after")
    def _check_against_model(self) -> Self:
        size, values, model = len(self.components), self.parameters, MODELS[self.model]
        if len(set(self.components)) != size:
            raise ValueError("components: a name appears twice")
        for name in (*values.terms, *model.extras):
            value = getattr(values, name)
            if value is None:
                raise ValueError(f"parameters.{name} is missing; {self.model} needs it")
            if name in ("r", "q"):
                if len(value) != size or min(value) <= 0:
                    raise ValueError(f"parameters.{name} must be {size} positive numbers")
            elif name != "Q":
                self._check_matrix(name, value)
            elif size == 2 and value:
                raise ValueError("parameters.Q must be 0 for a binary")
        if not model.suits(size):
            raise ValueError(model.size_limit)
        return self

    def _check_matrix(self, name: str, matrix: Matrix) -> None:
        size = len(self.components)
        if len(matrix) != size or any(len(row) != size for row in matrix):
            raise ValueError(f"parameters.{name} must have {size} rows of {size} numbers")
        for i in range(size):
            if name in TERMS and matrix[i][i] != 0:
                raise ValueError(f"parameters.{name}, row {i + 1}: the diagonal must be 0")
            for j in range(i if MODELS[self.model].is_symmetric else 0):
                if abs(matrix[i][j] - matrix[j][i]) > 1e-9 * (1 + abs(matrix[i][j])):
                    raise ValueError(
                        f"parameters.{name}, row {i + 1}, column {j + 1}: "
                        f"{self.model} needs a symmetric matrix"
                    )


@dataclass(frozen=True)
class PairParameters:
    """What a simulator holds for two substances, which are components i and j of their set.

    `forward[name]` is in the row of `first`, and `backward[name]` in that of `second`.
    """

    first: str
    second: str
    i: int
    j: int
    forward: dict[str, float]
    backward: dict[str, float]


def pairs_of(parameter_set: ParameterSet) -> list[PairParameters]:
    names, matrices = parameter_set.components, parameter_set.parameters.matrices

    def cell(row: int, column: int) -> dict[str, float]:
        return {name: matrix[row][column] for name, matrix in matrices.items()}

    pairs = itertools.combinations(range(len(names)), 2)
    return [PairParameters(names[i], names[j], i, j, cell(i, j), cell(j, i)) for i, j in pairs]


def restricted(parameter_set: ParameterSet, names: Sequence[str]) -> ParameterSet:
    """The set for some of its components, or for all in another order."""
    order, given = [parameter_set.components.index(n) for n in names], parameter_set.parameters
    values = {
        name: np.array(value)[np.ix_(*[order] * np.ndim(value))].tolist()
        for name in (*given.terms, *MODELS[parameter_set.model].extras)
        if (value := 0.0 if name == "Q" and len(names) == 2 else getattr(given, name)) is not None
    }
    return ParameterSet(
        components=list(names), model=parameter_set.model, parameters=Parameters(**values)
    )


def equations_of(parameter_set: ParameterSet) -> list[str]:
    """The model in words that a reader can check."""
    model, total = MODELS[parameter_set.model], formula(parameter_set.parameters.terms, "ᵢⱼ")
    sides = [f"{model.symbol}ᵢⱼ", *[f"{model.symbol}ⱼᵢ"] * model.is_symmetric]
    return [
        *model.equations,
        " = ".join([*sides, f"exp({total})" if model.is_exponential else total]),
    ]


def units_of(parameter_set: ParameterSet) -> str:
    inverse = ", and f is in 1/K" * (parameter_set.parameters.f is not None)
    return f"Row i, column j. T and b are in K{inverse}; the rest is dimensionless."


def component_index(names: list[str], reference: ComponentReference, option: str) -> int:
    if reference in names:
        return names.index(str(reference))
    numbers = [str(k + 1) for k in range(len(names))]
    if str(reference) in numbers:
        return numbers.index(str(reference))
    raise InputError(
        f"{option}: there is no component {reference!r}; give a number from 1 to {len(names)} "
        f"or one of {names}"
    )
