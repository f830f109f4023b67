"""A finished fit as the workbench starts from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tieline.arrays import Array
from tieline.extraction.masses import MolarMasses, molar_masses_of
from tieline.extraction.typical import TypicalDuty
from tieline.intake.roles import Roles
from tieline.jobs.kinds.tie_lines import FIT
from tieline.measurements import Measurements
from tieline.regression.options import FitOptions
from tieline.regression.result import FitResult
from tieline.store.jobs import Job, list_jobs
from tieline.store.systems import load_measurements
from tieline.store.workspaces import Workspace


@dataclass(frozen=True)
class Bench:
    workspace: Workspace
    fit: Job
    result: FitResult

    @cached_property
    def measurements(self) -> Measurements:
        """From the result and not the system, because a blend has changed the components."""
        return self.result.measurements()

    def with_known_sizes(self) -> Measurements:
        """A result keeps UNIQUAC's r and q only if it used them; the system may have them too."""
        stored = load_measurements(self.workspace, self.fit.system_id)
        return stored if stored.names == self.result.components else self.measurements

    @property
    def options(self) -> FitOptions:
        return self.result.options or FitOptions(model=self.result.model)

    @property
    def temperature(self) -> float:
        return self.result.middle_temperature()

    @cached_property
    def roles(self) -> Roles:
        """A binary has none, and no extraction either."""
        return self.result.find_roles() or Roles(0, 0, 1, 1)

    @cached_property
    def molar_masses(self) -> MolarMasses:
        return molar_masses_of(self.result)

    @cached_property
    def typical(self) -> TypicalDuty:
        return TypicalDuty.of(self.measurements, self.roles)

    def suggested_streams(self) -> dict[str, Array]:
        """Mole fractions within the data, with which each tool gives an answer at once."""
        pure, share = np.eye(len(self.result.components)), self.typical.solute_fraction()
        solute, carrier, solvent = pure[[*self.roles[:3]]]
        return {
            "feed": self.typical.line.mean(axis=0).round(4),
            "inlet": (1 - share) * carrier + share * solute,
            "solvent": solvent,
        }

    def siblings(self) -> list[tuple[int, Job]]:
        """The system's finished fits of the same components, numbered as on its page."""
        fits = list_jobs(self.workspace, FIT.name, self.fit.system_id)[::-1]
        blend = self.fit.options.get("blend", [])
        return [
            (number, fit)
            for number, fit in enumerate(fits, start=1)
            if fit.status == "done" and fit.options.get("blend", []) == blend
        ]


def open_bench(workspace: Workspace, fit_id: str) -> Bench:
    fit = FIT.open(workspace, fit_id)
    return Bench(workspace, fit.job, fit.required_result())
