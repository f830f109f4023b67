"""Where a fit's tie lines do not bear a design out."""

import numpy as np

from tieline.arrays import Array
from tieline.regression.result import FitResult
from tieline.regression.verdict import POOR_RMSD

# A stream may hold this many times the highest measured solute fraction without a warning.
BEYOND = 1.05
MISSED = 2.0


def verdict_cautions(fit: FitResult) -> list[str]:
    """They hold for whatever is calculated from the fit."""
    cautions = []
    if not fit.sound:
        cautions.append("These parameters are not sound, so the streams may be wrong.")
    if fit.rmsd > POOR_RMSD:
        cautions.append("These parameters match the measured tie lines poorly.")
    return cautions


def fit_cautions(fit: FitResult, lines: Array, solute: int) -> list[str]:
    """`lines[stage, phase]` are mole fractions."""
    measured, name = fit.measurements().midpoints[:, solute], fit.components[solute]
    reached = lines[:, :, solute].mean(axis=1)
    cautions = verdict_cautions(fit)
    if reached.max() > BEYOND * measured.max():
        cautions.append(f"A stage holds more {name} than any measured tie line.")
    elif reached.min() < measured[measured > 0].min(initial=1) / BEYOND:
        cautions.append(
            f"A stage is more dilute in {name} than any tie line in which it was measured, so its "
            "distribution there is extrapolated."
        )
    return cautions


def solvent_loss_cautions(fit: FitResult, solute: int, carrier: int, solvent: int) -> list[str]:
    """A close fit can miss a small solubility many times over, and the solvent lost with it."""
    lines = np.array([[line.measured, line.calculated] for line in fit.tie_lines])
    phases = (lines[:, 0, :, carrier] - lines[:, 0, :, solvent]).argmax(axis=1)
    raffinates = lines[np.arange(len(lines)), :, phases]
    seen = raffinates[raffinates[:, 0, solvent] > 0]
    if not len(seen):
        return ["No solvent was detected in any measured raffinate, so its loss is a guess."]
    measured, calculated = seen[seen[:, 0, solute].argmin(), :, solvent]
    if 1 / MISSED < calculated / measured < MISSED:
        return []
    return [
        f"Do not trust the solvent lost: the leanest measured raffinate has a mole fraction of "
        f"{measured:.2g} of it, and the fit gives {calculated:.2g}. A fit for a simulator is "
        "usually nearer."
    ]
