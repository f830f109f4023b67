"""Design an extraction from a model: streams, recovery, stages needed and least solvent."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from tieline.equilibrium import cascade as routings
from tieline.equilibrium.cascade import EXTRACT, RAFFINATE, Cascade
from tieline.equilibrium.diagram import map_diagram
from tieline.equilibrium.extrapolation import notes_on_use
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.stages import NoSplitError, Stages
from tieline.errors import ConvergenceError, InputError
from tieline.extraction.cautions import fit_cautions
from tieline.extraction.minimum_solvent import minimum_solvent_ratio
from tieline.extraction.ratios import Neighbourhood, cascades_at_target, stages_range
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

# Another stage that gains less than this share of what is missing will never get there.
PINCHED = 1e-4
NO_RATIO = "No solvent ratio was found that reaches the target in counter-current."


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
            notes=notes_on_use(
                self.parameter_set, (units.feed + solvent).tolist(), task.temperature
            ),
            cautions=self._cautions(cascade),
        )
        if task.target is None:
            return found
        (needed, why_none), (least, least_range, why_no_least) = self.stages_needed, self.minimum
        return found.model_copy(
            update={
                "stages_needed": needed,
                "stages_range": stages_range(self.ratios_needed, task.solvent_ratio, needed),
                "minimum_solvent_ratio": least,
                "minimum_solvent_range": least_range,
                "ratios_needed": self.ratios_needed,
                "notes": why_none + why_no_least + found.notes,
            }
        )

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
        def start(count: int) -> Cascade | None:
            with suppress(NoSplitError, ConvergenceError):
                return self.cascade(count)
            return None

        if self.constructed_minimum[0] == 0:
            return []
        routing = routings.cross_current if self._is_crossed else routings.counter_current
        spread, needed = Neighbourhood.of(self.parameter_set, self.task.temperature), []
        for found in cascades_at_target(self.stages, self.solute, self._target, routing, start):
            ratio = float(np.exp(found.ln_ratio)) * self.units.ratio_factor
            factor = spread and spread.factor(self.stages, found, self.solute)
            limits = (ratio / factor, ratio * factor) if factor else None
            needed.append(NeededRatio(stages=len(found), ratio=ratio, limits=limits))
        return needed

    @cached_property
    def minimum(self) -> tuple[float | None, Range | None, list[str]]:
        """The least counter-current solvent ratio, its 95 % limits, and any note."""
        least, notes = self.constructed_minimum
        if notes == [NO_RATIO] and self.ratios_needed:
            return None, None, ["The minimum solvent ratio could not be worked out."]
        if not least or self._is_crossed or not self.ratios_needed:
            return least, None, notes
        # The construction interpolates between tie lines, and a solved cascade does not.
        longest = self.ratios_needed[-1]
        least = min(least, longest.ratio)
        if longest.limits is None:
            return least, None, notes
        low, high = (least * limit / longest.ratio for limit in longest.limits)
        return least, (low, high), notes

    @cached_property
    def constructed_minimum(self) -> tuple[float | None, list[str]]:
        stages = self.stages
        if len(stages.feed) != 3:
            return None, ["The minimum solvent ratio is worked out for ternaries only."]
        diagram = map_diagram(stages.surface)
        if len(diagram.regions()) != 1 or diagram.triangles or not diagram.complete:
            return None, ["The minimum solvent ratio needs a diagram with a single region."]
        lines = diagram.branches[np.argmax([depths.max() for depths in diagram.depths])]
        if (lines[:, EXTRACT] - lines[:, RAFFINATE]).mean(axis=0) @ stages.towards_solvent < 0:
            lines = lines[:, ::-1]
        if lines[0, :, self.solute].sum() > lines[-1, :, self.solute].sum():
            lines = lines[::-1]
        ratio = minimum_solvent_ratio(lines, stages.feed, stages.solvent, self.solute, self._target)
        if ratio is None:
            return None, [NO_RATIO]
        if ratio < LEAST_RATIO:
            return 0.0, ["The feed reaches the target by settling, without any solvent."]
        return ratio * self.units.ratio_factor, []

    def _cautions(self, cascade: Cascade) -> list[str]:
        fit, cautions = self.parameter_set, []
        if isinstance(fit, FitResult):
            lines = self.stages.equations.widened(cascade.fractions)
            cautions += fit_cautions(fit, lines, self.solute)
            if self.task.target and fit.uncertainty and not fit.uncertainty.covariance:
                cautions.append("This fit is from an earlier version. Run it again to get ranges.")
        with suppress(ConvergenceError):
            if len(self.stages.surface.flash(self.units.feed)[0]) > 1:
                cautions.append("The feed forms two liquids even without solvent.")
        return cautions


def _solute_of(parameter_set: ParameterSet, task: ExtractionTask) -> int:
    if task.solute is not None:
        return component_index(parameter_set.components, task.solute, "solute")
    if isinstance(parameter_set, FitResult) and (roles := parameter_set.find_roles()):
        return roles.solute
    raise InputError("solute: say which component is to be extracted")
