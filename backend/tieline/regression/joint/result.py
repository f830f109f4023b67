"""The joint result. It is stored, so a field is never renamed, and a new one has a default."""

from typing import Literal

from pydantic import Field, computed_field

from tieline.binary_data import BinaryData, DataKind
from tieline.models.parameters import ParameterSet
from tieline.models.vapour import Antoine, Dippr
from tieline.regression.joint.options import JointOptions
from tieline.regression.options import Aim
from tieline.regression.result import FitResult
from tieline.regression.trust.records import BinaryReport, Estimate, PriorEffect, Record
from tieline.regression.verdict import (
    Findings,
    Match,
    Verdict,
    verdict_of,
)
from tieline.wording import counted, listed

# A data set is matched well up to this many of its expected errors, and poorly beyond that many.
CLOSE, FAR = 1.5, 3.0


class ConsistencyTest(Record):
    """The point test: vapour fractions predicted from the pressures alone miss by `mean_y_miss`."""

    mean_y_miss: float
    is_passed: bool


class VapourPressureUsed(Record):
    """`source` says where `equation` came from. `dimers` says how its vapour associates."""

    component: str
    equation: Antoine | Dippr
    source: str
    dimers: str = ""


class BinaryFit(Record):
    """The `data`, and the model's value and vapour fraction at each point.

    `in_fit` is false for a point that was left out. Each component's vapour pressure was
    multiplied by its one of the `pressure_factors`, to meet the set's own pure points. Isobaric
    data also have the temperature at which the model boils each liquid, and its vapour then.
    """

    data: BinaryData
    calculated: list[float]
    calculated_y: list[float] | None = None
    boiling_T: list[float] | None = None
    boiling_y: list[float] | None = None
    in_fit: list[bool]
    y_deviation: float | None = None
    pressure_factors: tuple[float, float] | None = None
    consistency: ConsistencyTest | None = None


class DataSetFit(Record):
    """One data set against the shared parameters; `weight` 0 marks one that only checks them.

    `deviation` is a root mean square of the `measure`. `alone` is that of a fit to this set only,
    and `expected` what good data and a good model leave. Tie lines have `tie_lines`, which is a
    result of its own, and other kinds have `binary`.
    """

    kind: DataKind
    name: str
    components: list[str]
    source: str
    points: int
    temperatures: tuple[float, float]
    weight: float
    measure: str
    deviation: float
    alone: float | None
    expected: float
    remarks: list[str] = Field(default_factory=list)
    tie_lines: FitResult | None = None
    binary: BinaryFit | None = None

    @property
    def match(self) -> Match:
        if self.tie_lines:
            return self.tie_lines.match
        errors = self.deviation / self.expected
        return "good" if errors <= CLOSE else "fair" if errors <= FAR else "poor"


class JointResult(ParameterSet):
    """A parameter file over all components, and how each data set fares with it."""

    format: Literal[1] = 1
    sound: bool
    faults: list[str]
    seconds: float
    data_sets: list[DataSetFit]
    # No data set informs these. They are zero, unless they are among the `estimated_pairs`.
    missing_pairs: list[tuple[str, str]]
    estimated_pairs: list[tuple[str, str]] = Field(default_factory=list)
    # Modified UNIFAC as parameters of this model, for each missing pair that it can predict.
    offers: list[ParameterSet] = Field(default_factory=list)
    # Over all the tie lines in the fit; None if there are none.
    rmsd: float | None = None
    aim: Aim = "closest"
    prior: PriorEffect | None = None
    estimates: list[Estimate] = Field(default_factory=list)
    binaries: list[BinaryReport] = Field(default_factory=list)
    # Positions in `data_sets`, from 0.
    contradictions: list[tuple[int, int]] = Field(default_factory=list)
    # Each name that a data set used for a component, if it is not the component's own here.
    synonyms: dict[str, str] = Field(default_factory=dict)
    vapour_pressures: list[VapourPressureUsed] = Field(default_factory=list)
    molar_masses: list[float] | None = None
    cas_numbers: list[str | None] | None = None
    notes: list[str] = Field(default_factory=list)
    warnings: list[str] = Field(default_factory=list)
    options: JointOptions = JointOptions()
    version: str = ""
    evaluations: int = 0
    convergence: list[tuple[int, float]] = Field(default_factory=list)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def match(self) -> Match:
        """That of the data set in the fit that is matched worst."""
        order: list[Match] = ["good", "fair", "poor"]
        return max((each.match for each in self._fitted()), key=order.index)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def verdict(self) -> Verdict:
        fitted = self._fitted()
        results = [each.tie_lines for each in fitted if each.tie_lines]
        outlooks = [result.outlook for result in results if result.outlook]
        found = Findings(
            size=max(len(each.components) for each in fitted),
            temperatures=[line.T for result in results for line in result.tie_lines],
            rmsd=self.rmsd or 0.0,
            in_fit=[],
            sound=self.sound,
            faults=self.faults,
            binaries=self.binaries,
            outlook=max(outlooks, key=lambda outlook: len(outlook.changes), default=None),
            trace_errors=[error for result in results for error in result.trace_errors],
            has_prior=self.prior is not None,
        )
        worse = [each.name for each in fitted if each.match == self.match != "good"]
        on_match = f"{counted(len(fitted), 'data set')} in the fit."
        on_match += f" Least close: {listed(worse)}." if worse else ""
        gaps = [" + ".join(p) for p in self.missing_pairs]
        on_use = f"Not for mixtures with {listed(gaps)}, which no data inform." if gaps else ""
        return verdict_of(found, self.match, on_match, on_use)

    def _fitted(self) -> list[DataSetFit]:
        return [each for each in self.data_sets if each.weight]
