"""A duty within a system's data, with which a form gives an answer at once."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from tieline.arrays import Array
from tieline.intake.roles import Roles
from tieline.measurements import Measurements

# The usual extraction factor: K times the solvent ratio.
FACTOR = 1.5
LEANEST = 1e-5


@dataclass(frozen=True)
class TypicalDuty:
    """`line` is the measured tie line of middling solute, with the raffinate first."""

    line: Array
    roles: Roles

    @classmethod
    def of(cls, measurements: Measurements, roles: Roles) -> Self:
        measured = measurements.compositions
        line = measured[measured[:, :, roles.solute].sum(axis=1).argsort()[len(measured) // 2]]
        return cls(line[np.argsort(line[:, roles.solvent] - line[:, roles.carrier])], roles)

    def solute_fraction(self, per_mole: Array | None = None) -> float:
        """In the raffinate without its solvent. With molar masses, by mass."""
        amounts = self.line[0] * (1 if per_mole is None else per_mole)
        solute, carrier = amounts[self.roles.solute], amounts[self.roles.carrier]
        return _rounded(np.clip(solute / max(solute + carrier, LEANEST), LEANEST, 0.9))

    def solvent_ratio(self) -> float:
        """In moles: enough to form an extract, and too little to dissolve the carrier."""
        (raffinate, extract), (solute, carrier, solvent, _) = (
            np.maximum(self.line, LEANEST),
            self.roles,
        )
        usual = FACTOR * raffinate[solute] / extract[solute]
        least = 2 * raffinate[solvent] / (1 - raffinate[solvent])
        most = 0.4 * (1 - self.solute_fraction()) * extract[solvent] / extract[carrier]
        return _rounded(np.clip(min(max(usual, least), most), 1e-3, 1e3))


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
