"""Fits of published tie lines, judged by a solver that shares no code with ours."""

import csv
from functools import cache

import pytest

import tieline
from tests.regression.systems import fit
from tests.support import referee, shared

ACID = "acids/water_formic-acid_ethyl-acetate_291.15k.csv"
IONIC = "ionic_liquids/08_benzene_dodecane_1-methyl-3-octylimidazolium-chloride_298.2k.csv"
BINARY = "binary/hexan-1-ol_water_283.38-353.15k.csv"
QUATERNARY = "quaternary/hexane_heptane_toluene_sulfolane_298.15k.csv"
SEVERAL_TEMPERATURES = "multi_t/methanol_methyl-cis-9-octadecenoate_water_298.2-318.2k.csv"


@cache
def fitted(name, model="nrtl", **options):
    return fit(tieline.read(shared(f"data/{name}")), model=model, **options)


def row_for(table, name):
    with shared(f"data/{table}").open(encoding="utf-8") as rows:
        return next(row for row in csv.DictReader(rows) if name.endswith(row["file"]))


@pytest.mark.parametrize(
    ("name", "model"),
    [
        (ACID, "nrtl"),
        (ACID, "uniquac"),
        (IONIC, "margules2"),
        (IONIC, "margules3"),
        (BINARY, "nrtl"),
        (QUATERNARY, "nrtl"),
        (SEVERAL_TEMPERATURES, "nrtl"),
    ],
)
def test_the_referee_agrees(name, model):
    result = fitted(name, model)
    data = referee().read_tie_lines(shared(f"data/{name}"))[1:]
    truth = referee().judge(*data, model, result.parameters.model_dump())
    assert (result.faults, truth["faults"]) == ([], [])
    assert result.rmsd == pytest.approx(truth["rmsd"], abs=2e-5)


def test_the_default_fit_reaches_the_best_known():
    assert fitted(ACID, "nrtl").rmsd <= 1.02 * float(row_for("best_known.csv", ACID)["rmsd"])


@pytest.mark.parametrize("model", ["margules2", "margules3"])
def test_one_step_reproduces_the_paper(model):
    result = fitted(IONIC, model, objective="one-step", allow_unsound=True)
    assert result.objective_rmsd <= float(row_for("ionic_liquid_paper.csv", IONIC)[model]) + 3e-4


def test_three_suffix_margules_is_no_worse_than_two_suffix():
    assert fitted(IONIC, "margules3").rmsd <= fitted(IONIC, "margules2").rmsd + 1e-12


def test_alkanes_that_part_from_sulfolane_are_no_extrapolation():
    pairs = {pair.components: pair for pair in fitted(QUATERNARY, "nrtl").pairs}
    for alkane in ("hexane", "heptane"):
        assert pairs[alkane, "sulfolane"].splits_at
        assert not pairs[alkane, "sulfolane"].extrapolated
