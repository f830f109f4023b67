"""DWSIM's JSON list of interaction parameters, in cal/mol."""

import json

from tieline.models.catalogue import MODELS, R_CALORIES
from tieline.models.parameters import ParameterSet
from tieline.report.exports.origins import given_pairs, provenance_of
from tieline.report.exports.provenance import one_line, statements

# A longer comment, as of many data sets or gaps, is given once and not for every pair.
LONGEST_REPEATED = 8000


def render_dwsim(result: ParameterSet) -> bytes:
    sign = MODELS[result.model].energy_sign
    key = "ID" if result.model == "nrtl" else "Name"
    remark = statements(
        result,
        f"A = {'-' * (sign < 0)}R b in cal/mol, B = R a and C = R f, with R = {R_CALORIES}.",
        "DWSIM silently skips a pair unless it knows both compounds by exactly these names.",
    )
    pairs, marks = [], provenance_of(result).gaps.marks()
    for pair in given_pairs(result):
        entry: dict[str, str | float] = {f"{key}1": pair.first, f"{key}2": pair.second}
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
