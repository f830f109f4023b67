"""The `model` section of a problem. Matrices are [row i][column j] and hold at the problem's T."""

from typing import Annotated, Literal

from pydantic import Field, ValidationError, model_validator

from tieline.calculator.sections import (
    Matrix,
    Number,
    Positive,
    Section,
    check_length,
    check_matrix,
)
from tieline.calculator.vapour import IdealGas
from tieline.errors import describe_invalid
from tieline.models.parameters import ModelName, Parameters, ParameterSet

Factors = list[list[Annotated[float, Field(ge=1e-60, le=1e60)]]]
Energies = list[list[Annotated[float, Field(ge=-1e4, le=1e4)]]]
Size = Annotated[float, Field(ge=0.01, le=1e4)]


class Liquid(Section):
    """An activity model. Without `vapor`, only liquids form."""

    vapor: IdealGas | None = None

    def check(self, names: list[str]) -> None:
        """Raise ValueError unless the parameters suit these components."""


class IdealSolution(Liquid):
    kind: Literal["ideal"]


class Margules(Liquid):
    kind: Literal["Margules"]
    A: Energies

    def check(self, names: list[str]) -> None:
        check_matrix("model.A", self.A, len(names), 0, symmetric=True)


class Nrtl(Liquid):
    kind: Literal["NRTL"]
    tau: Energies
    alpha: Matrix | None = None
    G: Factors | None = None

    def check(self, names: list[str]) -> None:
        check_matrix("model.tau", self.tau, len(names), 0)
        if self.alpha is None and self.G is None:
            raise ValueError("model: NRTL needs alpha or G")
        if self.alpha is not None:
            check_matrix("model.alpha", self.alpha, len(names), None)
        if self.G is not None:
            check_matrix("model.G", self.G, len(names), 1)


class Wilson(Liquid):
    kind: Literal["Wilson"]
    Lambda: Factors

    def check(self, names: list[str]) -> None:
        check_matrix("model.Lambda", self.Lambda, len(names), 1)


class Uniquac(Liquid):
    """`q_prime` takes the place of `q` in the residual part."""

    kind: Literal["UNIQUAC"]
    r: list[Size]
    q: list[Size]
    q_prime: list[Size] | None = None
    tau: Factors

    def check(self, names: list[str]) -> None:
        for name in ("r", "q", "q_prime"):
            if (values := getattr(self, name)) is not None:
                check_length(f"model.{name}", values, len(names))
        check_matrix("model.tau", self.tau, len(names), 1)


class Fitted(Liquid):
    """The model and parameters of a fit, with the span of its data in K and its faults."""

    kind: Literal["fit"]
    model: ModelName
    parameters: Parameters
    measured: tuple[Positive, Positive] | None = None
    faults: list[str] = Field([])

    def parameter_set(self, names: list[str]) -> ParameterSet:
        return ParameterSet(components=names, model=self.model, parameters=self.parameters)

    def check(self, names: list[str]) -> None:
        try:
            self.parameter_set(names)
        except ValidationError as error:
            raise ValueError(f"model: {describe_invalid(error)}") from None


class Srk(Section):
    """Tc in K and Pc in kPa. The default constants are those that meet the critical point."""

    kind: Literal["SRK"]
    Tc: list[Annotated[float, Field(ge=1, le=1e5)]]
    Pc: list[Annotated[float, Field(ge=1, le=1e7)]]
    omega: list[Annotated[float, Field(ge=-1, le=5)]]
    kij: list[list[Annotated[float, Field(ge=-10, le=1)]]]
    Omega_a: float = Field(1 / (9 * (2 ** (1 / 3) - 1)), ge=0.1, le=1)
    Omega_b: float = Field((2 ** (1 / 3) - 1) / 3, ge=0.01, le=1)
    m_coefficients: tuple[Number, Number, Number] = (0.480, 1.574, -0.176)

    @model_validator(mode="before")
    @classmethod
    def _refuse_second_vapour(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("vapor") is not None:
            raise ValueError("SRK describes the vapour itself; remove vapor")
        return given

    def check(self, names: list[str]) -> None:
        for name in ("Tc", "Pc", "omega"):
            check_length(f"model.{name}", getattr(self, name), len(names))
        check_matrix("model.kij", self.kij, len(names), 0, symmetric=True)


PhaseModel = Annotated[
    IdealSolution | Margules | Nrtl | Wilson | Uniquac | Fitted | Srk, Field(discriminator="kind")
]
KINDS = {
    kind.lower(): kind for kind in ("ideal", "Margules", "NRTL", "Wilson", "UNIQUAC", "fit", "SRK")
}
