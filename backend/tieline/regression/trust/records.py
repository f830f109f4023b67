"""The parts of a fit result that say how far to trust it. See docs/method/uncertainty.md."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from tieline.arrays import Array
from tieline.binary_data import DataKind
from tieline.models.parameters import Parameters

Composition = list[float]
PhasePair = tuple[Composition, Composition]

# A γ∞ that is uncertain by this factor is not determined at all.
LARGEST_FACTOR = 1e6


def rounded(value: float, digits: int = 3) -> str:
    """Written in full where that is short."""
    return f"{float(f'{value:.{digits}g}'):g}"


def phase_pair(phases: Array) -> PhasePair:
    return phases[0].tolist(), phases[1].tolist()


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Estimate(Record):
    """A fitted parameter, such as b12. The error is None if it exceeds the parameter's range."""

    name: str
    value: float
    standard_error: float | None
    at_bound: bool
    determined: bool


class BandPoint(Record):
    """95 % limits for the model's tie line `phases`.

    `inner` and `outer` move each phase across the binodal. `k_low` and `k_high` enclose
    K_i = x_i(II)/x_i(I) for a feed on this tie line; None for a component that is absent.
    The separation factor K_i/K_j is uncertain by `s_factors[i][j]` either way, on any basis.
    """

    T: float
    phases: PhasePair
    inner: PhasePair
    outer: PhasePair
    k_low: list[float | None]
    k_high: list[float | None]
    # Empty in results of version 0.1.
    s_factors: list[list[float]] = []


class Uncertainty(Record):
    """`correlations` follow the order of `estimates`.

    `bands` are runs of neighbouring points: along each branch of a ternary's diagrams, or over
    temperature for a binary. `at_tie_lines` has a point for each measured midpoint that splits.
    """

    estimates: list[Estimate]
    correlations: list[list[float]]
    degrees_of_freedom: float
    bands: list[list[BandPoint]]
    at_tie_lines: list[BandPoint | None]
    # Of the `estimates`, as the bands use it: it knows their bounds. Empty in version 0.1.
    covariance: list[list[float]] = []
    # What takes a standard error from it to a 95 % limit.
    quantile: float | None = None


class Residual(Record):
    rmsd: float
    outlier: bool


class LeaveOneOut(Record):
    """How well each tie line is predicted by a fit to the others."""

    rmsd: float
    tie_lines: list[float]


class FixedSolute(Record):
    """Tie lines calculated at the measured fraction of the `solutes` in one `phase`.

    None where the model has no such tie line; `rmsd` covers the others.
    """

    solutes: list[str]
    phase: Literal["I", "II"]
    rmsd: float | None
    calculated: list[PhasePair | None]


class Alternative(Record):
    """Other sound parameters that fit about as well."""

    parameters: Parameters
    rmsd: float
    split_pairs: list[tuple[str, str]]


class PairBehaviour(Record):
    """A binary in the model: the measured temperatures at which it splits, if any."""

    components: tuple[str, str]
    splits_at: list[float]
    declared: bool
    extrapolated: bool


class Azeotrope(Record):
    """At 1 atm. `x` is the first component's fraction in the vapour."""

    kind: Literal["minimum-boiling", "maximum-boiling", "heterogeneous"]
    T: float
    x: float


class BinaryFigures(Record):
    """What a model says of a pair: of the first in the second, and of the second in the first.

    `solubilities` are None if the pair mixes, and `azeotropes` if a vapour pressure is unknown.
    """

    gamma_infinity: tuple[float, float]
    solubilities: tuple[float, float] | None = None
    azeotropes: list[Azeotrope] | None = None


class PublishedCheck(Record):
    """A binary against one published set, which it misses by the factor `miss`.

    That is a root mean square over the `points`. For an excess enthalpy it is in J/mol, and None
    means that the model mixes a pair whose solubilities were measured.
    """

    quantity: str
    source: str
    label: str
    points: int
    temperatures: tuple[float, float]
    kind: DataKind
    miss: float | None
    is_met: bool
    in_fit: bool = False

    @property
    def shown_miss(self) -> str:
        if self.miss is None:
            return "no split"
        if self.kind == "excess-enthalpy":
            return f"{rounded(self.miss, 2)} J/mol"
        percent = rounded(100 * (self.miss - 1), 2)
        return f"{percent} %" if self.miss < 2 else f"{rounded(self.miss, 2)}-fold"


class BinaryReport(BinaryFigures):
    """A pair at the temperature `T`, beside an independent `estimate`.

    Each γ∞ is uncertain by its `gamma_factors`, at 95 %. `doubts` speak against the binary;
    `remarks` say what could not be compared.
    """

    components: tuple[str, str]
    T: float
    gamma_factors: tuple[float, float] | None = None
    estimate: BinaryFigures | None = None
    # The model matches vapour-liquid data on this pair: in a joint fit, or published ones.
    is_boiling_measured: bool = False
    doubts: list[str] = []
    remarks: list[str] = []
    is_vapour_ideal: bool = True
    published: list[PublishedCheck] = []


class Outlook(Record):
    """Within the `examined` temperatures, the diagram keeps its shape over those that are `steady`.

    `changes` say what happens elsewhere.
    """

    examined: tuple[float, float]
    steady: tuple[float, float] | None
    changes: list[str]


class TraceError(Record):
    """By what factor the model misses a component's `count` small fractions in one phase."""

    component: str
    phase: Literal["I", "II"]
    count: int
    median_factor: float
    worst_factor: float


class PriorEffect(Record):
    """`statements` say what the fit was pulled to. Without the pull, the nearest fit has `rmsd`."""

    statements: list[str]
    rmsd: float
    # For each pair, the largest factor by which the pull changed a γ∞.
    gamma_shifts: list[float]
