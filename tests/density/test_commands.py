import json

import pytest

from tests.density.test_layering import NEARLY_PURE, result_of
from tieline.cli import main
from tieline.intake.densities import examples


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "one.csv").write_bytes(examples.template())
    (tmp_path / "family.csv").write_bytes(examples.example())
    return lambda *words: (main(words), *capsys.readouterr())


def test_one_object_for_all_files(run):
    status, out, _ = run("density", "one.csv", "family.csv", "--model", "rackett", "--json")
    result = json.loads(out)
    assert (status, result["format"], result["points"]) == (0, 1, 12 + 132)
    assert 0 < result["aad_percent"] < result["textbook"]["aad_percent"]


def test_text_and_calculator(run):
    _, out, _ = run("density", "one.csv", "--model", "li", "--constants", "water: Tc=650, Pc=22")
    assert "With the textbook's constants" in out
    assert "Tc, Pc: given" in out
    _, out, _ = run("density", "one.csv", "--at", "330,0")
    assert out.startswith("ethanol + water: 987.")
    assert "Warning: 330 K is outside the data" in out


def test_bad_input_exits_with_2(run, tmp_path):
    (tmp_path / "hot.csv").write_bytes(examples.template().replace(b"T/K", "T/°C".encode()))
    status, out, err = run("density", "hot.csv")
    assert (status, out) == (2, "")
    assert "hot.csv: row 10: 571.3 K is above the critical temperature of ethanol" in err
    assert run("density", "one.csv", "--iterations", "5")[0] == 2


def test_floats_asks_and_answers(run, tmp_path):
    result = result_of(["water", "[bmim][PF6]"], NEARLY_PURE)
    (tmp_path / "fit.json").write_text(result.model_dump_json())
    (tmp_path / "density.json").write_text(run("density", "one.csv", "--json")[1])
    assert "--density '[bmim][PF6]=…'" in run("floats", "fit.json")[1]
    words = "floats", "fit.json", "--measured", "density.json", "--json", "--density"
    layering = json.loads(run(*words, "[bmim][PF6]=1367")[1])
    assert layering["tie_lines"][0]["top"] == "I"
    assert [p["source"] for p in layering["pure"]] == ["your densities of ethanol + water", "given"]
    assert run(*words, "[bmim][PF6]=1.367")[0] == 2
