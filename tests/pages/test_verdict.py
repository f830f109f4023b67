"""The verdict, and what steered a fit, wherever a result appears."""

import html
import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from fastapi.testclient import TestClient

import tieline
from tests.pages import samples
from tests.pages.stage import Stage
from tests.release.surface import RELEASES
from tests.report import results
from tests.report.test_simulator_exports import result_of
from tieline import FitOptions, FitResult
from tieline.cli.common.results import print_result
from tieline.regression import ranking
from tieline.regression.result_building import NO_FREEDOM, NOT_LEAST_SQUARES
from tieline.regression.trust.estimates import estimate_warnings
from tieline.regression.trust.pairs import pair_warnings
from tieline.regression.trust.residuals import outlier_warnings
from tieline.report.exports import formats_of
from tieline.report.figures.gallery import draw
from tieline.web.equilibrium.filling import sheet_of_fit
from tieline.web.equilibrium.reading import read_request
from tieline.web.pages.aims import with_aim
from tieline.web.pages.formats import percent

FIGURES = {"gamma_infinity": (2, 3), "azeotropes": []}
PLAUSIBLE = FIGURES | {"components": ("water", "acid"), "T": 298.15, "estimate": FIGURES}
DOUBTED = PLAUSIBLE | {"doubts": ["It boils oddly."]}
TRACE = {"component": "ketone", "phase": "I", "count": 3, "median_factor": 5, "worst_factor": 9}
CHANGING = {"examined": (273, 323), "steady": (283, 323), "changes": ["A gap closes."]}
STEERED = FitOptions(tie_line_weights=[1, 0, 2.5], fixed={"b13": 102.5})


def changed(base=None, **fields):
    return FitResult(**dict(base or samples.result()) | {"binaries": [PLAUSIBLE]} | fields)


def text_of(result, name):
    content = tieline.export(result, name)
    if name == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(content))
        return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    if content.startswith(b"PK"):
        content = zipfile.ZipFile(io.BytesIO(content)).read("UNIQUAC_unlike.csv")
    text = re.sub(r"(?s)<script>.*?</script>", "", content.decode())
    return " ".join(re.sub(r"(?m)^[#;%]", "", text).split())


@pytest.fixture
def stage(tmp_path):
    stage = Stage(tmp_path)
    client = TestClient(stage.app, base_url="http://127.0.0.1")
    stage.client, stage.system = client, stage.add_system(samples.measurements())
    stage.text = lambda path: " ".join(html.unescape(client.get(path).text).split())
    return stage


@pytest.mark.parametrize(
    ("fields", "match", "tone", "words"),
    [
        ({}, "good", "good", "first estimate of distillation"),
        ({"rmsd": 0.01}, "fair", "warning", "RMSD 0.0100"),
        ({"rmsd": 0.125}, "poor", "danger", "Do not use"),
        ({"sound": False, "faults": ["A third liquid."]}, "good", "danger", "A third liquid."),
        ({"trace_errors": [TRACE]}, "fair", "warning", "ketone in phase I 5-fold"),
        ({"binaries": [DOUBTED]}, "good", "warning", "because water + acid is doubted"),
        ({"binaries": [PLAUSIBLE | {"estimate": None}]}, "good", "neutral", "could not be checked"),
        ({"binaries": [PLAUSIBLE | {"is_vapour_ideal": False}]}, "good", "neutral", "could not be"),
        ({"binaries": []}, "good", "neutral", "binaries were not examined"),
        ({"outlook": CHANGING}, "good", "warning", "only at 283 to 323 K"),
    ],
)
def test_only_a_fit_that_passed_every_check_is_green(stage, fields, match, tone, words):
    result = changed(**fields)
    fit = stage.add_result(stage.system, result)
    answer = stage.client.get(f"/api/v1/fits/{fit}").json()
    assert (answer["match"], answer["result"]["match"]) == (match, match)
    page = stage.text(f"/fits/{fit}")
    assert words in page
    assert tone != "danger" or "tone-good" not in page
    assert f"verdict tone-{tone}" in page
    for path in ("/", f"/systems/{stage.system}", f"/fits/{fit}/workbench"):
        assert set(re.findall(r"standing tone-(\w+)", stage.text(path))) == {tone}


def test_a_result_of_the_first_version_says_what_was_not_examined(stage):
    stored = json.loads((RELEASES / "0.1.0" / "fit-nrtl.json").read_bytes())
    fit = stage.queue_fit(stage.system)
    stage.claim(fit).finish(stored, [])
    assert "binaries were not examined" in stage.text(f"/fits/{fit}")
    assert "Good match, binaries not checked" in stage.text("/")
    assert stage.client.get(f"/api/v1/fits/{fit}").json()["match"] == "good"


def test_a_verdict_in_a_file_is_not_believed():
    forged = changed().model_dump() | {"rmsd": 0.125}
    assert FitResult(**forged).verdict.headline == "Poor match"


@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
@pytest.mark.parametrize("name", formats_of(FitResult))
def test_every_export_has_the_verdict_and_what_steered_the_fit(model, name):
    options = FitOptions(model=model, tie_line_weights=[1, 0], fixed={"b13": 102.5})
    prior = {"statements": ["Pulled to UNIFAC."], "rmsd": 0.1, "gamma_shifts": [1, 4, 2]}
    base = result_of(model, rmsd=0.125, options=options, prior=prior)
    text = text_of(base, name)
    assert "poor match" in text.lower()
    assert "verdict: sound" not in text.lower()
    assert "prior" in text
    if name != "json":
        assert "tie line 2 left out; b13 fixed at 102.5" in text


def test_pages_and_text_mark_tie_lines_and_fixed_parameters(stage, capsys):
    result = changed(samples.assessed(), options=STEERED)
    fit = stage.queue_fit(stage.system, **STEERED.model_dump())
    stage.claim(fit).finish(result.model_dump(mode="json"), [])
    shared = stage.client.post(f"/api/v1/fits/{fit}/share").json()["url"]
    for path in (f"/fits/{fit}", shared):
        for words in ("fit to 2 of 3 tie lines", ">left out<", ">weight 2.5<", "<td>b13</td>"):
            assert words in stage.text(path)
    kept = np.array([(line.measured, line.calculated) for line in result.tie_lines[::2]])
    rmsd = np.sqrt(np.mean(np.diff(kept, axis=1) ** 2))
    assert f"Over the 2 tie lines in the fit it is {rmsd:#.3g}." in result.verdict.match.detail
    print_result(result, "data.csv", as_json=False)
    texts = map(stage.text, ("/", f"/systems/{stage.system}", f"/fits/{fit}/workbench"))
    for text in (*texts, capsys.readouterr().out):
        assert "tie line 2 left out" in text
        assert "tie line 3 (×2.5) reweighted" in text
        assert "b13" in text


@pytest.mark.parametrize("sample", [results.binary, results.ternary, results.quaternary])
def test_every_figure_of_tie_lines_marks_those_that_did_not_count_as_usual(sample):
    weights = [0, 2] + [1] * (len(sample().tie_lines) - 2)
    result = sample().model_copy(update={"options": FitOptions(tie_line_weights=weights)})
    panels = [p for name in ("diagram", "deviations", "distribution") for p in draw(result, name)]
    for panel in panels:
        names = " ".join(str(trace.name) for trace in panel.figure.data).lower()
        assert "not in the fit" in names, panel.label
        assert "reweighted" in names, panel.label
    (bars,) = (panel.figure.data for panel in panels if panel.label == "Residuals")
    assert [trace.name for trace in bars if 1 in trace.x] == ["Not in the fit"]


def test_a_small_fraction_is_never_printed_as_zero(stage, capsys):
    base = samples.assessed()
    phases = [[0.9, 0.099986, 1.4e-5], [0.1, 0.1, 0.8]]
    result = changed(base, tie_lines=[{"T": 298.15, "measured": phases, "calculated": phases}] * 3)
    print_result(result, "data.csv", as_json=False)
    assert "1.4e-05" in capsys.readouterr().out
    assert "<td>1.4e-05</td>" in text_of(result, "html")
    assert r"1.4 \times 10^{-5}" in text_of(result, "latex")
    assert "1.4e−5" in stage.text(f"/fits/{stage.add_result(stage.system, result)}")
    assert [percent(share) for share in (0.5, 0.99998, 1.4e-7)] == ["50.00", "99.998", "0.00001"]


def test_the_warning_that_matters_comes_first_and_minor_ones_never_do():
    result = samples.assessed()
    grave = [NO_FREEDOM, *pair_warnings(result.pairs), *outlier_warnings(result.residuals)]
    minor = [NOT_LEAST_SQUARES, *estimate_warnings(result.uncertainty.estimates)]
    order = [*grave, "Something new.", *minor]
    assert len(order) == 7
    assert ranking.foremost(reversed(order)) == (order[0], order[1:])
    assert ranking.foremost(minor) == (None, minor)


def test_a_fit_takes_its_verdict_to_the_calculator():
    problem = read_request(sheet_of_fit(changed(binaries=[DOUBTED]))).problem
    assert "because water + acid is doubted" in tieline.equilibrate(problem).notes[0]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, {"alpha": "fit", "model": "nrtl"}),
        ({"alpha": 0.3, "miscible": [(1, 2)]}, {"alpha": 0.3, "miscible": [(1, 2)]}),
        ({"model": "uniquac"}, {"alpha": 0.2, "model": "uniquac"}),
        ({"model": "margules3", "fixed": {"Q": 1}}, {"model": "nrtl", "fixed": {}}),
        ({"optimizer": "jade", "objective": "activity"}, {"objective": "composition"}),
    ],
)
def test_the_other_aim_keeps_what_was_asked(given, expected):
    assert expected.items() <= dict(with_aim(FitOptions(**given), "simulation")).items()


def test_only_finished_fits_of_one_system_are_compared(stage):
    fit = stage.add_result(stage.system, changed())
    elsewhere = stage.add_result(stage.add_system(samples.measurements()), changed())
    for other in (elsewhere, stage.queue_fit(stage.system), "none"):
        assert stage.client.get(f"/fits/{fit}/compare?other={other}").status_code == 404
    old = stage.add_result(stage.system, samples.result())
    assert "Not examined" in stage.text(f"/fits/{fit}/compare?other={old}")
