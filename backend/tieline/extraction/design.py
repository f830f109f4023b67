"""Design an extraction from a model: streams, recovery, stages needed and least solvent."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium import cascade as routings
from tieline.equilibrium.cascade import EXTRACT, RAFFINATE, Cascade
from tieline.equilibrium.diagram import PhaseDiagram, map_diagram
from tieline.equilibrium.extrapolation import notes_on_use
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.stages import NoSplitError, Stages
from tieline.errors import ConvergenceError, InputError
from tieline.extraction.cautions import fit_cautions
from tieline.extraction.minimum_solvent import minimum_solvent_ratio
from tieline.extraction.ratios import Neighbourhood, cascades_at_target
from tieline.extraction.records import (
    LEAST_RATIO,
    MOST_STAGES,
    Extraction,
    ExtractionTask,
    NeededRatio,
    Range,
    Stage,
)
from tieline.extraction.units import Units
from tieline.models.mixture import mixture_at
from tieline.models.parameters import ParameterSet, component_index
from tieline.regression.result import FitResult
from tieline.wording import counted

# Another stage that gains less than this share of what is missing will never get there.
PINCHED = 1e-4
# A cascade that needs less than this many times the minimum solvent shares its uncertainty.
NEARLY_ENDLESS = 1.1
NO_RATIO = "No solvent ratio was found that reaches the target in counter-current."
NOT_WORKED_OUT = "The minimum solvent ratio could not be worked out."


def extract(parameter_set: ParameterSet, task: ExtractionTask) -> Extraction:
    """Equilibrium stages at one temperature. One stage is the same in either arrangement.

    Raises InputError if the stages cannot form two liquids, and ConvergenceError if the
    calculation fails, which says nothing of the design.
    """
    return Design(parameter_set, task).extraction(task.stages)


class Design:
    """One task, with any number of stages. The ratios that it gives are on the task's basis."""

    def __init__(self, parameter_set: ParameterSet, task: ExtractionTask) -> None:
        self.parameter_set, self.task = parameter_set, task
        self.units = Units(parameter_set, task)
        self.solute = _solute_of(parameter_set, task)
        if self.units.feed[self.solute] == 0:
            raise InputError(f"solute: the feed holds no {parameter_set.components[self.solute]}")
        surface = Surface(mixture_at(parameter_set, task.temperature))
        self.stages = Stages(surface, self.units.feed, self.units.solvent)
        self._ratio = task.solvent_ratio / self.units.ratio_factor
        self._is_crossed = task.arrangement == "cross-current"
        self._cascades: dict[int, Cascade | NoSplitError | ConvergenceError] = {}

    def extraction(self, count: int) -> Extraction:
        task, units, cascade = self.task, self.units, self.cascade(count)
        flows, solvent = self.stages.flows(cascade), self._ratio * units.solvent
        extracts = flows[:, EXTRACT] if self._is_crossed else flows[:1, EXTRACT]
        found = Extraction(
            task=task.model_copy(update={"stages": count}),
            components=self.parameter_set.components,
            feed=units.stream(units.feed),
            solvent=units.stream(solvent),
            stages=[Stage(raffinate=units.stream(r), extract=units.stream(e)) for r, e in flows],
            raffinate=units.stream(flows[-1, RAFFINATE]),
            extract=units.stream(extracts.sum(axis=0)),
            recovery=self.recovery(count),
            notes=self.notes,
            cautions=self._cautions(cascade),
        )
        if task.target is None:
            return found
        (needed, why_none), (least, least_range, why_no_least) = self.stages_needed, self.minimum
        notes = why_none + why_no_least
        if least != 0 and all(one.stages != count for one in self.ratios_needed):
            stages, end = (
                counted(count, "stage"),
                "; yours gives more" * (found.recovery > task.target),
            )
            notes.append(f"No solvent ratio was found that gives just the target in {stages}{end}.")
        return found.model_copy(
            update={
                "stages_needed": needed,
                "stages_range": self.stages_range,
                "minimum_solvent_ratio": least,
                "minimum_solvent_range": least_range,
                "ratios_needed": self.ratios_needed,
                "notes": notes + found.notes,
            }
        )

    @property
    def notes(self) -> list[str]:
        """What is extrapolated or looked up, for any number of stages."""
        present = (self.units.feed + self.units.solvent).tolist()
        return notes_on_use(self.parameter_set, present, self.task.temperature) + self.units.notes

    def cascade(self, count: int) -> Cascade:
        if count not in self._cascades:
            try:
                self._cascades[count] = (
                    self.stages.cross_current(count, self._ratio)
                    if self._is_crossed or count == 1
                    else self.stages.longer(self.cascade(count - 1))
                )
            except (NoSplitError, ConvergenceError) as error:
                self._cascades[count] = error
        if isinstance(found := self._cascades[count], Exception):
            raise found
        return found

    def recovery(self, count: int) -> float:
        left = self.stages.flows(self.cascade(count))[-1, RAFFINATE, self.solute]
        return float(1 - left / self.units.feed[self.solute])

    @property
    def _target(self) -> float:
        assert self.task.target is not None
        return self.task.target

    @cached_property
    def stages_needed(self) -> tuple[int | None, list[str]]:
        """Or None and the reason."""
        best, reason = -np.inf, f"{MOST_STAGES} stages do not reach the target"
        for count in range(1, MOST_STAGES + 1):
            try:
                recovery = self.recovery(count)
            except (NoSplitError, ConvergenceError) as error:
                if best == -np.inf and self._is_crossed:  # more stages share out the solvent
                    continue
                if count == 1:
                    raise
                reason = f"The target is not reached before {count} stages, and then {error}"
                break
            if recovery >= self._target:
                return count, []
            gain, best = recovery - best, max(best, recovery)
            if gain < PINCHED * (self._target - recovery):
                reason = "No number of stages reaches the target with this much solvent"
                break
        return None, [f"{reason}. The best recovery found is {100 * best:.4g} %."]

    @cached_property
    def ratios_needed(self) -> list[NeededRatio]:
        if self.constructed_minimum[0] == 0:
            return []
        routing = routings.cross_current if self._is_crossed else routings.counter_current
        around, needed = self._neighbourhood, []
        for found in cascades_at_target(
            self.stages, self.solute, self._target, routing, self._cascade_if_any
        ):
            ratio = float(np.exp(found.ln_ratio)) * self.units.ratio_factor
            factor = around.ratio_factor(self.stages, found, self.solute) if around else None
            needed.append(
                NeededRatio(stages=len(found), ratio=ratio, limits=_limits(ratio, factor))
            )
        return needed

    @cached_property
    def stages_range(self) -> tuple[int, int | None] | None:
        """The fewest stages that may reach the target, and the fewest that surely do."""
        if (around := self._neighbourhood) is None:
            return None
        limits, fewest = {one.stages: one.limits for one in self.ratios_needed}, None
        for count in range(1, MOST_STAGES + 1):
            if needed := limits.get(count):
                may, surely = (limit <= self.task.solvent_ratio for limit in needed)
            elif cascade := self._cascade_if_any(count):
                factor = around.loss_factor(self.stages, cascade, self.solute)
                room = (1 - self._target) / max(1 - self.recovery(count), 1e-300)
                may, surely = room >= 1 / factor, room >= factor
            else:
                continue
            if fewest is None and (may or count == self.stages_needed[0]):
                fewest = count
            if fewest and surely and count >= (self.stages_needed[0] or np.inf):
                return fewest, count
        return (fewest, None) if fewest else None

    @cached_property
    def minimum(self) -> tuple[float | None, Range | None, list[str]]:
        """The least counter-current solvent ratio, its 95 % limits, and any note."""
        least, notes = self.constructed_minimum
        if notes == [NO_RATIO] and self.ratios_needed:
            return None, None, [NOT_WORKED_OUT]
        if not least:
            return least, None, notes
        curve = [] if self._is_crossed else self.ratios_needed
        # The construction interpolates between tie lines, and a solved cascade does not.
        least = min([least, *(one.ratio for one in curve)])
        if (around := self._neighbourhood) is None or (lines := self._tie_lines) is None:
            return least, None, notes
        if curve and curve[-1].limits and curve[-1].ratio < NEARLY_ENDLESS * least:
            factor: float | None = curve[-1].limits[1] / curve[-1].ratio
        else:
            factor = around.construction_factor(self.stages.surface.mixture, lines, self._construct)
        return least, _limits(least, factor), notes

    @cached_property
    def constructed_minimum(self) -> tuple[float | None, list[str]]:
        if len(self.stages.feed) != 3:
            return None, ["The minimum solvent ratio is worked out for ternaries only."]
        if not self._diagram.complete:
            return None, [NOT_WORKED_OUT]
        if self._tie_lines is None:
            return None, ["The minimum solvent ratio needs a diagram with a single region."]
        if (ratio := self._construct(self._tie_lines)) is None:
            return None, [NO_RATIO]
        if ratio < LEAST_RATIO:
            return 0.0, ["The feed reaches the target by settling, without any solvent."]
        return ratio * self.units.ratio_factor, []

    def _construct(self, lines: Array) -> float | None:
        feed, solvent = self.units.feed, self.units.solvent
        return minimum_solvent_ratio(lines, feed, solvent, self.solute, self._target)

    @cached_property
    def _diagram(self) -> PhaseDiagram:
        return map_diagram(self.stages.surface)

    @cached_property
    def _tie_lines(self) -> Array | None:
        """Of a ternary with one region: from lean to rich, with the raffinate first."""
        diagram = self._diagram
        if len(diagram.regions()) != 1 or diagram.triangles:
            return None
        lines: Array = diagram.branches[np.argmax([depths.max() for depths in diagram.depths])]
        if (lines[:, EXTRACT] - lines[:, RAFFINATE]).mean(axis=0) @ self.stages.towards_solvent < 0:
            lines = lines[:, ::-1]
        is_rich_first = lines[0, :, self.solute].sum() > lines[-1, :, self.solute].sum()
        return lines[::-1] if is_rich_first else lines

    @cached_property
    def _neighbourhood(self) -> Neighbourhood | None:
        return Neighbourhood.of(self.parameter_set, self.task.temperature)

    def _cascade_if_any(self, count: int) -> Cascade | None:
        with suppress(NoSplitError, ConvergenceError):
            return self.cascade(count)
        return None

    def _cautions(self, cascade: Cascade) -> list[str]:
        fit, cautions = self.parameter_set, []
        if isinstance(fit, FitResult):
            lines = self.stages.equations.widened(cascade.fractions)
            cautions += fit_cautions(fit, lines, self.solute)
            if self.task.target and fit.uncertainty and not fit.uncertainty.quantile:
                cautions.append("This fit is from an earlier version. Run it again to get ranges.")
        with suppress(ConvergenceError):
            if len(self.stages.surface.flash(self.units.feed)[0]) > 1:
                cautions.append("The feed forms two liquids even without solvent.")
        return cautions


def _limits(ratio: float, factor: float | None) -> Range | None:
    return (ratio / factor, ratio * factor) if factor else None


def _solute_of(parameter_set: ParameterSet, task: ExtractionTask) -> int:
    if task.solute is not None:
        return component_index(parameter_set.components, task.solute, "solute")
    if isinstance(parameter_set, FitResult) and (roles := parameter_set.find_roles()):
        return roles.solute
    raise InputError("solute: say which component is to be extracted")
