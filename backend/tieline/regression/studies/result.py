"""The result of a study, whole or partial. As in a fit's, no field is renamed or removed."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field

from tieline.measurements import Measurements
from tieline.models.parameters import ParameterSet
from tieline.regression.studies.design import Choices, StudyOptions
from tieline.regression.studies.statistics import Curve, Spread
from tieline.regression.trust.records import Record
from tieline.regression.verdict import Limit, Match

RunStatus = Literal["queued", "running", "done", "failed", "cancelled"]
Amount = Annotated[float, Field(ge=0, le=1e100)]
Count = Annotated[int, Field(ge=0, lt=2**53)]


class StudySystem(Record):
    name: str
    tie_lines: Count = Field(ge=1)

    @classmethod
    def of(cls, measurements: Measurements) -> Self:
        low, high = measurements.temperatures.min(), measurements.temperatures.max()
        span = f"{low:g}" if low == high else f"{low:g}–{high:g}"
        return cls(name=f"{' + '.join(measurements.names)}, {span} K", tie_lines=len(measurements))

    @classmethod
    def told_apart(cls, systems: Sequence[Self]) -> list[Self]:
        """Those that share a name get their position in the study."""
        counts = Counter(system.name for system in systems)
        return [
            each.model_copy(update={"name": f"{each.name} (set {k})"})
            if counts[each.name] > 1
            else each
            for k, each in enumerate(systems, 1)
        ]


class Variant(Record):
    label: str
    choices: Choices


class Outcome(ParameterSet):
    """What a study keeps of a fit. It is also a parameter file."""

    rmsd: Amount
    objective_rmsd: Amount
    sound: bool
    faults: list[str]
    fitted_parameters: Count
    best_iteration: Count
    evaluations: Count
    seconds: Amount
    convergence: list[tuple[Count, Amount]]
    # Of its verdict. None in results of version 0.1.
    match: Match | None = None
    limit: Limit | None = None


class Run(Record):
    """`system` and `variant` are positions in the study's lists, from 0."""

    system: int
    variant: int
    repeat: int
    seed: int
    status: RunStatus
    error: str | None = None
    outcome: Outcome | None = None
    success: bool = False


class Best(Record):
    """The repeat with the lowest RMSD among the sound ones or, if there is none, among all."""

    repeat: int
    rmsd: float
    sound: bool
    fitted_parameters: int
    bic: float
    match: Match | None = None
    limit: Limit | None = None


class Statistics(Record):
    """Over the repeats that gave a result. The effort is their mean; the curve, their median."""

    best: Best
    rmsd: Spread
    objective_rmsd: Spread
    best_iteration: float
    evaluations: float
    seconds: float
    convergence: Curve


class Summary(Record):
    """One variant on one system. `sound` and `successes` are out of `done` + `failed` runs."""

    system: int
    variant: int
    done: int
    failed: int
    sound: int
    successes: int
    errors: list[str]
    statistics: Statistics | None


class Pooled(Record):
    """A variant's best repeats on the `systems` where it has one; `sound` of them are sound."""

    variant: int
    systems: list[int]
    tie_lines: int
    sound: int
    rmsd: float
    bic: float


class Profile(Record):
    """(ratio, share of the `problems` solved within that ratio of the fewest evaluations)"""

    label: str
    problems: int
    steps: list[tuple[float, float]]


class StudyResult(Record):
    format: Literal[1] = 1
    options: StudyOptions
    systems: list[StudySystem]
    variants: list[Variant]
    summaries: list[Summary]
    pooled: list[Pooled]
    profiles: list[Profile]
    runs: list[Run]
