"""The forms in which the literature prints interaction parameters."""

from typing import Literal

from tieline.models.parameters import ModelName

# "tau" is the model's τ (Margules: m). The others are its energy: Δg = R (b + a T), and for
# UNIQUAC Δu = −R (b + a T). In K, the energy is divided by R.
Unit = Literal["tau", "K", "J/mol", "cal/mol"]
R_JOULES, R_CALORIES = 8.314462618, 1.98721
PER_KELVIN: dict[Unit, float] = {"K": 1.0, "J/mol": R_JOULES, "cal/mol": R_CALORIES}


def energy_sign(model: ModelName) -> int:
    return -1 if model == "uniquac" else 1
