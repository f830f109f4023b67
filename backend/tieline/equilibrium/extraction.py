"""Design an extraction from a model: streams, recovery, stages needed and least solvent."""

from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from tieline.arrays import Array
from tieline.equilibrium.diagram import map_diagram
from tieline.equilibrium.extrapolation import notes_on_use
from tieline.equilibrium.flash import Surface, checked_fractions
from tieline.equilibrium.minimum_solvent import minimum_solvent_ratio
from tieline.equilibrium.stages import EXTRACT, RAFFINATE, NoSplitError, Stages
from tieline.errors import ConvergenceError, InputError
from tieline.models.mixture import mixture_at
from tieline.models.parameters import ComponentReference, ParameterSet, component_index

MOST_STAGES = 30
# Another stage that gains less than this share of what is missing will never get there.
PINCHED = 1e-4
Fractions = list[Annotated[float, Field(ge=0, le=1)]]


class ExtractionTask(BaseModel):
    """Compositions are mole fractions, and `solvent_ratio` is all the solvent per mole of feed.

    `solute` is a component's name, or its number from 1. `target` is a recovery.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    temperature: float = Field(gt=0, le=1e4)
    feed: Fractions
    solvent: Fractions
    solvent_ratio: float = Field(ge=1e-6, le=1e6)
    solute: ComponentReference
    arrangement: Literal["cross-current", "counter-current"] = "counter-current"
    stages: int = Field(1, ge=1, le=MOST_STAGES)
    target: float | None = Field(None, gt=0, lt=1)


class Stream(BaseModel):
    """`amount` is in moles per mole of feed."""

    amount: float
    x: list[float]


class Stage(BaseModel):
    raffinate: Stream
    extract: Stream


class Extraction(BaseModel):
    """`recovery` is the share of the feed's solute that the last raffinate no longer holds.

    `stages_needed` and `minimum_solvent_ratio` are for the target; `notes` say why one is None,
    and if the temperature lies beyond a fit's tie lines.
    """

    task: ExtractionTask
    stages: list[Stage]
    raffinate: Stream
    extract: Stream
    recovery: float
    stages_needed: int | None
    minimum_solvent_ratio: float | None
    notes: list[str]


def extract(parameter_set: ParameterSet, task: ExtractionTask) -> Extraction:
    """Equilibrium stages at one temperature. One stage is the same in either arrangement."""
    feed = checked_fractions(parameter_set, task.feed, "feed")
    solvent = task.solvent_ratio * checked_fractions(parameter_set, task.solvent, "solvent")
    solute = component_index(parameter_set.components, task.solute, "solute")
    if feed[solute] == 0:
        raise InputError(f"solute: the feed holds no {parameter_set.components[solute]}")
    design = _Design(
        Stages(Surface(mixture_at(parameter_set, task.temperature)), feed, solvent), task, solute
    )
    flows = design.cascade(task.stages)
    needed = design.stages_needed(task.target) if task.target else None
    least = design.least_solvent(task.target) if task.target else None
    extracts = flows[:, EXTRACT] if task.arrangement == "cross-current" else flows[:1, EXTRACT]
    return Extraction(
        task=task,
        stages=[Stage(raffinate=_stream(r), extract=_stream(e)) for r, e in flows],
        raffinate=_stream(flows[-1, RAFFINATE]),
        extract=_stream(extracts.sum(axis=0)),
        recovery=design.recovery(task.stages),
        stages_needed=needed,
        minimum_solvent_ratio=least,
        notes=design.notes
        + notes_on_use(parameter_set, (feed + solvent).tolist(), task.temperature),
    )


def _stream(flows: Array) -> Stream:
    return Stream(amount=flows.sum(), x=(flows / flows.sum()).tolist())


class _Design:
    def __init__(self, stages: Stages, task: ExtractionTask, solute: int) -> None:
        self.stages, self.task, self.solute = stages, task, solute
        self.notes: list[str] = []
        self._cascades: dict[int, Array] = {}

    def cascade(self, count: int) -> Array:
        if count not in self._cascades:
            self._cascades[count] = (
                self.stages.cross_current(count)
                if self.task.arrangement == "cross-current"
                else self.stages.counter_current(self.cascade(count - 1) if count > 1 else None)
            )
        return self._cascades[count]

    def recovery(self, count: int) -> float:
        left = self.cascade(count)[-1, RAFFINATE, self.solute]
        return float(1 - left / self.stages.feed[self.solute])

    def stages_needed(self, target: float) -> int | None:
        best, reason = -np.inf, f"{MOST_STAGES} stages do not reach the target"
        for count in range(1, MOST_STAGES + 1):
            try:
                recovery = self.recovery(count)
            except (NoSplitError, ConvergenceError) as error:
                reason = f"The target is not reached before {count} stages, and then {error}"
                break
            if recovery >= target:
                return count
            gain, best = recovery - best, max(best, recovery)
            if gain < PINCHED * (target - recovery):
                reason = "No number of stages reaches the target with this much solvent"
                break
        self.notes.append(f"{reason}. The best recovery found is {100 * best:.4g} %.")
        return None

    def least_solvent(self, target: float) -> float | None:
        stages = self.stages
        if len(stages.feed) != 3:
            self.notes.append("The minimum solvent ratio is worked out for ternaries only.")
            return None
        diagram = map_diagram(stages.surface)
        if len(diagram.regions()) != 1 or diagram.triangles or not diagram.complete:
            self.notes.append("The minimum solvent ratio needs a diagram with a single region.")
            return None
        lines = diagram.branches[np.argmax([depths.max() for depths in diagram.depths])]
        if (lines[:, EXTRACT] - lines[:, RAFFINATE]).mean(axis=0) @ stages.towards_solvent < 0:
            lines = lines[:, ::-1]
        if lines[0, :, self.solute].sum() > lines[-1, :, self.solute].sum():
            lines = lines[::-1]
        ratio = minimum_solvent_ratio(lines, stages.feed, stages.solvent, self.solute, target)
        if ratio is None:
            self.notes.append("No amount of this solvent reaches the target in counter-current.")
        return ratio
