"""A Python script that repeats a result from its own data and settings."""

from pprint import pformat

from tieline.models.parameters import ParameterSet
from tieline.regression.result import FitResult


def was_searched(result: FitResult) -> bool:
    return result.options is not None and result.optimizer != "none"


def recipe(result: FitResult) -> str:
    unknown = [None] * len(result.components)
    values = result.parameters
    constants = zip(
        result.components,
        result.molar_masses or unknown,
        values.r or unknown,
        values.q or unknown,
        strict=True,
    )
    lines = [
        "import tieline",
        "",
        "# Name, molar mass, r, q",
        "components = (",
        *(f"    tieline.Component{row!r}," for row in constants),
        ")",
        "# T / K, and the mole fractions of phases I and II",
        "tie_lines = [",
        *(f"    {(line.T, line.measured)!r}," for line in result.tie_lines),
        "]",
        "measurements = tieline.Measurements(components, *zip(*tie_lines))",
    ]
    if result.pressures or result.stated_uncertainties:
        lines += [
            "# P / kPa, and the standard uncertainties of the mole fractions",
            f"pressures = {pformat(result.pressures, compact=True)}",
            f"uncertainties = {pformat(result.stated_uncertainties, compact=True)}",
            "measurements = measurements.with_stated(pressures, uncertainties)",
        ]
    if result.options and was_searched(result):
        # The tie lines of a result are blended already.
        options = result.options.model_dump(mode="json", exclude={"blend"})
        lines += [
            f"options = {pformat(options, sort_dicts=False, compact=True)}",
            "result = tieline.fit(measurements, tieline.FitOptions(**options))",
        ]
    else:
        given = result.model_dump(mode="json", include=set(ParameterSet.model_fields))
        lines += [
            f"given = {pformat(given, sort_dicts=False, compact=True)}",
            "result = tieline.check(measurements, tieline.ParameterSet(**given))",
        ]
    return "\n".join([*lines, f"print(result.rmsd)  # {result.rmsd:.6g}"])
