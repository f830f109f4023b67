"""Statistics, profiles and tables against figures worked out by hand."""

import csv
import io
import math

import pytest

from tests.studies.samples import outcome, summarised
from tieline.regression.studies.statistics import median_curve, performance_profiles
from tieline.report.exports import export
from tieline.report.figures.studies import runs_figure, systems_figure
from tieline.report.study_tables import pooled_table, system_tables

TWO = {"optimizer": ["jde", "jade"]}


def test_profiles_count_problems_within_each_ratio():
    costs = [[10, 20], [40, 10], [5, math.inf], [math.inf, math.inf]]
    assert performance_profiles(costs) == [[(1, 0.5), (4, 0.75)], [(1, 0.25), (2, 0.5)]]


def test_the_median_curve_holds_runs_that_have_ended():
    curve = median_curve([[(1, 9), (10, 1)], [(2, 8), (100, 2)], [(1, 7)]])
    assert (curve[0], curve[-1]) == ((2, 8), (100, 2))
    assert {value for evaluations, value in curve if 10 <= evaluations < 100} == {7}


def test_an_unsound_run_neither_wins_nor_sets_the_target():
    runs = [outcome(0.01, sound=False), outcome(0.02), outcome(0.0201), outcome(0.0299), "no"]
    result = summarised(runs, repeats=5)
    (summary,) = result.summaries
    assert [run.success for run in result.runs] == [False, True, True, False, False]
    assert (summary.done, summary.failed, summary.sound, summary.successes) == (4, 1, 3, 2)
    found = summary.statistics
    assert (found.best.repeat, found.best.rmsd, found.best.sound) == (1, 0.02, True)
    assert found.rmsd.mean == pytest.approx(0.02)
    assert found.rmsd.std == pytest.approx(math.sqrt((0.01**2 + 0.0001**2 + 0.0099**2) / 3))
    assert found.best.bic == pytest.approx(24 * math.log(0.02**2) + 6 * math.log(24))
    assert "1 of 5 failed: no" in system_tables(result)[0].rows[0].note


def test_a_search_on_the_objective_alone_is_judged_on_it_and_marked():
    runs = [outcome(0.3, sound=False, objective_rmsd=0.001), outcome(0.02)]
    result = summarised(runs, compare=TWO, fit={"allow_unsound": True})
    assert [run.success for run in result.runs] == [True, False]
    first, second = system_tables(result)[0].rows
    assert (first.mark, first.cells[:2], second.mark) == (
        "Not sound",
        ["0.300", "0.00100"],
        "Poor match",
    )
    assert {trace.name: trace.x for trace in runs_figure(result, 0).data} == {
        "Sound": (0.02,),
        "Not sound": (0.3,),
    }


def test_objectives_are_not_rivals():
    runs = [outcome(0.01), outcome(0.05, objective_rmsd=0.0001)]
    result = summarised(runs, compare={"objective": ["composition", "activity"]})
    assert [run.success for run in result.runs] == [True, True]
    assert result.profiles == []


def test_a_profile_charges_for_the_runs_that_missed():
    result = summarised([outcome(), outcome(), outcome(), outcome(0.5)], compare=TWO, repeats=2)
    # jde: (100 + 100) / 2 evaluations for a success; jade: (100 + 1000) / 1.
    assert [profile.steps for profile in result.profiles] == [[(1, 1)], [(1, 0), (11, 1)]]


def test_pooled_figures_weigh_systems_by_their_tie_lines():
    result = summarised([outcome(0.01), outcome(0.03, sound=False)], (4, 12))
    assert result.pooled[0].rmsd == pytest.approx(math.sqrt((4 * 0.01**2 + 12 * 0.03**2) / 16))
    (row,) = pooled_table(result).rows
    assert (row.mark, row.cells[2:], pooled_table(result).note) == (
        "1 not sound",
        ["2 of 2", "16"],
        "",
    )
    assert systems_figure(result).data[0].marker.symbol == ("circle", "circle-open")


def test_variants_are_pooled_over_the_same_systems():
    """UNIQUAC is best wherever it runs, but cannot run on the easy system."""
    runs = [outcome(0.02), outcome(0.015), "no", outcome(0.001), "no r and q", "no"]
    result = summarised(runs, (4, 12), compare={"model": ["nrtl", "uniquac", "margules3"]})
    assert [each.systems for each in result.pooled] == [[0], [0]]
    assert [each.rmsd for each in result.pooled] == pytest.approx([0.02, 0.015])
    table = pooled_table(result)
    assert [row.cells[2:] for row in table.rows] == [["1 of 2", "4"], ["1 of 2", "4"], []]
    assert table.note.endswith("system 2.")


def test_without_a_common_system_nothing_is_pooled():
    result = summarised([outcome(), "no", "no", outcome()], (4, 12), compare=TWO)
    assert result.pooled == []
    assert pooled_table(result).note.endswith("systems 1 and 2.")


def test_the_csv_has_every_run_and_no_formula():
    result = summarised([outcome(1 / 3, sound=False), "=2+2"], name="=1+1", compare=TWO)
    lines = list(csv.reader(io.StringIO(export(result, "csv").decode("utf-8-sig"))))
    assert ["1", "'=1+1", "8"] in lines
    done, failed = (dict(zip(lines[-3], line, strict=False)) for line in lines[-2:])
    assert (float(done["rmsd"]), done["verdict"]) == (1 / 3, "not sound")
    assert (failed["variant"], failed["status"], failed["error"]) == ("jade", "failed", "'=2+2")
