import csv
import io
from typing import get_args

import pytest

from tests.pages.samples import assessed
from tests.regression.systems import TRUTHS
from tieline.errors import InputError
from tieline.models.catalogue import ModelName
from tieline.models.parameters import ParameterSet, equations_of
from tieline.regression.result import FitResult
from tieline.report.exports import export

NRTL = {"alpha": [[0, 0.2], [0.2, 0]]}


def result(names=("water", "1,2-dichloroethane"), model="nrtl", extra=NRTL, **fields):
    return FitResult(
        components=list(names),
        model=model,
        parameters={"a": [[0, 0.5], [-1.5, 0]], "b": [[0, 1000 / 3], [-20, 0]], **extra},
        rmsd=0.01,
        sound=False,
        faults=["Tie line 1 does not split."],
        objective="composition",
        objective_rmsd=0.02,
        optimizer="auto",
        seed=1,
        evaluations=10,
        seconds=0.1,
        tie_lines=[
            {"T": 300, "measured": [[0.9, 0.1], [0.2, 0.8]], "calculated": [[1, 0], [0.3, 0.7]]}
        ],
        **fields,
    )


def sheet(fit, delimiter=","):
    text = export(fit, "csv").decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=delimiter))


def test_json_is_the_whole_result_and_a_parameter_file():
    content = export(result(), "json")
    assert FitResult.model_validate_json(content) == result()
    assert ParameterSet.model_validate_json(content).parameters == result().parameters


def test_csv_has_the_verdict_every_digit_of_the_parameters_and_the_tie_lines():
    rows = sheet(result())
    assert ["Verdict", "not sound"] in rows
    assert ["Fault", "Tie line 1 does not split."] in rows
    assert ["water", "1,2-dichloroethane", "0.5", repr(1000 / 3), "0.2"] in rows
    assert ["1,2-dichloroethane", "water", "-1.5", "-20.0", "0.2"] in rows
    line = dict(zip(rows[-2], map(float, rows[-1]), strict=True))
    assert (line["water (II) measured"], line["water (II) calculated"]) == (0.2, 0.3)


def test_csv_has_warnings_standard_errors_and_residuals():
    rows = sheet(assessed())
    assert ["Warning", "Mind water."] in rows
    assert ["b12", "101.5", "3.21", ""] in rows
    assert ["b21", "110.5", "", "at a bound, not determined"] in rows
    assert ["2", "0.009", "yes", "0.012"] in rows


def test_r_and_q_travel_with_uniquac_parameters():
    rows = sheet(result(model="uniquac", extra={"r": [0.92, 2.9], "q": [1.4, 2.5]}))
    assert ["water", "0.92", "1.4"] in rows


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("name", ["=1+1", "+1+1", "-1+1", "@SUM(1)", " =1+1", "a;=1+1", "a\t=1+1"])
def test_a_spreadsheet_takes_names_as_text(name, delimiter):
    cells = [cell for row in sheet(result(("water", name), source=name), delimiter) for cell in row]
    named = [cell for cell in cells if name[-3:] in cell]
    assert named
    assert not [cell for cell in named if cell.lstrip(' "').startswith(tuple("=+-@"))]


def test_an_unknown_format_lists_the_known_ones():
    with pytest.raises(InputError, match=r"'doc'.*json, csv"):
        export(result(), "doc")


@pytest.mark.parametrize("model", get_args(ModelName))
def test_every_model_states_its_temperature_dependence(model):
    parameter_set = TRUTHS[model]
    assert any("aᵢⱼ + bᵢⱼ / T" in equation for equation in equations_of(parameter_set))
