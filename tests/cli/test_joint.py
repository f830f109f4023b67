"""`tieline joint`, and the commands that take its result."""

import json
import re
from pathlib import Path

import pytest

from tests.report.joint_results import (
    MISSING,
    NAMES,
    PRESSURES,
    assembled,
    data_sets,
    joint,
    with_an_estimate,
)
from tieline import ExtractionTask, ExtrapolationWarning, JointResult, extract, flash

ALL = "joint lines.csv more/vle.csv heat.csv --vapour-pressures pressures.json"


def write(path, header, rows):
    Path(path).write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))


@pytest.fixture(autouse=True)
def files(tieline):
    lines, vapour, heat, _ = data_sets()
    columns = ",".join(f"{name} ({phase})" for phase in ("I", "II") for name in lines.names)
    write("lines.csv", f"T/K,{columns}", ([298.15, *x.ravel()] for x in lines.compositions))
    Path("more").mkdir()
    write(
        "more/vle.csv",
        "T/K,P/kPa,methanol (liquid),water (liquid)",
        ([t, p, x, 1 - x] for t, p, x in zip(vapour.T, vapour.values, vapour.x, strict=True)),
    )
    write(
        "heat.csv",
        "T/K,methanol,water,hE/(J/mol)",
        ([t, x, 1 - x, h] for t, x, h in zip(heat.T, heat.x, heat.values, strict=True)),
    )
    Path("pressures.json").write_text(json.dumps({n: e.model_dump() for n, e in PRESSURES.items()}))
    Path("joint.json").write_text(with_an_estimate().model_dump_json())


def test_the_files_give_one_result_under_their_own_names(tieline):
    [printed] = tieline(f"{ALL} --json --seed 3 --weights 1,2,1").json_lines()
    assert (printed["components"], printed["sound"], printed["faults"]) == (NAMES, True, [])
    assert printed["missing_pairs"] == [list(pair) for pair in MISSING]
    result = JointResult.model_validate(printed)
    named = [(fit.name, fit.weight) for fit in result.data_sets]
    assert named == [("lines.csv", 1), ("vle.csv", 2), ("heat.csv", 1)]
    assert {each.component: each.equation for each in result.vapour_pressures} == PRESSURES
    # The data were simulated with these.
    assert result.parameters.b[0][2] == pytest.approx(1900, rel=0.01)
    assert result.parameters.a[0][3] == pytest.approx(0.6, rel=0.01)


def test_the_text_is_short_and_starts_with_the_verdict(tieline):
    lines = tieline(ALL).out.splitlines()
    assert lines[0].startswith("Sound fit")
    assert len(lines) < 35
    assert sum(line.endswith("no data") for line in lines) == 2
    assert any(line.split()[:3] == ["2", "vle.csv", "11"] for line in lines)


def test_every_bad_file_is_named_at_once(tieline):
    write("bad.csv", "T/K,methanol,water,hE/(J/mol)", [[300, 0.5, 0.5, 9], [300, 0.2, 0.8, "x"]])
    refusal = tieline("joint absent.csv lines.csv bad.csv ./lines.csv").refusal()
    assert "absent.csv" in refusal
    assert re.search(r"bad.csv: .*3, column 4 .*“x” is not a number", refusal)
    assert "./lines.csv: it is given twice" in refusal


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("apart.csv", "apart.csv: no substance in common with lines.csv"),
        ("heat.csv --weights 1", "weights: 1 given for 2 data sets"),
        ("--model margules2", "a joint fit is for"),
        ("unknown.csv", "unknown.csv: its vapour-liquid data need the vapour pressure of “Zq”"),
        ("high.csv", "high.csv: its pressures, up to 3000 kPa"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_the_cause(tieline, flags, cause):
    write("apart.csv", "T/K,hexane,benzene,hE/(J/mol)", [[300, 0.5, 0.5, 900]])
    for name, other, pressure in (("unknown", "Zq", 30), ("high", "methanol", 3000)):
        header = f"T/K,P/kPa,{other} (liquid),water (liquid)"
        write(f"{name}.csv", header, [[350, pressure, 0.5, 0.5]])
    assert cause in tieline(f"joint lines.csv {flags}").refusal()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[1]", "give an equation for each name"),
        ("{", "line 1, column 2"),
        ('{"water": {"form": "ln_Pa_K", "A": 1, "B": 2}}', "missing: water.ln_Pa_K.C"),
        ('{"water": {"form": "wagner"}}', "water: give one of "),
    ],
)
def test_bad_vapour_pressures_are_refused_with_the_place(tieline, text, cause):
    Path("pressures.json").write_text(text)
    assert f"pressures.json: {cause}" in tieline(ALL).refusal()


@pytest.mark.parametrize(
    ("feed", "temperature", "expected"),
    [
        ("0.5,0.1,0.4,0", 298.15, []),
        ("0.5,0,0,0.5", 320, []),
        ("0.5,0,0.5,0", 320, ["320 K is beyond the data on water + toluene."]),
        ("0,0,0.5,0.5", 320, ["No data inform toluene + methanol: its parameters are zeros"]),
        ("0,0.5,0,0.5", 320, ["No data inform acetone + methanol: its parameters are an estimate"]),
    ],
)
def test_a_flash_warns_of_the_pairs_in_its_feed(tieline, feed, temperature, expected):
    outcome = tieline(f"flash joint.json --feed {feed} --temperature {temperature} --json")
    [printed] = outcome.json_lines()
    assert outcome.err.splitlines() == printed["notes"]
    assert all(note.startswith(e) for note, e in zip(printed["notes"], expected, strict=True))


def test_the_library_warns_of_a_missing_pair_too():
    with pytest.warns(ExtrapolationWarning, match=r"No data inform toluene \+ methanol"):
        flash(assembled(), [0, 0, 0.5, 0.5], 300)
    streams = {"feed": [0.9, 0, 0, 0.1], "solvent": [0, 0, 1, 0], "solvent_ratio": 1}
    task = ExtractionTask(temperature=298.15, solute="methanol", **streams)
    assert "No data inform toluene + methanol" in extract(joint(), task).notes[0]


def test_a_file_with_some_of_the_components_is_checked(tieline):
    document = joint().model_dump(mode="json") | {"synonyms": {"propanone": "acetone"}}
    Path("joint.json").write_text(json.dumps(document))
    text = Path("lines.csv").read_text()
    Path("other.csv").write_text(text.replace("acetone", "Propanone"))
    [printed] = tieline("check other.csv joint.json --json").json_lines()
    assert printed["components"] == ["water", "Propanone", "toluene"]
    assert printed["rmsd"] == pytest.approx(joint().data_sets[0].deviation, rel=1e-3)

    Path("other.csv").write_text(text.replace("acetone", "methanol"))
    [printed] = tieline("check other.csv joint.json --json").json_lines()
    assert printed["warnings"][0].startswith("No data inform toluene + methanol")

    Path("other.csv").write_text(text.replace("acetone", "ethanol"))
    assert "names must match" in tieline("check other.csv joint.json").refusal()
