"""DWSIM's JSON list of interaction parameters, in cal/mol."""

import json
from functools import cache
from pathlib import Path

from tieline.models.catalogue import MODELS, R_CALORIES
from tieline.models.parameters import ParameterSet
from tieline.report.exports.identities import cas_numbers
from tieline.report.exports.origins import given_pairs, provenance_of
from tieline.report.exports.provenance import one_line, statements
from tieline.wording import listed

# A longer comment, as of many data sets or gaps, is given once and not for every pair.
LONGEST_REPEATED = 8000


@cache
def _library() -> dict[str, str]:
    lines = Path(__file__).with_name("dwsim_names.tsv").read_text().splitlines()
    return dict(line.split("\t") for line in lines if not line.startswith("#"))


def _known_names(result: ParameterSet) -> dict[str, str]:
    """DWSIM's name for each component that has one, and does not share it with another."""
    names = [_library().get(number or "") for number in cas_numbers(result)]
    both = zip(result.components, names, strict=True)
    return {ours: theirs for ours, theirs in both if theirs and names.count(theirs) == 1}


def dwsim_caution(result: ParameterSet) -> str | None:
    known = _known_names(result)
    unknown = [f"“{name}”" for name in result.components if name not in known]
    if not unknown:
        return None
    return (
        f"DWSIM's name for {listed(unknown)} is not known. Before you load the file, put in the "
        "name that your flowsheet uses, with the same capitals. Otherwise DWSIM reports success "
        "and skips those pairs."
    )


def render_dwsim(result: ParameterSet) -> bytes:
    sign = MODELS[result.model].energy_sign
    key = "ID" if result.model == "nrtl" else "Name"
    values, known = result.parameters, _known_names(result)
    conventions = [
        *(f"{ours} is taken to be DWSIM's {theirs}." for ours, theirs in known.items()),
        f"A = {'-' * (sign < 0)}R b in cal/mol, B = R a and C = R f, with R = {R_CALORIES}.",
    ]
    if values.r:
        conventions.append(f"Set these in DWSIM's compounds: r = {values.r}, q = {values.q}.")
    remark = [*filter(None, [dwsim_caution(result)]), *statements(result, *conventions)]
    pairs, marks = [], provenance_of(result).gaps.marks()
    for pair in given_pairs(result):
        entry: dict[str, str | float] = {
            f"{key}1": known.get(pair.first, pair.first),
            f"{key}2": known.get(pair.second, pair.second),
        }
        for label, own in (("12", pair.forward), ("21", pair.backward)):
            entry[f"A{label}"] = sign * R_CALORIES * own["b"]
            entry[f"B{label}"] = R_CALORIES * own["a"]
            entry[f"C{label}"] = R_CALORIES * own.get("f", 0.0)
        if result.model == "nrtl":
            entry["alpha12"] = pair.forward["alpha"]
        mark = marks.get(frozenset((pair.first, pair.second)))
        marked = [f"This pair: {mark}."] if mark else []
        pairs.append(entry | {"comment": one_line(" | ".join([*marked, *remark]))})
        if len(" | ".join(remark)) > LONGEST_REPEATED:
            remark = [provenance_of(result).verdict[0], "The first pair's comment says the rest."]
    return (json.dumps(pairs, indent=2) + "\n").encode()
