"""What is asked of an extraction or of a choice of solvents, and the answers."""

from typing import Annotated, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field

from tieline.measurements import Basis
from tieline.models.parameters import ComponentReference

MOST_STAGES = 30
MOST_SOLVENTS = 8
LEAST_RATIO, LARGEST_RATIO = 1e-6, 1e6
FlowUnit = Literal["kg/h", "kg/s", "t/h", "lb/h", "kg", "g", "kmol/h", "mol/s", "lbmol/h", "mol"]
FLOW_UNITS: tuple[FlowUnit, ...] = get_args(FlowUnit)
Fractions = list[Annotated[float, Field(ge=0, le=1)]]
Range = tuple[float, float]


class _Flows(BaseModel):
    """Fractions and solvent ratios are on the `basis`. Every flow is in the unit of the feed's.

    Without a `flow_unit`, flows are amounts on the `basis`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    basis: Basis = "mole"
    feed_flow: float = Field(1.0, gt=0, le=1e12)
    flow_unit: FlowUnit | None = None

    @property
    def flow_basis(self) -> Basis:
        if self.flow_unit is None:
            return self.basis
        return "mole" if "mol" in self.flow_unit else "mass"

    @property
    def flow_label(self) -> str:
        return self.flow_unit or ("kg" if self.basis == "mass" else "mol")

    @property
    def ratio_unit(self) -> str:
        return "kg/kg" if self.basis == "mass" else "mol/mol"


class ExtractionTask(_Flows):
    """`solvent_ratio` is all the solvent per amount of feed, and `target` is a recovery.

    `solute` is a component's name, or its number from 1; a fit result knows its own.
    `molar_masses`, in g/mol, are for parameters that come without them.
    """

    temperature: float = Field(gt=0, le=1e4)
    feed: Fractions
    solvent: Fractions
    solvent_ratio: float = Field(ge=LEAST_RATIO, le=LARGEST_RATIO)
    solute: ComponentReference | None = None
    arrangement: Literal["cross-current", "counter-current"] = "counter-current"
    stages: int = Field(1, ge=1, le=MOST_STAGES)
    target: float | None = Field(None, gt=0, lt=1)
    molar_masses: list[Annotated[float, Field(gt=0, le=1e9)]] | None = None


class Stream(BaseModel):
    """`amount` is in moles per mole of feed. `w` are mass fractions, if molar masses are known.

    `flow`, and each component's `flows`, are in the unit of the feed's flow.
    """

    amount: float
    x: list[float]
    w: list[float] | None
    flow: float
    flows: list[float]

    def fractions(self, basis: Basis) -> list[float]:
        return self.w if basis == "mass" and self.w else self.x


class Stage(BaseModel):
    raffinate: Stream
    extract: Stream


class NeededRatio(BaseModel):
    """The solvent ratio at which so many stages just reach the target, and its 95 % limits."""

    stages: int
    ratio: float
    limits: Range | None


class Extraction(BaseModel):
    """`recovery` is the share of the feed's solute that the last raffinate no longer holds.

    `stages_needed`, `minimum_solvent_ratio` and `ratios_needed` are for the target. Ranges are 95 %
    limits from the fit's uncertainty; that of the stages ends in None if no number is sure to do.
    `notes` say why something is None, and `cautions` where the fit does not bear the design.
    """

    task: ExtractionTask
    components: list[str]
    feed: Stream
    solvent: Stream
    stages: list[Stage]
    raffinate: Stream
    extract: Stream
    recovery: float
    stages_needed: int | None = None
    stages_range: tuple[int, int | None] | None = None
    minimum_solvent_ratio: float | None = None
    minimum_solvent_range: Range | None = None
    ratios_needed: list[NeededRatio] = []
    notes: list[str]
    cautions: list[str]

    @property
    def ratio_needed(self) -> NeededRatio | None:
        """For the task's own number of stages."""
        return next((one for one in self.ratios_needed if one.stages == self.task.stages), None)


class Duty(_Flows):
    """A feed of solute in carrier, and the recovery wanted of pure solvent in counter-current.

    Each solvent is used at `times_minimum` its own minimum, or else all at one `solvent_ratio`.
    `solute` and `carrier` are by default those of the first fit, and `temperature` each fit's own.
    """

    solute_fraction: float = Field(gt=0, lt=1)
    target: float = Field(0.95, gt=0, lt=1)
    times_minimum: float = Field(1.5, gt=1, le=100)
    solvent_ratio: float | None = Field(None, ge=LEAST_RATIO, le=LARGEST_RATIO)
    temperature: float | None = Field(None, gt=0, le=1e4)
    solute: ComponentReference | None = None
    carrier: ComponentReference | None = None


class SolventOutcome(BaseModel):
    """One solvent at the duty. `design` has the fewest stages that reach the target, if any do.

    `solvent_lost` is the flow of solvent in the raffinate, and `purity` the solute's fraction in
    the extract without its solvent. `on_top` is None where the densities do not settle it.
    """

    solvent: str
    temperature: float
    minimum_solvent_ratio: float | None = None
    minimum_solvent_range: Range | None = None
    ratios_needed: list[NeededRatio] = []
    design: Extraction | None = None
    solvent_lost: float | None = None
    purity: float | None = None
    on_top: Literal["raffinate", "extract"] | None = None
    # The least over the stages, in kg/m³.
    density_difference: float | None = None
    notes: list[str] = []


class SolventComparison(BaseModel):
    """`solvents` are in the order of the fits."""

    duty: Duty
    solute: str
    carrier: str
    solvents: list[SolventOutcome]
    notes: list[str]
