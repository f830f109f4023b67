"""How a problem is solved, and its answer. As in a fit's, no field is renamed or removed."""

from typing import Literal

from tieline.calculator.problem import EquilibriumProblem
from tieline.models.stated import PhaseType
from tieline.optimize.options import LocalFinish, SearchOptions
from tieline.option_fields import like
from tieline.regression.trust.records import Record


class EquilibriumOptions(SearchOptions):
    """Any optimizer but auto searches in β variables, and may miss the equilibrium."""

    not_for_auto = ("population", "iterations", "stagnation", "controls", "finish")

    finish: LocalFinish = like(SearchOptions, "finish", "none")


class State(Record):
    """`X`, the transformed fractions, comes with reactions; `Z`, the compressibility, with SRK."""

    type: PhaseType
    x: list[float]
    X: list[float] | None = None
    Z: float | None = None


class FoundPhase(State):
    """With reactions, `amount` is in transformed moles. `moles` are always real ones."""

    amount: float
    moles: float


class Shortfall(Record):
    """How far a search in β variables ended above the default solver's minima."""

    tpdf: float
    g: float
    success: bool


class EquilibriumResult(Record):
    """Energies are over RT, and phases run from the largest.

    `trial` is where the tangent-plane distance is lowest: the feed itself if that is stable.
    `transformed_components` are the positions, from 0, of the components that `X` lists.
    `notes` are sentences on what limits the answer.
    """

    format: Literal[1] = 1
    stable: bool
    tpdf_min: float
    g_min: float
    g_single_phase: float
    n_phases: int
    phases: list[FoundPhase]
    feed_state: State
    trial: State
    transformed_components: list[int]
    notes: list[str]
    shortfall: Shortfall | None = None
    evaluations: int | None = None
    seconds: float
    options: EquilibriumOptions
    problem: EquilibriumProblem
