"""Where a fit's tie lines do not bear a design out."""

from tieline.arrays import Array
from tieline.regression.result import FitResult
from tieline.regression.verdict import POOR_RMSD

# A stream may hold this many times the highest measured solute fraction without a warning.
BEYOND = 1.05


def fit_cautions(fit: FitResult, lines: Array, solute: int) -> list[str]:
    """`lines[stage, phase]` are mole fractions."""
    measured, name = fit.measurements().midpoints[:, solute], fit.components[solute]
    reached = lines[:, :, solute].mean(axis=1)
    cautions = []
    if not fit.sound:
        cautions.append("These parameters are not sound, so the streams may be wrong.")
    if fit.rmsd > POOR_RMSD:
        cautions.append("These parameters match the measured tie lines poorly.")
    if reached.max() > BEYOND * measured.max():
        cautions.append(f"A stage holds more {name} than any measured tie line.")
    elif reached.min() < measured[measured > 0].min(initial=1) / BEYOND:
        cautions.append(
            f"A stage is more dilute in {name} than any tie line in which it was measured, so its "
            "distribution there is extrapolated."
        )
    return cautions
