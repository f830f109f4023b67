"""The `model` section of a problem file: a model as stated at the problem's temperature."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Union

import numpy as np
from pydantic import Field, ValidationError, create_model, model_validator

from tieline.models.catalogue import BY_KIND, MODELS, ModelName, PhaseModel
from tieline.models.parameters import Parameters, ParameterSet
from tieline.models.sections import Matrix, Number, Positive, Section, check_length, check_matrix
from tieline.models.table import FACTOR, SHAPE, M
from tieline.models.vapour import IdealGas
from tieline.refusals import describe_invalid

PhaseType = Literal["liquid", "vapor", "dense fluid"]
FITTED = "fit"
# One that a component may leave out, and the constant that then stands for it.
OPTIONAL_CONSTANTS = {"q_prime": "q"}
_SIZES = list[Annotated[float, Field(ge=0.01, le=1e4)]]
_MATRICES = {
    M: list[list[Annotated[float, Field(ge=-1e4, le=1e4)]]],
    SHAPE: Matrix,
    FACTOR: list[list[Annotated[float, Field(ge=1e-60, le=1e60)]]],
}


class Stated(Section):
    """Matrices are [row i][column j]."""

    if TYPE_CHECKING:
        kind: Any

    @property
    def record(self) -> PhaseModel:
        return BY_KIND[self.kind]

    @property
    def form(self) -> str:
        """The first of the record's forms that holds all that is given, or else the last."""
        forms = self.record.forms
        given = {m.key for form in forms.values() for m in form if self._is_given(m.key)}
        complete = [
            words
            for words, form in forms.items()
            if all(self._is_given(m.key, m.is_symmetric) for m in form)
        ]
        whole = [words for words in complete if given <= {m.key for m in forms[words]}]
        return (whole or complete[-1:])[0]

    def _is_given(self, key: str, symmetric: bool = False) -> bool:
        value = getattr(self, key)
        return value is not None and (not symmetric or value == np.transpose(value).tolist())

    def check(self, names: list[str]) -> None:
        """Raise ValueError unless the parameters suit these components."""
        record, forms = self.record, self.record.forms.values()
        for key in filter(self._is_given, record.constants):
            check_length(f"model.{key}", getattr(self, key), len(names))
        # Of two forms of one matrix the later, which asks less, counts.
        for matrix in {m.key: m for form in forms for m in form if self._is_given(m.key)}.values():
            diagonal = None if matrix.layer == SHAPE else matrix.diagonal
            place, value = f"model.{matrix.key}", getattr(self, matrix.key)
            check_matrix(place, value, len(names), diagonal, symmetric=matrix.is_symmetric)
        missing = [[m.key for m in form if not self._is_given(m.key)] for form in forms]
        if all(missing):
            choices = dict.fromkeys(" and ".join(keys) for keys in missing)
            raise ValueError(f"model: {record.kind} needs {' or '.join(choices)}")


class Liquid(Stated):
    """An activity model. Without `vapor`, only liquids form."""

    vapor: IdealGas | None = None


class Fitted(Liquid):
    """The model and parameters of a fit, with the span of its data in K and its faults."""

    kind: Literal["fit"]
    model: ModelName
    parameters: Parameters
    measured: tuple[Positive, Positive] | None = None
    faults: list[str] = Field([])

    @property
    def record(self) -> PhaseModel:
        return MODELS[self.model]

    def parameter_set(self, names: list[str]) -> ParameterSet:
        return ParameterSet(components=names, model=self.model, parameters=self.parameters)

    def check(self, names: list[str]) -> None:
        try:
            self.parameter_set(names)
        except ValidationError as error:
            raise ValueError(f"model: {describe_invalid(error)}") from None


class Srk(Stated):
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


def _section_of(record: PhaseModel) -> type[Liquid]:
    forms = [{m.key: _MATRICES[m.layer] for m in form} for form in record.forms.values()]
    fields: dict[str, Any] = {"kind": (Literal[record.kind], ...)}
    for key in record.constants:
        fields[key] = (_SIZES | None, None) if key in OPTIONAL_CONSTANTS else (_SIZES, ...)
    for key, shape in (entry for form in forms for entry in form.items()):
        fields[key] = (shape, ...) if all(key in form for form in forms) else (shape | None, None)
    section = create_model(record.kind, __base__=Liquid, __module__=__name__, **fields)
    globals()[record.kind] = section  # where pickle looks for it
    return section


if TYPE_CHECKING:
    StatedModel = Liquid | Srk
else:
    _LIQUIDS = [_section_of(r) for r in BY_KIND.values() if not r.is_equation_of_state]
    StatedModel = Annotated[Union[*_LIQUIDS, Fitted, Srk], Field(discriminator="kind")]
KINDS = {kind.lower(): kind for kind in (*BY_KIND, FITTED)}
