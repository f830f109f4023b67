"""DWSIM's JSON list of interaction parameters, in cal/mol."""

import itertools
import json

from tieline.regression.result import FitResult
from tieline.regression.units import R_CALORIES, energy_sign
from tieline.report.exports.provenance import one_line, statements


def render_dwsim(result: FitResult) -> bytes:
    values, names, nrtl = result.parameters, result.components, result.model == "nrtl"
    sign, key = energy_sign(result.model), "ID" if nrtl else "Name"
    remark = statements(
        result,
        f"A = {'-' * (sign < 0)}R b in cal/mol and B = R a, with R = {R_CALORIES}.",
        "DWSIM silently skips a pair unless it knows both compounds by exactly these names.",
    )
    pairs = []
    for i, j in itertools.combinations(range(len(names)), 2):
        pair: dict[str, str | float] = {f"{key}1": names[i], f"{key}2": names[j]}
        for label, (row, column) in (("12", (i, j)), ("21", (j, i))):
            pair[f"A{label}"] = sign * R_CALORIES * values.b[row][column]
            pair[f"B{label}"] = R_CALORIES * values.a[row][column]
            pair[f"C{label}"] = 0.0
        if nrtl and values.alpha:
            pair["alpha12"] = values.alpha[i][j]
        pairs.append(pair | {"comment": one_line(" | ".join(remark))})
    return (json.dumps(pairs, indent=2) + "\n").encode()
