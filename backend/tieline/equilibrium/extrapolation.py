"""Whether parameters are used beyond the temperatures of their data."""

from collections.abc import Sequence

from tieline.models.parameters import ParameterSet

# In K. Nearer than this to the measured range, a temperature counts as within it.
SAME_TEMPERATURE = 0.5


class ExtrapolationWarning(UserWarning):
    """A fit was used at a temperature beyond its tie lines."""


def extrapolation_notes(measured: Sequence[float], temperature: float) -> list[str]:
    """One sentence, or none if `temperature` is within those `measured`, or they are unknown."""
    low, high = min(measured, default=temperature), max(measured, default=temperature)
    if low - SAME_TEMPERATURE <= temperature <= high + SAME_TEMPERATURE:
        return []
    span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    return [f"The fit is to data at {span} K, so {temperature:g} K is an extrapolation."]


def measured_temperatures(parameter_set: ParameterSet) -> list[float]:
    """A fit's result is a parameter set that comes with its tie lines."""
    return [line.T for line in getattr(parameter_set, "tie_lines", ())]
