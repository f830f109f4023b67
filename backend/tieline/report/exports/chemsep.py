"""A ChemSep .ipd file, in cal/mol."""

from tieline.intake.lookup.compounds import UnknownCompoundError, identify
from tieline.models.catalogue import MODELS, R_CALORIES
from tieline.models.parameters import ParameterSet
from tieline.report.exports.origins import given_pairs, provenance_of
from tieline.report.exports.provenance import (
    as_file,
    energy_at_one_temperature,
    in_ascii,
    statements,
)


def render_chemsep(result: ParameterSet) -> bytes:
    values, names, origin = result.parameters, result.components, provenance_of(result)
    kelvin, words = energy_at_one_temperature(result)
    energies, sign = R_CALORIES * kelvin, "-" * MODELS[result.model].is_exponential
    conventions = [f"In cal/mol, A = {sign}R {words}."]
    if result.model == "uniquac":
        conventions.append(f"Set these in ChemSep's components: r = {values.r}, q = {values.q}.")
    numbers = list(map(_cas, names, origin.cas_numbers or [None] * len(names)))
    conventions += [
        f"No CAS number is known for component {k}: replace UNKNOWN-{k} with yours."
        if number is None
        else f"Component {k} is taken to be CAS {number}."
        for k, number in enumerate(numbers, 1)
    ]
    ids = [number or f"UNKNOWN-{k}" for k, number in enumerate(numbers, 1)]
    comment = in_ascii(" | ".join(statements(result, *conventions)))
    lines = ["[IPD]", f"Comment={comment}", "Units=cal/mol"]
    marks = origin.gaps.marks()
    for i, j in ((pair.i, pair.j) for pair in given_pairs(result)):
        row = [energies[i, j], energies[j, i]]
        if result.model == "nrtl" and values.alpha:
            row.append(values.alpha[i][j])
        figures = " ".join(f"{value:.12g}" for value in row)
        label = f"{names[i]} / {names[j]} {marks.get(frozenset((names[i], names[j])), '')}"
        lines.append(f"{ids[i]} {ids[j]} {figures} {in_ascii(label)}")
    return as_file(lines)


def _cas(name: str, given: str | None) -> str | None:
    if given:
        return "".join(in_ascii(given).split())
    try:
        return identify(name).cas
    except UnknownCompoundError:
        return None
