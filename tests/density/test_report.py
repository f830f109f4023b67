import csv
import io
import json

import pytest

from tieline import DensityOptions, export_density, fit_density
from tieline.intake.densities.data import DensityData
from tieline.report.density import figures, tables

HOSTILE = '=1+1 """\nraise SystemExit # <b>ρ</b>'


def run(script):
    names = {"__name__": "exported"}
    exec(script, names)
    return names


def test_exported_python_reproduces_every_model(comparison, alcohols):
    mixed = fit_density(alcohols, DensityOptions(model="rackett", mixing="spencer-danner"))
    for result in [*comparison.results, mixed]:
        script = run(export_density(result, "python"))
        for k, (data, fit) in enumerate(zip(alcohols.mixtures, result.mixtures, strict=True)):
            densities = [script["density"](point.x, point.T, k) for point in data.points]
            assert densities == pytest.approx(fit.calculated, rel=1e-10)
        assert script["aad_percent"]() == pytest.approx(result.aad_percent)


def test_names_stay_text(alcohols):
    mixture = alcohols.mixtures[0].model_copy(update={"components": [HOSTILE, "water"]})
    result = fit_density(DensityData(mixtures=[mixture]))
    assert run(export_density(result, "python"))["MIXTURES"][0]["names"][0] == HOSTILE
    sheet = csv.reader(io.StringIO(export_density(result, "csv").decode("utf-8-sig")))
    cells = [cell for row in sheet for cell in row]
    assert f"'{HOSTILE} + water" in cells
    assert not any(cell.startswith("=") for cell in cells)
    assert "<b>" not in figures.density_figure(result).layout.xaxis.title.text
    assert "<b>" not in figures.parity_figure(result).data[0].name


def test_figures_show_the_data_and_the_model(comparison):
    result = comparison.results[0]
    points = result.data.mixtures[1].points[:11]
    measured, curve, *others = figures.density_figure(result, 1).data
    assert (measured.name, len(others)) == ("288.15 K", 6)
    assert list(measured.y) == [point.density for point in points]
    assert curve.y[40] == pytest.approx(points[5].density, abs=0.1)
    measured, curve, *_ = figures.excess_figure(result, 1).data
    assert (measured.y[5], curve.y[40]) == pytest.approx((-4.25 / 4, -4.25 / 4), abs=0.005)
    parity = figures.parity_figure(comparison.results[-1]).data
    assert [(trace.name, len(trace.x)) for trace in parity] == [("Training", 99), ("Test", 33)]


def test_tables_and_downloads_of_every_model(comparison):
    rows = tables.comparison_table(comparison).rows
    for row, result in zip(rows, comparison.results, strict=True):
        assert row[2] == pytest.approx(result.aad_percent, rel=0.005)
        assert json.loads(export_density(result, "json"))["aad_percent"] == result.aad_percent
        assert str(result.mixtures[2].calculated[7]) in export_density(result, "csv").decode()
