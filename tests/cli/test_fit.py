import json
from pathlib import Path

import pytest


def test_each_file_gives_one_line_in_order(tieline):
    results = tieline("fit acid.csv acetone.csv --json").json_lines()
    assert [result["components"][1] for result in results] == ["acetic acid", "acetone"]
    assert all(result["sound"] and result["rmsd"] < 0.002 for result in results)

    Path("result.json").write_text(json.dumps(results[0]))
    (judged,) = tieline("check acid.csv result.json --json").json_lines()
    assert judged["rmsd"] == pytest.approx(results[0]["rmsd"])


def test_every_flag_reaches_the_fit(tieline):
    (result,) = tieline(
        "fit acetone.csv --json --model nrtl --alpha 0.3 --objective activity --optimizer de-rand1 "
        "--population 12 --iterations 5 --bounds=-2,9 --seed 7 --allow-unsound"
    ).json_lines()
    expected = {
        "model": "nrtl",
        "alpha": 0.3,
        "objective": "activity",
        "optimizer": "de-rand1",
        "population": 12,
        "iterations": 5,
        "bounds": [-2, 9],
        "seed": 7,
        "allow_unsound": True,
    }
    assert {name: result["options"][name] for name in expected} == expected


def test_fit_for_a_person(tieline):
    out = tieline("fit acetone.csv").out
    assert out.startswith("acetone.csv: sound, RMSD 0.00")
    assert "τᵢⱼ = aᵢⱼ + bᵢⱼ / T" in out
    assert out.count("calculated") == 6


def test_every_bad_file_is_reported_and_none_is_fitted(tieline):
    lines = Path("acid.csv").read_text().splitlines(keepends=True)
    Path("short.csv").write_text("".join(lines[:5]))
    Path("typo.csv").write_text("".join(lines).replace("0.8916", "O.8916"))
    short, typo = tieline("fit acetone.csv short.csv typo.csv").refusal().splitlines()
    assert short.startswith("tieline: short.csv: ")
    assert "tie line" in short
    assert typo.startswith("tieline: typo.csv: row 6, column 2")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--optimizer newton", "--optimizer newton: Input should be 'auto'"),
        ("--alpha 0,2", "--alpha 0,2: "),
        ("--population 2", "--population 2: "),
        ("--bounds=5", "--bounds 5: give two numbers"),
        ("--bounds=a,5", "--bounds a,5: "),
        ("--bounds=9,-2", "bounds"),
    ],
)
def test_a_bad_flag_is_named(tieline, flags, message):
    assert message in tieline(f"fit acetone.csv {flags}").refusal()


def test_uniquac_shows_the_sizes_it_looked_up_and_asks_for_the_rest(tieline):
    outcome = tieline("fit acetone.csv --model uniquac --json")
    (result,) = outcome.json_lines()
    assert result["parameters"]["r"] == [0.92, 2.5735, 3.9228]
    assert "acetone.csv: water → " in outcome.err

    Path("des.csv").write_text(Path("acetone.csv").read_text().replace("toluene", "DES"))
    assert "des.csv: UNIQUAC needs r and q of “DES”" in tieline("fit des.csv --model uniquac").err
