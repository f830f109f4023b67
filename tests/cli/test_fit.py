import json
from pathlib import Path

import pytest

from tests.pages.samples import assessed
from tieline.cli.common.results import print_result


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


def test_a_preset_supplies_only_what_no_flag_gives(tieline):
    (result,) = tieline(
        "fit acetone.csv --json --preset hebboul-pso --population 12 --stagnation 2 "
        "--controls w=0.5,c2=1 --controls velocity_limit=0.2 --start two-step "
        "--finish least-squares"
    ).json_lines()
    assert {
        "optimizer": "pso-i",
        "controls": {"w": 0.5, "c1": 1.494, "c2": 1, "neighbourhood": 1, "velocity_limit": 0.2},
        "population": 12,
        "iterations": 1000,
        "stagnation": 2,
        "start": "two-step",
        "finish": "least-squares",
        "allow_unsound": True,
    }.items() <= result["options"].items()


def test_constraints_weights_and_checks_reach_the_fit(tieline):
    Path("comma.csv").write_text(
        Path("acetone.csv")
        .read_text()
        .replace("acetone (I)", '"1,4-dioxane (I)"')
        .replace("acetone (II)", '"1,4-dioxane (II)"')
    )
    (result,) = tieline(
        "fit comma.csv --json --fixed b12=480 --fixed alpha13=0.25 --ranges tau21=0,5 "
        "--miscible water;1,4-dioxane --miscible 2,3 --partly-miscible 1,3 --phase-weights 1,2 "
        "--component-weights 1,3,1 --tie-line-weights 1,1,1,1,1,0 --solute 1,4-dioxane "
        "--solute-phase I --leave-one-out"
    ).json_lines()
    parameters, options = result["parameters"], result["options"]
    assert (parameters["b"][0][1], parameters["alpha"][2][0]) == (480, 0.25)
    assert options["ranges"] == {"tau21": [0, 5]}
    assert [pair["declared"] for pair in result["pairs"]] == [True] * 3
    assert (options["phase_weights"], options["component_weights"]) == ([1, 2], [1, 3, 1])
    assert options["tie_line_weights"] == [1, 1, 1, 1, 1, 0]
    assert result["fixed_solute"]["solutes"] == ["1,4-dioxane"]
    assert result["fixed_solute"]["phase"] == "I"
    assert len(result["leave_one_out"]["tie_lines"]) == 6


def test_the_text_has_warnings_and_standard_errors(capsys):
    print_result(assessed(), "data.csv", as_json=False)
    text = " ".join(capsys.readouterr().out.split())
    assert "Warning: Mind water." in text
    assert "b12 101.5 3.21 b21 110.5 - at a bound, not determined" in text
    assert "0.00900 outlier" in text
    assert "water + acid: splits at 298.15 K (extrapolated)" in text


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
        ("--optimizer newton", "--optimizer newton: give 'auto'"),
        ("--alpha 0,2,3", "--alpha 0,2,3: "),
        ("--population 2", "--population 2: "),
        ("--bounds=5", "--bounds 5: give two numbers"),
        ("--bounds=a,5", "--bounds a,5: "),
        ("--fixed b12", "--fixed b12: give names and values, as in --fixed b12=300"),
        ("--fixed b12=x", "--fixed b12=x: "),
        ("--fixed b12=1 --fixed b12=2", "b12 is given twice"),
        ("--fixed b14=1", "acetone.csv: fixed: b14"),
        ("--ranges tau21=5", "--ranges tau21=5: give two numbers"),
        ("--miscible 1,2-diol,water", "put ; between names"),
        ("--blend 1,benzene", "blend: there is no component 'benzene'"),
        ("--model uniquac --r 1,2 --q 1,2,3", "acetone.csv: r: "),
        ("--bounds=9,-2", "bounds"),
        ("--preset newton", "--preset newton: give 'hebboul-de'"),
        ("--optimizer jde --controls 0.5", "--controls 0.5: give names and values"),
        ("--optimizer jde --controls F=x", "--controls F=x: "),
        ("--optimizer jde --controls w=1", "controls: jde has no 'w'; it has F, CR"),
        ("--finish nelder-mead", "finish: is for the population optimizers"),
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
    refusal = tieline("fit acetone.csv des.csv --model uniquac").refusal()
    assert "des.csv: UNIQUAC needs r and q of “DES”" in refusal

    given = "--r 0.92,2.57,3.9 --q 1.4,2.34,3"
    (result,) = tieline(f"fit des.csv --model uniquac {given} --json").json_lines()
    assert result["parameters"]["q"] == [1.4, 2.34, 3]
