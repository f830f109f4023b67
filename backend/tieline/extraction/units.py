"""Between the moles of the calculation and the user's basis and flows."""

from collections.abc import Sequence

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.flash import checked_fractions
from tieline.errors import InputError
from tieline.extraction.masses import molar_masses_of
from tieline.extraction.records import ExtractionTask, Stream
from tieline.measurements import Basis
from tieline.models.parameters import ParameterSet


class Units:
    """`feed` and `solvent` are the task's, in mole fractions. `notes` say what was looked up."""

    def __init__(self, parameter_set: ParameterSet, task: ExtractionTask) -> None:
        self.task, size = task, len(parameter_set.components)
        masses = task.molar_masses or getattr(parameter_set, "molar_masses", None)
        if task.molar_masses and len(task.molar_masses) != size:
            raise InputError(f"molar_masses: {len(task.molar_masses)} for {size} components")
        self.notes: list[str] = []
        if "mass" in (task.basis, task.flow_basis) and not task.molar_masses:
            masses, self.notes = molar_masses_of(parameter_set)
            if masses is None:
                place = "basis" if task.basis == "mass" else "flow_unit"
                raise InputError(
                    f"{place}: working in mass needs the molar mass of every component, and not "
                    "all could be looked up; add them to the data, or work in moles"
                )
        self._masses = np.array(masses, dtype=float) if masses and all(masses) else None
        self._ones = np.ones(size)
        self.feed, self.solvent = (
            self._in_moles(parameter_set, given, place)
            for given, place in ((task.feed, "feed"), (task.solvent, "solvent"))
        )
        per_mole = self._per_mole(task.basis)
        # A solvent ratio on the task's basis, over the same in moles.
        self.ratio_factor = float(self.solvent @ per_mole / (self.feed @ per_mole))

    def stream(self, moles: Array) -> Stream:
        """From each component's moles per mole of feed."""
        per_mole = self._per_mole(self.task.flow_basis)
        flows = self.task.feed_flow * moles * per_mole / (self.feed @ per_mole)
        masses = None if self._masses is None else moles * self._masses
        return Stream(
            amount=moles.sum(),
            x=(moles / moles.sum()).tolist(),
            w=None if masses is None else (masses / masses.sum()).tolist(),
            flow=flows.sum(),
            flows=flows.tolist(),
        )

    def _per_mole(self, basis: Basis) -> Array:
        return self._masses if basis == "mass" and self._masses is not None else self._ones

    def _in_moles(self, parameter_set: ParameterSet, given: Sequence[float], place: str) -> Array:
        basis = self.task.basis
        moles = checked_fractions(parameter_set, given, place, basis) / self._per_mole(basis)
        fractions: Array = moles / moles.sum()
        return fractions
