"""What the user says about a file. Rows and columns count from 1, components from 0."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from tieline.intake.size_limits import MAX_COLUMNS, MAX_ROWS
from tieline.measurements import Basis

MAX_COMPONENTS = 50
LONGEST_NAME = 200
LOWEST_TEMPERATURE, HIGHEST_TEMPERATURE = 100.0, 2000.0
Phase = Literal["I", "II", "feed", "vapour"]
TemperatureUnit = Literal["K", "C", "F"]
DensityUnit = Literal["kg/m3", "g/cm3"]
DataKind = Literal["tie lines", "densities", "vle", "gamma-infinity", "excess-enthalpy"]
RowNumber = Annotated[int, Field(ge=1, le=MAX_ROWS)]
ColumnNumber = Annotated[int, Field(ge=1, le=MAX_COLUMNS)]


class _Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class ColumnRole(_Strict):
    """What a column holds.

    A `fraction` belongs to a `component` and a `phase`; with no phase, each row's phase is in the
    column whose kind is `phase`. Rows that differ in a `system` column are separate data sets.
    A `name` column holds the name of a `component`. An `uncertainty` is of the fractions before
    it. Where a row is one liquid, as with a `density`, its fractions have no phase, but for
    those of its vapour. A `gamma` is at infinite dilution, and an `enthalpy` is an excess one.
    """

    kind: Literal[
        "fraction",
        "temperature",
        "pressure",
        "density",
        "gamma",
        "enthalpy",
        "uncertainty",
        "phase",
        "system",
        "name",
        "ignore",
    ]
    phase: Phase | None = None
    component: int | None = Field(None, ge=0, lt=MAX_COMPONENTS)


class ComponentAnswer(_Strict):
    """Whatever is left out stays as the file has it."""

    name: str = Field("", max_length=LONGEST_NAME)
    molar_mass: float | None = Field(None, gt=0, le=1e9)
    r: float | None = Field(None, gt=0, le=1e4)
    q: float | None = Field(None, gt=0, le=1e4)
    cas: str | None = Field(None, max_length=20)


class EditedCell(_Strict):
    row: RowNumber
    column: ColumnNumber
    text: str = Field(max_length=1000)


class Answers(_Strict):
    """Everything is optional: what is not answered is read from the file, or asked."""

    # None: the header tells it.
    kind: DataKind | None = None
    sheet: str | None = None
    dataset: str | None = None
    temperature: float | None = None
    # Of `temperature`, and of a temperature column whose heading has no unit.
    temperature_unit: TemperatureUnit | None = None
    basis: Basis | None = None
    percent: bool | None = None
    unit: DensityUnit | None = None
    # In g/mol, by name: for a family of mixtures, whose components have no one order.
    molar_masses: dict[str, Annotated[float, Field(gt=0, le=1e9)]] = Field(default_factory=dict)
    # What each question that was answered with yes is `about`.
    confirmed: tuple[Annotated[str, Field(max_length=1000)], ...] = Field((), max_length=200)
    # One more component than the columns have is found by difference.
    components: tuple[ComponentAnswer, ...] = Field((), max_length=MAX_COMPONENTS)
    # Columns that are not listed keep the reader's own role.
    columns: dict[ColumnNumber, ColumnRole] = Field(default_factory=dict)
    # None: find them. Empty: there is no header.
    header_rows: tuple[RowNumber, ...] | None = None
    skipped_rows: tuple[RowNumber, ...] = ()
    edits: tuple[EditedCell, ...] = ()
