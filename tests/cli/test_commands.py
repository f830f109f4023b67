"""read, check, flash and export, and the dispatcher."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

FLASH = "flash acetone.json --temperature 298.15 --feed"


def output_and_imports(words):
    command = [sys.executable, "-X", "importtime", "-m", "tieline", *words.split()]
    process = subprocess.run(command, capture_output=True, text=True, check=True)
    return process.stdout, {line.split("|")[-1].strip() for line in process.stderr.splitlines()}


def test_help_lists_the_commands_without_loading_the_numerics():
    output, imported = output_and_imports("--help")
    first_words = {line.split()[0] for line in output.splitlines() if line.strip()}
    assert first_words >= {"serve", "worker", "fit", "read", "check", "flash", "export"}
    assert "argparse" in imported
    assert not imported & {"numpy", "numba", "fastapi", "sqlalchemy", "celery"}


def test_reading_loads_no_compiler_and_a_default_fit_no_slow_library(tieline):
    slow = {"scipy.optimize", "scipy.special", "scipy.linalg", "thermo", "chemicals", "pandas"}
    slow |= {"plotly", "matplotlib", "sqlalchemy", "numba.np.arraymath"}
    output, imported = output_and_imports("read acid.csv")
    assert "acetic acid" in output
    assert not imported & (slow | {"numba", "llvmlite"})
    output, imported = output_and_imports("fit acid.csv")
    assert "sound" in output
    assert "numba" in imported
    assert not imported & slow


def test_no_command_is_a_usage_error(tieline):
    assert "COMMAND" in tieline("").refusal()


def test_read_prints_mole_fractions_and_shows_what_it_looked_up(tieline):
    Path("bare.csv").write_text("water (I),MIBK (I),water (II),MIBK (II)\n0.5,0.5,0.02,0.98\n")
    outcome = tieline("read bare.csv --json --basis mass --temperature 300")
    (printed,) = outcome.json_lines()
    (line,) = printed["tie_lines"]
    assert printed["components"] == ["water", "MIBK"]
    assert line["T"] == 300
    assert line["measured"][0][0] == pytest.approx(100.16 / (100.16 + 18.015), abs=1e-5)
    assert "bare.csv: MIBK → " in outcome.err


def test_read_reports_the_data_checks_beside_its_output(tieline):
    rows = Path("acetone.csv").read_text().splitlines()
    Path("twice.csv").write_text("\n".join([*rows, rows[-1]]))
    outcome = tieline("read twice.csv --json")
    assert len(outcome.json_lines()[0]["tie_lines"]) == 7
    assert "twice.csv: The same numbers are repeated in tie line 7 (as 6)" in outcome.err


def test_read_for_a_person(tieline):
    out = tieline("read acid.csv").out
    assert "2  acetic acid" in out
    assert "converted from mass fractions" in out
    assert out.count("298.15") == 8


def test_output_survives_a_code_page_without_greek(tieline):
    Path("γ.csv").write_text(Path("acetone.csv").read_text().replace("acetone", "γ"), "utf-8")
    command = [sys.executable, "-m", "tieline", "read", "γ.csv"]
    out = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "2  γ" in out.decode()


def test_check_finds_the_true_parameters_sound_and_within_the_noise(tieline):
    (result,) = tieline("check acetone.csv acetone.json --json").json_lines()
    assert result["sound"]
    assert 0 < result["rmsd"] < 0.002
    assert (
        result["parameters"]["b"] == json.loads(Path("acetone.json").read_text())["parameters"]["b"]
    )


def test_an_unsound_verdict_is_a_result_not_an_error(tieline):
    ideal = json.loads(Path("acetone.json").read_text())
    ideal["parameters"]["b"] = ideal["parameters"]["a"]
    Path("ideal.json").write_text(json.dumps(ideal))
    outcome = tieline("check acetone.csv ideal.json")
    assert outcome.status == 0
    assert outcome.out.startswith("acetone.csv: NOT SOUND")
    assert outcome.out.splitlines()[1].startswith("  Phases: Wrong. The model predicts a single")


def test_check_refuses_parameters_of_another_size(tieline):
    Path("two.csv").write_text("T/K,a (I),b (I),a (II),b (II)\n300,0.9,0.1,0.1,0.9\n")
    assert "acetone.json against two.csv: " in tieline("check two.csv acetone.json").refusal()


def test_flash_recovers_a_simulated_tie_line(tieline):
    (printed,) = tieline(f"{FLASH} 0.559,0.14,0.301 --json").json_lines()
    aqueous, organic = printed["phases"]
    assert aqueous["amount"] + organic["amount"] == pytest.approx(1)
    assert aqueous["x"] == pytest.approx([0.9462, 0.0525, 0.0013], abs=0.003)
    assert organic["x"] == pytest.approx([0.0357, 0.2584, 0.7060], abs=0.003)


@pytest.mark.parametrize(("feed", "count"), [("0.5,0.1,0.4", "2 liquids"), ("0,1,0", "One liquid")])
def test_flash_for_a_person(tieline, feed, count):
    assert f"{count} at 298.15 K" in tieline(f"{FLASH} {feed}").out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (f"{FLASH} 0.4,x,0.4", "entry 2, “x”, is not a number"),
        (f"{FLASH} 0.5,0.5", "acetone.json: feed: 2 fractions for the 3 components"),
        ("read absent.csv", "absent.csv: cannot be opened"),
        ("check acetone.csv acid.csv", "acid.csv: line 1, column 1: this is not valid JSON"),
        ("export acetone.json --format csv", "acetone.json: missing: rmsd"),
        ("export acetone.json --format doc", "invalid choice"),
    ],
)
def test_bad_input_exits_with_2(tieline, command, message):
    assert message in tieline(command).refusal()


def test_export_writes_a_printed_result_again(tieline):
    printed = tieline("check acetone.csv acetone.json --json").out
    Path("result.json").write_text(printed)
    assert json.loads(tieline("export result.json --format json").out) == json.loads(printed)
    assert "water,toluene,0.0,1750.0,0.2" in tieline("export result.json --format csv").out
