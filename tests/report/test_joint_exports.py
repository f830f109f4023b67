"""What leaves a joint fit or an assembly: parsed back, or run in thermo."""

import csv
import html
import io
import itertools
import json
import re
import zipfile

import numpy as np
import openpyxl
import pytest
import thermo

import tieline
from tests.models.samples import random_parameters
from tests.report.joint_results import (
    LABELS,
    MISSING,
    NAMES,
    assembled,
    data_sets,
    joint,
    kilopascals,
    with_an_estimate,
)
from tests.report.test_simulator_exports import R, chemsep_parts
from tieline import InputError, JointResult, export
from tieline.report.exports import FORMATS
from tieline.report.exports.assembled import AssembledSet, PairOrigin

CAS = ["7732-18-5", "67-64-1", "108-88-3", "67-56-1"]
HOSTILE = ["<img src=x onerror=alert(1)></script>", "=1+1 coding: x", 'a"b\nimport os\\\n', "5%_&"]


def script(result, library="thermo"):
    scope = {"__name__": "export"}
    exec(export(result, library), scope)
    return scope


def text_of(result, name):
    content = export(result, name)
    if name == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(content))
        return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    text = html.unescape(content.decode().partition("</main>")[0])
    return " ".join(re.sub(r"(?m)^[#;%]", "", text).split())


def aspen_rows(result):
    text = export(result, "aspen").decode("ascii")
    assert max(map(len, text.splitlines())) <= 80
    rows = (line.split() for line in text.replace(" &\n", " ").splitlines())
    return {
        (int(row[1][1:]) - 1, int(row[2][1:]) - 1): [*map(float, row[3:])]
        for row in rows
        if row[:1] == ["BPVAL"]
    }


def from_aspen(result, t):
    return {cell: (a + b / t, alpha) for cell, (a, b, alpha, *_) in aspen_rows(result).items()}


def from_dwsim(result, t):
    names = ["Water", "Acetone", "Toluene", "Methanol"]
    return {
        (names.index(pair[f"ID{i}"]), names.index(pair[f"ID{j}"])): (
            (pair[f"A{i}{j}"] / t + pair[f"B{i}{j}"]) / R,
            pair["alpha12"],
        )
        for pair in json.loads(export(result, "dwsim"))
        for i, j in ("12", "21")
    }


def from_chemsep(result, t):
    _, comment, _, *rows = chemsep_parts(result)
    assert f"at {t:g} K ONLY" in comment
    return {
        (CAS.index(row[k]), CAS.index(row[1 - k])): (float(row[2 + k]) / (R * t), float(row[4]))
        for row in map(str.split, rows)
        for k in (0, 1)
    }


def from_clapeyron(result, t):
    rows = list(csv.reader(export(result, "clapeyron").decode().splitlines()))[3:]
    return {
        (NAMES.index(i), NAMES.index(j)): (float(a) + float(b) / t, float(c))
        for i, j, a, b, c in rows
    }


def check_of(result, name="aspen"):
    pattern = r"Check: at (\S+) K and x = (.*?), gamma_(\d+) = ([\d.e+-]*\d)"
    t, x, number, gamma = re.search(pattern, text_of(result, name)).groups()
    return float(t), np.array(x.split(","), float), int(number) - 1, float(gamma)


@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
def test_bubble_points_and_enthalpies_match_thermo_on_the_exported_parameters(model):
    result = joint()
    if model == "uniquac":
        options = result.options.model_copy(update={"model": model})
        result = tieline.fit_joint(data_sets(), options)
    model_at = script(result)["model_at"]
    equations = {each.component: each.equation for each in result.vapour_pressures}
    vapour, heat, dilute = (fit.binary for fit in result.data_sets[1:])
    assert vapour.pressure_factors == pytest.approx((1.02, 1.02))
    pair = [result.components.index(name) for name in vapour.data.names]

    def liquid(x, t):
        whole = np.full(4, 1e-14)
        whole[pair] += x, 1 - x
        return model_at(whole.tolist(), t)

    points = vapour.data.x, vapour.data.T, vapour.calculated, vapour.calculated_y
    for x, t, pressure, y in zip(*points, strict=True):
        pure = np.array([kilopascals(equations[name], t) for name in vapour.data.names])
        partial = np.array(liquid(x, t).gammas())[pair] * (x, 1 - x) * pure
        partial *= vapour.pressure_factors
        assert (pressure, y) == pytest.approx((partial.sum(), partial[0] / partial.sum()), rel=1e-8)
    enthalpies = [liquid(x, t).HE() for x, t in zip(heat.data.x, heat.data.T, strict=True)]
    assert heat.calculated == pytest.approx(enthalpies, rel=1e-6)
    assert dilute.calculated == pytest.approx([liquid(0, 313.15).gammas()[pair[0]]], rel=1e-8)


@pytest.mark.parametrize("parse", [from_aspen, from_dwsim, from_chemsep, from_clapeyron])
@pytest.mark.parametrize(
    ("make", "absent"), [(joint, MISSING), (with_an_estimate, MISSING[1:]), (assembled, MISSING)]
)
def test_a_simulator_gets_every_pair_with_parameters_and_keeps_its_own_others(parse, make, absent):
    result = make()
    t, x, component, gamma = check_of(result)
    found, gaps = parse(result, t), [set(map(NAMES.index, pair)) for pair in absent]
    assert set(found) == {c for c in itertools.permutations(range(4), 2) if set(c) not in gaps}
    # The simulator's own values, on which the check must not depend.
    tau, alpha = 1.7 * (1 - np.eye(4)), np.full((4, 4), 0.3)
    for (i, j), numbers in found.items():
        tau[i, j], alpha[i, j] = numbers
        a, b, own = (matrix[i][j] for matrix in result.parameters.matrices.values())
        assert numbers == pytest.approx((a + b / t, own), rel=1e-6)
    theirs = thermo.NRTL(T=t, xs=x.tolist(), tau_as=tau.tolist(), alpha_cs=alpha.tolist())
    assert theirs.gammas()[component] == pytest.approx(gamma, rel=1e-6)


@pytest.mark.parametrize("name", sorted(set(FORMATS[JointResult]) - {"json"}))
def test_every_export_names_the_gaps_the_estimates_and_the_cautions(name):
    result = with_an_estimate().model_copy(update={"warnings": ["Allow for the dimers."]})
    text = text_of(result, name)
    assert "NO DATA on toluene + methanol." in text
    assert re.search(r"ESTIMATES from modified UNIFAC.*?: acetone \+ methanol\.", text)
    assert "Allow for the dimers." in text
    assert "Sound fit" in text
    if name != "clapeyron":
        assert all(each in text for each in [*LABELS, "A simulated still", "only a check"])


@pytest.mark.parametrize("name", sorted(set(FORMATS[AssembledSet]) - {"json", "clapeyron"}))
def test_an_assembly_gives_each_pairs_source_and_claims_no_verdict(name):
    text = text_of(assembled(), name)
    assert "water + acetone: An article; at 290 to 330 K." in text
    assert "acetone + toluene: A colleague; no temperature given." in text
    assert "NO DATA on acetone + methanol; toluene + methanol." in text
    assert "not checked as a mixture" in text


def test_aspen_gives_each_pair_the_limits_of_its_own_data():
    limits = {cell: row[-2:] for cell, row in aspen_rows(with_an_estimate()).items()}
    assert limits[0, 1] == limits[2, 1] == [297.15, 299.15]
    assert limits[0, 3] == limits[3, 0] == [303.15, 333.15]
    assert limits[1, 3] == [0, 1000]


def test_a_table_has_no_zeros_for_a_pair_without_data():
    rows = list(csv.reader(export(with_an_estimate(), "csv").decode("utf-8-sig").splitlines()))
    empty = [row for row in rows if row[-1:] == ["no data"]]
    assert {(*row[:2], "".join(row[2:-1])) for row in empty} == {("3", "4", "")}
    assert {tuple(row[:2]) for row in rows if row[-1:] == ["estimate (modified UNIFAC)"]} == {
        ("2", "4")
    }
    [vapour] = (row for row in rows if row[:2] == ["2", "vle.csv"])
    fit = joint().data_sets[1]
    assert [*map(float, vapour[5:7])] == [fit.deviation, fit.alone]


def test_the_report_draws_each_data_set_and_names_contradictions():
    report = text_of(joint().model_copy(update={"contradictions": [(1, 2)]}), "html")
    assert report.count("data-figure=") == len(LABELS)
    assert re.search(r"contradict each other.*?<td>vle.csv</td><td>heat.csv</td>", report)
    assert "A = 8.07131, B = 1730.63" in report


def many(model, size=20):
    """A whole set, and every third of its pairs."""
    drawn = random_parameters(model, size, np.random.default_rng(2))
    names = [f"a long name for substance number {k}" for k in range(size)]
    pairs = list(itertools.combinations(names, 2))
    origins = [PairOrigin(components=p, source="s", temperatures=(283.15, 353.15)) for p in pairs]
    return AssembledSet(**dict(drawn) | {"components": names}, origins=origins), pairs[::3]


@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
def test_twenty_components(model):
    whole, missing = many(model)
    assert len(aspen_rows(whole)) == 380
    t, x, component, gamma = check_of(whole)
    assert x.min() > 0
    assert x.sum() == pytest.approx(1)
    assert script(whole)["gammas"](x, t)[component] == pytest.approx(gamma, rel=1e-6)

    result = whole.model_copy(update={"missing_pairs": missing})
    rows = aspen_rows(result)
    assert len(rows) == 380 - 2 * len(missing)
    assert rows[19, 17][1] == pytest.approx(result.parameters.b[19][17], rel=1e-6)
    assert "; ".join(map(" + ".join, missing)) in text_of(result, "aspen")
    assert len(export(result, "dwsim")) < 500_000
    for library in ("thermo", "phasepy"):
        t, x, component, gamma = check_of(result, library)
        scope = script(result, library)
        assert scope["pairs_without_parameters"] == missing
        assert scope["gammas"](x, t)[component] == pytest.approx(gamma, rel=1e-6)


def test_clapeyron_uniquac_leaves_out_a_missing_pair():
    whole, missing = many("uniquac", 3)
    content = export(whole.model_copy(update={"missing_pairs": missing}), "clapeyron")
    heading, _, _, *rows = csv.reader(
        zipfile.ZipFile(io.BytesIO(content)).read("UNIQUAC_unlike.csv").decode().splitlines()
    )
    assert f"NO DATA on {' + '.join(missing[0])}" in heading[1]
    assert len(rows) == 4
    assert set(missing[0]) not in [set(row[:2]) for row in rows]


def test_a_file_without_any_pair_is_refused():
    whole, missing = many("nrtl", 2)
    with pytest.raises(InputError, match="no pair has parameters"):
        export(whole.model_copy(update={"missing_pairs": missing}), "aspen")


def test_hostile_names_stay_text():
    document = with_an_estimate().model_dump_json()
    for plain, hostile in zip([*NAMES, *LABELS, "Simulated"], itertools.cycle(HOSTILE)):
        document = document.replace(plain, json.dumps(hostile)[1:-1])
    result = JointResult.model_validate_json(document)
    report = export(result, "html").decode().partition("</main>")[0]
    assert "<img" not in report
    assert "</script" not in report
    scope = script(result)
    assert scope["names"] == HOSTILE
    assert "os" not in scope
    starts = {line.split()[0] for line in export(result, "aspen").decode().splitlines() if line}
    assert starts == {";", "PROP-DATA", "IN-UNITS", "PROP-LIST", "BPVAL"}
    assert len(chemsep_parts(result)) == 3 + 5
    for name in ("csv", "units", "clapeyron"):
        rows = csv.reader(io.StringIO(export(result, name).decode("utf-8-sig")))
        assert not [cell for row in rows for cell in row if cell.startswith("=")]
    book = openpyxl.load_workbook(io.BytesIO(export(result, "xlsx")))
    assert "f" not in {cell.data_type for sheet in book for row in sheet.rows for cell in row}
    latex = [line for line in export(result, "latex").decode().splitlines() if line[:1] != "%"]
    assert not [line for line in latex if re.search(r"(?<!\\)%|<img|^import", line)]


def test_a_fit_without_tie_lines_has_every_export_and_each_tells_of_the_dimers():
    pair = tieline.Component("water"), tieline.Component("acetic acid")
    isobar = {"T": [383.0, 378.5, 375.8, 374.0], "x": [0.2, 0.4, 0.6, 0.8], "values": [101.3] * 4}
    result = tieline.fit_joint([tieline.BinaryData(kind="vle", components=pair, **isobar)])
    for name in set(FORMATS[JointResult]) - {"json"}:
        assert "dimers of acetic acid" in text_of(result, name), name
