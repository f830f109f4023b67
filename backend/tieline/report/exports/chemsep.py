"""A ChemSep .ipd file, in cal/mol."""

import itertools

import numpy as np

from tieline.intake.lookup.compounds import UnknownCompoundError, identify
from tieline.regression.result import FitResult
from tieline.regression.units import R_CALORIES, energy_sign
from tieline.report.exports.provenance import as_file, in_ascii, middle_temperature, statements


def render_chemsep(result: FitResult) -> bytes:
    values, names, sign = result.parameters, result.components, energy_sign(result.model)
    temperature = middle_temperature(result)
    energies = sign * R_CALORIES * (np.array(values.b) + np.array(values.a) * temperature)
    validity = f", valid at {temperature:g} K ONLY" if np.any(values.a) else ""
    conventions = [f"A_ij = {'-' * (sign < 0)}R (b_ij + a_ij T) in cal/mol{validity}."]
    if result.model == "uniquac":
        conventions.append(f"Set these in ChemSep's components: r = {values.r}, q = {values.q}.")
    numbers = [_cas(result, k) for k in range(len(names))]
    conventions += [
        f"No CAS number is known for component {k}: replace UNKNOWN-{k} with yours."
        if number is None
        else f"Component {k} is taken to be CAS {number}."
        for k, number in enumerate(numbers, 1)
    ]
    ids = [number or f"UNKNOWN-{k}" for k, number in enumerate(numbers, 1)]
    comment = in_ascii(" | ".join(statements(result, *conventions)))
    lines = ["[IPD]", f"Comment={comment}", "Units=cal/mol"]
    for i, j in itertools.combinations(range(len(names)), 2):
        row = [energies[i, j], energies[j, i]]
        if result.model == "nrtl" and values.alpha:
            row.append(values.alpha[i][j])
        figures = " ".join(f"{value:.12g}" for value in row)
        lines.append(f"{ids[i]} {ids[j]} {figures} {in_ascii(f'{names[i]} / {names[j]}')}")
    return as_file(lines)


def _cas(result: FitResult, k: int) -> str | None:
    if result.cas_numbers and result.cas_numbers[k]:
        return "".join(in_ascii(str(result.cas_numbers[k])).split())
    try:
        return identify(result.components[k]).cas
    except UnknownCompoundError:
        return None
