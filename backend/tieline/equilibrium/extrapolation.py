"""Whether parameters are used beyond their data: at other temperatures, or for other pairs."""

from collections.abc import Collection, Sequence
from itertools import combinations

from tieline.models.parameters import ParameterSet
from tieline.wording import listed

# In K. Nearer than this to the measured range, a temperature counts as within it.
SAME_TEMPERATURE = 0.5


class ExtrapolationWarning(UserWarning):
    """A fit was used at a temperature beyond its data, or for a pair without any."""


def extrapolation_notes(measured: Sequence[float], temperature: float) -> list[str]:
    """One sentence, or none if `temperature` is within those `measured`, or they are unknown."""
    low, high = min(measured, default=temperature), max(measured, default=temperature)
    if low - SAME_TEMPERATURE <= temperature <= high + SAME_TEMPERATURE:
        return []
    span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    return [f"The fit is to data at {span} K, so {temperature:g} K is an extrapolation."]


def notes_on_use(
    parameter_set: ParameterSet, amounts: Sequence[float], temperature: float
) -> list[str]:
    """For a mixture with these `amounts`. A result is a parameter set that comes with its data."""
    present = [name for name, n in zip(parameter_set.components, amounts, strict=True) if n > 0]
    measured = [line.T for line in getattr(parameter_set, "tie_lines", ())]
    return [
        *gap_notes(parameter_set, present),
        *extrapolation_notes(measured, temperature),
        *_extrapolated_pairs(parameter_set, present, temperature),
    ]


def gap_notes(parameter_set: ParameterSet, present: Collection[str]) -> list[str]:
    """On the pairs among those `present` that no data inform."""
    estimated = set(map(frozenset, getattr(parameter_set, "estimated_pairs", ())))
    return [
        f"No data inform {' + '.join(pair)}: "
        + (
            "its parameters are an estimate from modified UNIFAC."
            if frozenset(pair) in estimated
            else "its parameters are zeros, so do not trust this answer."
        )
        for pair in getattr(parameter_set, "missing_pairs", ())
        if set(pair) <= set(present)
    ]


def _extrapolated_pairs(
    parameter_set: ParameterSet, present: Sequence[str], temperature: float
) -> list[str]:
    """In a joint or an assembled set, each pair has a range of its own."""
    fitted = [each for each in getattr(parameter_set, "data_sets", ()) if each.weight]
    sources, beyond = [*fitted, *getattr(parameter_set, "origins", ())], []
    for pair in combinations(present, 2):
        ends = [t for s in sources if {*pair} <= {*s.components} for t in s.temperatures or ()]
        beyond += [" + ".join(pair)] * len(extrapolation_notes(ends, temperature))
    return [f"{temperature:g} K is beyond the data on {listed(beyond)}."] if beyond else []
