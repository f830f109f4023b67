"""The result of a density fit: all that a page, a download or a calculation needs.

Densities are in kg/m³ and molar volumes in cm³/mol. Results are stored and shared, so a field is
never renamed or removed, and a new one has a default.
"""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from tieline.arrays import Array
from tieline.density.options import DensityModel, DensityOptions
from tieline.intake.densities.data import DensityData
from tieline.regression.trust.records import Record

Activation = Literal["linear", "logistic", "tanh", "gaussian"]


class Errors(Record):
    """`mse` is in (kg/m³)². The largest deviation is given in percent and in kg/m³."""

    points: int
    aad_percent: float
    mse: float
    largest_percent: float
    largest_deviation: float


def errors_of(calculated: Array, measured: Array) -> Errors:
    deviations = np.abs(calculated - measured)
    return Errors(
        points=len(measured),
        aad_percent=float(100 * np.mean(deviations / measured)),
        mse=float(np.mean(deviations**2)),
        largest_percent=float(100 * np.max(deviations / measured)),
        largest_deviation=float(deviations.max()),
    )


class Constants(Record):
    """K, MPa and cm³/mol. `sources` says of each value "given", or which compilation has it."""

    name: str
    Tc: float | None = None
    Pc: float | None = None
    Vc: float | None = None
    omega: float | None = None
    sources: dict[str, str] = Field(default_factory=dict)
    # The compound that the name was taken for, or else why none was.
    match: str = ""
    cas: str | None = None
    problem: str = ""


class Equation(Record):
    """The constants of the Rackett family. Z_RA = z0 − z1 ω, unless `Z_RA` gives it by name."""

    z0: float = 0.29056
    z1: float = 0.08775
    exponent: float = 0.2857
    # The 8 of Chueh and Prausnitz's 1 − k_ij. None means k_ij = 0.
    k: float | None = 8.0
    Z_RA: dict[str, float] = Field(default_factory=dict)
    # The equation is applied to each pure liquid, and their volumes are added.
    additive: bool = False


class VolumeTerm(Record):
    """Σ_n coefficients[n] θⁿ times the fractions of `components`, which count from 0.

    A pair's term is also multiplied by (x_i − x_j) ** power.
    """

    components: list[int]
    power: int = 0
    coefficients: list[float]


class RedlichKister(Record):
    """The molar volume is the sum of the terms, with θ = (T − T0) / 100 K."""

    T0: float
    terms: list[VolumeTerm]


class Layer(Record):
    """Neuron j gives activations[j](slopes[j] · (weights[j] · inputs + biases[j]))."""

    weights: list[list[float]]
    biases: list[float]
    activations: list[Activation]
    slopes: list[float]


class Network(Record):
    """`inputs` are named T, x1, M1 and so on, and enter as (value − centre) / spread.

    The density is `offset + scale · output`.
    """

    inputs: list[str]
    centres: list[float]
    spreads: list[float]
    layers: list[Layer]
    offset: float
    scale: float

    @property
    def topology(self) -> str:
        return ":".join(map(str, [len(self.inputs), *(len(one.biases) for one in self.layers)]))


class LeftOut(Record):
    """The errors on a mixture, of a network that was searched and trained without it."""

    mixture: str
    errors: Errors


class Validation(Record):
    training: Errors
    test: Errors
    left_out: Errors | None = None
    left_out_mixtures: list[LeftOut] = Field(default_factory=list)


class MixtureFit(Record):
    """The lists follow the mixture's points. An excess volume needs the pure liquids' volumes."""

    errors: Errors
    calculated: list[float]
    excess_volumes: list[float | None]
    redlich_kister: RedlichKister | None = None
    # The points that the network was not trained on.
    test_points: list[int] = Field(default_factory=list)


class Score(Record):
    """How one model did. If the data do not allow it, `errors` is None and `refusal` says why."""

    model: DensityModel
    coefficient_count: int = 0
    errors: Errors | None = None
    textbook: Errors | None = None
    validation: Validation | None = None
    refusal: str = ""


class DensityResult(Record):
    """The errors are over all mixtures together. `mixtures` follow `data.mixtures`."""

    format: Literal[1] = 1
    kind: Literal["density"] = "density"
    model: DensityModel
    points: int
    aad_percent: float
    mse: float
    largest_percent: float
    largest_deviation: float
    # Of the same equation with its published constants.
    textbook: Errors | None = None
    validation: Validation | None = None
    coefficient_count: int
    # "none" for Redlich-Kister, which is linear and solved directly.
    optimizer: str
    evaluations: int
    seconds: float
    # Sentences: what should make a reader careful, and what was looked up or assumed.
    warnings: list[str] = Field(default_factory=list)
    notes: list[str] = Field(default_factory=list)

    equation: Equation | None = None
    network: Network | None = None
    constants: list[Constants] = Field(default_factory=list)
    mixtures: list[MixtureFit]
    data: DensityData
    options: DensityOptions
    version: str = ""
    # Every model on these data, this one included, if that was asked for.
    comparison: list[Score] = Field(default_factory=list)

    @property
    def score(self) -> Score:
        return Score(
            model=self.model,
            coefficient_count=self.coefficient_count,
            errors=Errors.model_validate(self, from_attributes=True),
            textbook=self.textbook,
            validation=self.validation,
        )

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        sizes = [len(mixture.points) for mixture in self.data.mixtures]
        if [len(fit.calculated) for fit in self.mixtures] != sizes:
            raise ValueError("mixtures: there must be a calculated density for each point of data")
        return self


class DensityComparison(Record):
    """Every model on the same data. `refusals` say why a model could not be fitted."""

    format: Literal[1] = 1
    kind: Literal["density-comparison"] = "density-comparison"
    results: list[DensityResult]
    refusals: dict[DensityModel, str] = Field(default_factory=dict)
