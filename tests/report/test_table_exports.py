import csv
import io
import re

import numpy as np
import openpyxl
import pytest
from scipy import constants

from tests.report.test_simulator_exports import HOSTILE, result_of
from tieline import export
from tieline.report.tables import parameter_table

MODELS = ["nrtl", "uniquac", "margules2", "margules3"]
GAS_CONSTANT = {"K": 1, "J/mol": constants.R, "cal/mol": constants.R / constants.calorie}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("unit", GAS_CONSTANT)
def test_energies_give_the_same_tau_by_the_textbook_equation(model, unit):
    result = result_of(model)
    taus = parameter_table(result, "tau")
    assert "290 K" in taus.header[2]
    for row, tau in zip(parameter_table(result, unit).rows, taus.rows, strict=True):
        reduced = (np.array(row[2:4]) + np.array(row[4:6]) * 290) / (GAS_CONSTANT[unit] * 290)
        expected = np.exp(-reduced) if model == "uniquac" else reduced
        np.testing.assert_allclose(tau[2:4], expected, rtol=2e-5)
    m = result.parameters.a[0][1] + result.parameters.b[0][1] / 290
    assert taus.rows[0][2] == pytest.approx(np.exp(m) if model == "uniquac" else m)


@pytest.mark.parametrize("model", MODELS)
def test_the_workbook_has_numbers_as_numbers_and_names_as_text(model):
    result = result_of(model, HOSTILE)
    book = openpyxl.load_workbook(io.BytesIO(export(result, "xlsx")))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    values = [cell.value for cell in book["Parameters"]["B"] + book["Parameters"]["E"]]
    assert HOSTILE[1] in values
    assert pytest.approx(result.parameters.b[0][1], rel=1e-14) in values
    assert [c.value for c in book["Tie lines"][3]] == [
        1,
        290,
        "measured",
        0.9,
        0.05,
        0.05,
        0.1,
        0.1,
        0.8,
    ]


def test_the_unit_sheet_has_each_unit_and_no_formula():
    text = export(result_of("nrtl", HOSTILE), "units").decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    assert not [cell for cell in cells if cell.startswith("=")]
    assert {"τ_ij at 290 K", "A_ij / (K)", "A_ji / (J/mol)", "B_ij / (cal/mol per K)"} <= set(cells)


@pytest.mark.parametrize("model", MODELS)
def test_latex_rows_keep_their_columns_and_names_run_no_command(model):
    names = [*HOSTILE[1:], r"\input{/etc/passwd} $x^2$ #1"]
    result = result_of(model, names, sound=False)
    text = export(result, "latex").decode()
    body = "\n".join(line for line in text.splitlines() if not line.startswith("%"))
    assert "not sound" in body
    assert r"\input" not in body
    assert r"50\%\_\&" in body
    bare = re.sub(r"\\[&%$#_{}]", "", body)
    assert "%" not in bare
    assert "#" not in bare
    assert bare.count("{") == bare.count("}")
    tabulars = re.findall(r"begin\{tabular\}\{(\w+)\}(.*?)\\end\{tabular", bare, re.DOTALL)
    assert len(tabulars) == 3
    for alignment, rows in tabulars:
        for row in rows.split(r" \\")[:-1]:
            assert row.count("&") == len(alignment) - 1
            assert row.count("$") % 2 == 0
    assert f"{result.parameters.b[0][1]:.7g}" in body
