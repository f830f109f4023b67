"""A ChemSep .ipd file, in cal/mol."""

import re

from tieline.models.catalogue import MODELS, R_CALORIES
from tieline.models.parameters import ParameterSet
from tieline.report.exports.identities import cas_numbers
from tieline.report.exports.origins import given_pairs, provenance_of
from tieline.report.exports.provenance import (
    as_file,
    comments,
    energy_at_one_temperature,
    in_ascii,
    middle_temperature,
    varies_with_temperature,
)
from tieline.wording import listed


def chemsep_caution(result: ParameterSet) -> str | None:
    both = zip(result.components, cas_numbers(result), strict=True)
    unknown = [f"“{name}”" for name, number in both if not number]
    if not unknown:
        return None
    return f"No CAS number is known for {listed(unknown)}. Replace UNKNOWN in the file with yours."


def render_chemsep(result: ParameterSet) -> bytes:
    values, names, origin = result.parameters, result.components, provenance_of(result)
    kelvin, words = energy_at_one_temperature(result)
    energies, sign = R_CALORIES * kelvin, "-" * MODELS[result.model].is_exponential
    conventions = [f"In cal/mol, A = {sign}R {words}."]
    if result.model == "uniquac":
        conventions.append(f"Set these in ChemSep's components: r = {values.r}, q = {values.q}.")
    numbers = [number and "".join(in_ascii(number).split()) for number in cas_numbers(result)]
    conventions += [
        f"No CAS number is known for component {k}: replace UNKNOWN-{k} with yours."
        if number is None
        else f"Component {k} is taken to be CAS {number}."
        for k, number in enumerate(numbers, 1)
    ]
    ids = [number or f"UNKNOWN-{k}" for k, number in enumerate(numbers, 1)]
    # ChemSep skips what stands above the marker, so no name there may hold one.
    prose = [re.sub(r"(?i)\[(IPD)]", r"(\1)", line) for line in comments(result, "", *conventions)]
    limit = f", at {middle_temperature(result):g} K ONLY" * varies_with_temperature(result)
    comment = f"{MODELS[result.model].title} from Tieline{limit}. See the top of the file."
    lines = [*prose, "", "[IPD]", f"Comment={comment}", "Units=cal/mol"]
    marks = origin.gaps.marks()
    for i, j in ((pair.i, pair.j) for pair in given_pairs(result)):
        row = [energies[i, j], energies[j, i]]
        if result.model == "nrtl" and values.alpha:
            row.append(values.alpha[i][j])
        figures = " ".join(f"{value:.12g}" for value in row)
        label = f"{names[i]} / {names[j]} {marks.get(frozenset((names[i], names[j])), '')}"
        lines.append(f"{ids[i]} {ids[j]} {figures} {in_ascii(label)}")
    return as_file(lines)
