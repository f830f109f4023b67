"""The fit result: one JSON object for the library, the command line, the API and the store.

Results are stored and shared, so a field is never renamed or removed, and a new one has a default.
"""

import math
from itertools import chain
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, computed_field

from tieline.intake.roles import Roles, roles_of
from tieline.measurements import Component, Measurements, RoleNames, StatedPair
from tieline.models.parameters import ParameterSet, component_index
from tieline.regression.options import Aim, FitOptions
from tieline.regression.trust.records import (
    Alternative,
    BinaryReport,
    Composition,
    FixedSolute,
    LeaveOneOut,
    Outlook,
    PairBehaviour,
    PhasePair,
    PriorEffect,
    Record,
    Residual,
    TraceError,
    Uncertainty,
)
from tieline.regression.verdict import Findings, Match, Verdict, match_of, verdict_of


class TieLine(Record):
    """Phases I and II in mole fractions, as measured and as calculated from their midpoint."""

    T: float
    measured: PhasePair
    calculated: PhasePair

    def deviation(self) -> float:
        pairs = zip(chain(*self.measured), chain(*self.calculated), strict=False)
        differences = [x - y for x, y in pairs]
        return math.hypot(*differences) / math.sqrt(len(differences) or 1)


class Branch(Record):
    """A run of neighbouring model tie lines. Their first ends trace one side of the binodal and
    their second ends the other. A plait point is included as a tie line of no length."""

    tie_lines: list[PhasePair]


class Diagram(Record):
    """The model's ternary diagram at one temperature."""

    T: float
    branches: list[Branch]
    plait_points: list[Composition]
    three_liquids: list[tuple[Composition, Composition, Composition]]


class Gap(Record):
    """The coexisting liquids of a binary at one temperature."""

    T: float
    phases: PhasePair


class ComponentGroups(Record):
    """Its UNIFAC subgroups for `lle` and `modified`, or why a variant has none."""

    counts: dict[str, dict[str, Annotated[float, Field(gt=0, le=1e4)]]]
    missing: dict[str, str]
    source: str


class FitResult(ParameterSet):
    """Parameters, how well they match the tie lines, and whether they can be trusted."""

    format: Literal[1] = 1
    rmsd: float
    sound: bool
    faults: list[str]
    objective: str
    objective_rmsd: float
    # "none" where given parameters were judged and nothing was searched.
    optimizer: str
    seed: int | None
    evaluations: int
    seconds: float
    tie_lines: list[TieLine]

    version: str = ""
    source: str = ""
    molar_masses: list[float] | None = None
    cas_numbers: list[str | None] | None = None
    # One entry for each tie line, in kPa and in mole fractions, or none if nothing was stated.
    pressures: list[float | None] = Field(default_factory=list)
    stated_uncertainties: list[StatedPair | None] = Field(default_factory=list)
    options: FitOptions | None = None
    # Of the main search, and when it last improved. Those of `auto` are its rounds.
    iterations: int | None = None
    best_iteration: int | None = None
    # (evaluations, objective RMSD of the best candidate so far)
    convergence: list[tuple[int, float]] = Field(default_factory=list)
    # Ternaries: at each measured temperature, or at eight spread over them.
    diagrams: list[Diagram] = Field(default_factory=list)
    # Binaries: the model's mutual solubilities over the measured range of temperature.
    solubility_curve: list[Gap] = Field(default_factory=list)

    # Sentences: what was looked up or assumed, and what should make a reader careful.
    notes: list[str] = Field(default_factory=list)
    warnings: list[str] = Field(default_factory=list)
    # None where given parameters were judged, or no tie line splits.
    uncertainty: Uncertainty | None = None
    # One for each tie line.
    residuals: list[Residual] = Field(default_factory=list)
    leave_one_out: LeaveOneOut | None = None
    fixed_solute: FixedSolute | None = None
    alternatives: list[Alternative] = Field(default_factory=list)
    pairs: list[PairBehaviour] = Field(default_factory=list)

    aim: Aim = "closest"
    prior: PriorEffect | None = None
    # Empty or None in results of version 0.1.
    binaries: list[BinaryReport] = Field(default_factory=list)
    groups: list[ComponentGroups] = Field(default_factory=list)
    outlook: Outlook | None = None
    trace_errors: list[TraceError] = Field(default_factory=list)
    # None for a binary too. `find_roles` answers for a result of any version.
    roles: RoleNames | None = None

    # Worked out and never read back, so that a result of any version has them.
    @computed_field  # type: ignore[prop-decorator]
    @property
    def match(self) -> Match:
        return match_of(self._findings())

    @computed_field  # type: ignore[prop-decorator]
    @property
    def verdict(self) -> Verdict:
        return verdict_of(self._findings())

    def measurements(self) -> Measurements:
        """The tie lines as they were fitted, after any blend."""
        unknown = [None] * len(self.components)
        constants = self.molar_masses or unknown, self.cas_numbers or unknown
        return Measurements(
            tuple(
                Component(name, mass, cas=cas)
                for name, mass, cas in zip(self.components, *constants, strict=True)
            ),
            np.array([line.T for line in self.tie_lines]),
            np.array([line.measured for line in self.tie_lines]),
            source=self.source,
            roles=self.roles,
        ).with_stated(self.pressures, self.stated_uncertainties)

    def middle_temperature(self) -> float:
        """One that was measured."""
        distinct = sorted({line.T for line in self.tie_lines})
        return distinct[len(distinct) // 2]

    def find_roles(self) -> Roles | None:
        """Solute, carrier, solvent and extract, as indices. None for a binary."""
        return roles_in_fit(self.measurements(), self.options)

    def with_roles(self, roles: RoleNames | None) -> Self:
        """As if its system had had these roles when it was fitted."""
        if roles is None or len(self.components) < 3:
            return self
        found = self.model_copy(update={"roles": roles}).find_roles()
        return self.model_copy(update={"roles": found and found.named(self.components)})

    def weights(self) -> list[float]:
        """How much each tie line counted in the search."""
        given = self.options.tie_line_weights if self.options else None
        return given if given and len(given) == len(self.tie_lines) else [1.0] * len(self.tie_lines)

    def _findings(self) -> Findings:
        weighted = zip(self.tie_lines, self.weights(), strict=True)
        return Findings(
            size=len(self.components),
            temperatures=[line.T for line in self.tie_lines],
            rmsd=self.rmsd,
            in_fit=[line.deviation() for line, weight in weighted if weight],
            sound=self.sound,
            faults=self.faults,
            binaries=self.binaries,
            outlook=self.outlook,
            trace_errors=self.trace_errors,
            has_prior=self.prior is not None,
        )


def roles_in_fit(measurements: Measurements, options: FitOptions | None) -> Roles | None:
    """A fit's own `solute` outranks its system's."""
    if options is None or options.solute is None:
        return roles_of(measurements)
    return roles_of(measurements, component_index(measurements.names, options.solute, "solute"))
