"""The parameters on the workbench, judged against the data."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from tieline.equilibrium.diagram import PhaseDiagram, whole_diagram
from tieline.equilibrium.extrapolation import extrapolation_notes
from tieline.models.mixture import mixture_at
from tieline.models.parameters import ParameterSet
from tieline.regression.options import FitOptions
from tieline.regression.preparation import declared_pairs
from tieline.regression.result import FitResult
from tieline.regression.result_building import judged_result
from tieline.regression.soundness import Judgement, judge
from tieline.regression.verdict import POOR_RMSD
from tieline.web.workbench.bench import Bench
from tieline.web.workbench.fields import Fields
from tieline.web.workbench.gate import time_limit


@dataclass(frozen=True)
class Trial:
    bench: Bench
    fields: Fields
    parameter_set: ParameterSet
    temperature: float
    judgement: Judgement

    @classmethod
    def of(cls, bench: Bench, fields: Fields) -> Self:
        parameter_set = fields.parameter_set(bench.result)
        temperature = fields.optional("temperature", "temperature", 1, 2000) or bench.temperature
        declared = declared_pairs(parameter_set.components, bench.options)
        judgement = judge(bench.measurements, parameter_set, declared, time_limit())
        return cls(bench, fields, parameter_set, temperature, judgement)

    @property
    def is_extrapolated(self) -> bool:
        return bool(
            extrapolation_notes(self.bench.measurements.temperatures.tolist(), self.temperature)
        )

    @property
    def is_poor(self) -> bool:
        """Sound parameters can still be far from the data."""
        return self.judgement.rmsd > POOR_RMSD

    @cached_property
    def diagram(self) -> PhaseDiagram:
        known = self.judgement.diagrams.get(self.temperature)
        return known or diagram_at(self.parameter_set, self.temperature)

    def as_result(self) -> FitResult:
        """A result of its own. Its options keep what bears on the verdict, and no search."""
        kept = {"blend", "groups", "miscible", "partly_miscible", "solute", "solute_phase"}
        kept |= {"known_gamma_infinity", "known_solubility", "known_azeotrope"}
        options = FitOptions(
            model=self.parameter_set.model,
            initial=self.parameter_set.parameters,
            **self.bench.options.model_dump(include=kept),
        )
        result = judged_result(self.bench.measurements, self.parameter_set, self.judgement, options)
        note = "These parameters were set in the workbench and judged; no search was made."
        return result.model_copy(update={"notes": [note]})


def diagram_at(parameter_set: ParameterSet, temperature: float) -> PhaseDiagram:
    return whole_diagram(mixture_at(parameter_set, temperature))
