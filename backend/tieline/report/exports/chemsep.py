"""A ChemSep .ipd file, in cal/mol."""

import itertools

from tieline.intake.lookup.compounds import UnknownCompoundError, identify
from tieline.models.catalogue import MODELS, R_CALORIES
from tieline.regression.result import FitResult
from tieline.report.exports.provenance import (
    as_file,
    energy_at_one_temperature,
    in_ascii,
    statements,
)


def render_chemsep(result: FitResult) -> bytes:
    values, names = result.parameters, result.components
    kelvin, words = energy_at_one_temperature(result)
    energies, sign = R_CALORIES * kelvin, "-" * MODELS[result.model].is_exponential
    conventions = [f"In cal/mol, A = {sign}R {words}."]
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
