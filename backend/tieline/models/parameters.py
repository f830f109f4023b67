"""The parameters of a Gibbs-energy model, as users write and receive them."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, model_validator

from tieline.errors import InputError

# A component by its name, or by its number from 1.
ComponentReference = int | str
ModelName = Literal["nrtl", "uniquac", "margules2", "margules3"]
Matrix = list[list[FiniteFloat]]

EXTRA_PARAMETERS: dict[ModelName, tuple[str, ...]] = {
    "nrtl": ("alpha",),
    "uniquac": ("r", "q"),
    "margules2": (),
    "margules3": ("Q",),
}


def models_with(parameter: str) -> list[ModelName]:
    return [model for model, extra in EXTRA_PARAMETERS.items() if parameter in extra]


def _is_none(value: object) -> bool:
    return value is None


class Parameters(BaseModel):
    """m_ij = a_ij + b_ij / T (row i, column j; T in K), and what the model needs besides."""

    model_config = ConfigDict(frozen=True)

    a: Matrix
    b: Matrix
    alpha: Matrix | None = Field(None, exclude_if=_is_none)
    r: list[FiniteFloat] | None = Field(None, exclude_if=_is_none)
    q: list[FiniteFloat] | None = Field(None, exclude_if=_is_none)
    Q: FiniteFloat | None = Field(None, exclude_if=_is_none)


class ParameterSet(BaseModel):
    """A parameter file: everything needed to evaluate a model."""

    model_config = ConfigDict(frozen=True)

    components: list[str] = Field(min_length=2)
    model: ModelName
    parameters: Parameters

    @model_validator(mode="after")
    def _check_against_model(self) -> Self:
        size, values = len(self.components), self.parameters
        if len(set(self.components)) != size:
            raise ValueError("components: a name appears twice")
        for name in ("a", "b", *EXTRA_PARAMETERS[self.model]):
            value = getattr(values, name)
            if value is None:
                raise ValueError(f"parameters.{name} is missing; {self.model} needs it")
            if name in ("r", "q"):
                if len(value) != size or min(value) <= 0:
                    raise ValueError(f"parameters.{name} must be {size} positive numbers")
            elif name != "Q":
                self._check_matrix(name, value)
        if self.model == "margules3" and size > 3:
            raise ValueError("margules3 is defined for two or three components")
        if self.model == "margules3" and size == 2 and values.Q:
            raise ValueError("parameters.Q must be 0 for a binary")
        return self

    def _check_matrix(self, name: str, matrix: Matrix) -> None:
        size = len(self.components)
        if len(matrix) != size or any(len(row) != size for row in matrix):
            raise ValueError(f"parameters.{name} must have {size} rows of {size} numbers")
        for i in range(size):
            if name != "alpha" and matrix[i][i] != 0:
                raise ValueError(f"parameters.{name}, row {i + 1}: the diagonal must be 0")
            for j in range(i if self.model == "margules2" else 0):
                if abs(matrix[i][j] - matrix[j][i]) > 1e-9 * (1 + abs(matrix[i][j])):
                    raise ValueError(
                        f"parameters.{name}, row {i + 1}, column {j + 1}: "
                        "margules2 needs a symmetric matrix"
                    )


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
