"""Each export is run in its target, or parsed back and evaluated with the target's own equation."""

import ast
import csv
import io
import json
import re
import zipfile
from importlib.resources import files as package_files
from xml.etree import ElementTree

import numpy as np
import pytest
import thermo

from tests.models.samples import random_parameters
from tieline import FitResult, InputError, export
from tieline.cli import main
from tieline.models.mixture import ln_gamma_and_jacobian, mixture_at
from tieline.report.exports import FORMATS

R = 1.98721
X = np.array([0.5, 0.15, 0.35])
NAMES = ["water", "acetic acid", "toluene"]
HOSTILE = ["<img src=x onerror=alert(1)>", "=1+1 coding: x", 'a"b\nimport os\\\n50%_&\u2028']
SIMULATORS = ["aspen", "dwsim", "chemsep", "clapeyron", "thermo", "phasepy"]
each_model = pytest.mark.parametrize("model", ["nrtl", "uniquac"])


def with_terms(parameters, terms):
    """Large terms that nearly cancel at 310 K, as those of a real fit do."""
    random, a = np.random.default_rng(6), np.array(parameters.a)
    values = parameters.model_dump()
    for term in terms:
        slope, basis = {"e": (1 / 310, np.log(310)), "f": (1, 310)}[term]
        matrix = random.normal(size=(3, 3)) * (1 - np.eye(3)) * 0.2 / slope
        values[term], a = matrix.tolist(), a - matrix * (basis + 310 * slope)
        values["b"] = (values["b"] + matrix * slope * 310**2).tolist()
    return values | {"a": a.tolist()}


def result_of(model, names=NAMES, terms="", **fields):
    parameters = with_terms(random_parameters(model, 3, np.random.default_rng(5)).parameters, terms)
    phases = [[0.9, 0.05, 0.05], [0.1, 0.1, 0.8]]
    lines = [{"T": t, "measured": phases, "calculated": phases} for t in (290, 330)]
    settings = {"rmsd": 0.01, "objective_rmsd": 0.01, "seed": 1, "evaluations": 1, "seconds": 0}
    return FitResult(
        components=names,
        model=model,
        parameters=parameters,
        objective="composition",
        optimizer="auto",
        tie_lines=lines,
        cas_numbers=["7732-18-5", "64-19-7", "108-88-3"],
        **{"sound": True, "faults": [], **settings, **fields},
    )


def ours(result, temperature, x=X):
    return np.exp(ln_gamma_and_jacobian(mixture_at(result, temperature), x)[0])


def from_tau(model, tau, shape):
    """thermo's activity coefficients for a table of τ, and α or (r, q)."""
    if model == "nrtl":
        return thermo.NRTL(
            T=300, xs=X.tolist(), tau_as=tau.tolist(), alpha_cs=shape.tolist()
        ).gammas()
    r, q = shape
    return thermo.UNIQUAC(T=300, xs=X.tolist(), rs=r, qs=q, tau_as=np.log(tau).tolist()).gammas()


def blank(model):
    return (np.zeros((3, 3)) if model == "nrtl" else np.ones((3, 3))), np.zeros((3, 3))


def sizes(result):
    return result.parameters.r, result.parameters.q


@each_model
@pytest.mark.parametrize("library", ["thermo", "phasepy"])
@pytest.mark.parametrize("names", [NAMES, HOSTILE])
def test_a_script_gives_our_activity_coefficients(model, library, names, capsys):
    result, scope = result_of(model, names), {"__name__": "__main__"}
    exec(compile(export(result, library), "export", "exec"), scope)
    assert scope["names"] == names
    assert "os" not in scope
    for temperature in (290.0, 325.0):
        theirs = scope["gammas"](X, temperature)
        np.testing.assert_allclose(theirs, ours(result, temperature), rtol=1e-10)
    printed = [line.split(":")[1].strip() for line in capsys.readouterr().out.splitlines()]
    np.testing.assert_allclose(*map(ast.literal_eval, printed), rtol=1e-10)


@each_model
@pytest.mark.parametrize("terms", ["e", "f", "ef"])
def test_thermo_holds_every_term(model, terms):
    result, scope = result_of(model, terms=terms), {"__name__": "export"}
    exec(export(result, "thermo"), scope)
    for temperature in (290.0, 325.0):
        theirs = scope["gammas"](X, temperature)
        np.testing.assert_allclose(theirs, ours(result, temperature), rtol=1e-10)


@each_model
@pytest.mark.parametrize(
    ("format", "term", "words"),
    [("dwsim", "e", "e ln T")]
    + [
        (name, t, w)
        for name in ("clapeyron", "phasepy")
        for t, w in (("e", "e ln T"), ("f", "f T"))
    ],
)
def test_a_format_without_a_place_for_a_term_says_so(model, format, term, words):
    with pytest.raises(InputError, match=f"has no place for {words}"):
        export(result_of(model, terms=term), format)


@each_model
@pytest.mark.parametrize("terms", ["", "e", "f", "ef"])
def test_aspen(model, terms):
    result, (tau, alpha), t = result_of(model, HOSTILE, terms), blank(model), 325.0
    text = export(result, "aspen").decode("ascii")
    assert max(map(len, text.splitlines())) <= 80
    lines = text.replace(" &\n", " ").splitlines()
    sentences = [line.split() for line in lines if line and not line.startswith(";")]
    assert {words[0] for words in sentences} <= {
        "PROP-DATA",
        "IN-UNITS",
        "PROP-LIST",
        "BPVAL",
        "PVAL",
    }
    assert ["IN-UNITS", "SI"] in sentences
    directions = [words for words in sentences if words[0] == "BPVAL"]
    assert len(directions) == 6
    for _, first, second, *slots in directions:
        pair = int(first[1]) - 1, int(second[1]) - 1
        if model == "nrtl":
            a, b, c, d, e, f, low, high = map(float, slots)
            tau[pair], alpha[pair] = a + b / t + e * np.log(t) + f * t, c + d * (t - 273.15)
        else:
            a, b, c, d, low, high, e = map(float, slots)
            tau[pair] = np.exp(a + b / t + c * np.log(t) + d * t + e / t**2)
        assert (low, high) == (290, 330)
    pure = [[float(words[k]) for words in sentences if words[0] == "PVAL"] for k in (2, 4)]
    theirs = from_tau(model, tau, alpha if model == "nrtl" else pure)
    np.testing.assert_allclose(theirs, ours(result, t), rtol=1e-7)


@each_model
def test_dwsim(model):
    result, (tau, alpha), t = result_of(model, HOSTILE), blank(model), 325.0
    for pair in json.loads(export(result, "dwsim")):
        key = "ID" if model == "nrtl" else "Name"
        i, j = (["Water", "Acetic acid", "Toluene"].index(pair[key + k]) for k in "12")
        for label, cell in (("12", (i, j)), ("21", (j, i))):
            a, b, c = (pair[letter + label] for letter in "ABC")
            if model == "nrtl":
                tau[cell], alpha[cell] = (a + b * t + c * t * t) / (R * t), pair["alpha12"]
            else:
                tau[cell] = np.exp((-a + b * t + c * t * t) / (R * t))
    theirs = from_tau(model, tau, alpha if model == "nrtl" else sizes(result))
    np.testing.assert_allclose(theirs, ours(result, t), rtol=1e-10)


def without_identities(model, names):
    return result_of(model, names).model_copy(update={"cas_numbers": None})


def dwsim_pairs(result):
    return [(pair["ID1"], pair["ID2"]) for pair in json.loads(export(result, "dwsim"))]


def test_dwsim_gets_the_name_of_every_compound_in_its_library():
    """DWSIM bundles ChemSep's library, and so does chemicals."""
    library = ElementTree.parse(package_files("chemicals") / "Misc" / "ChemSep8.32.xml").getroot()
    known = [[one.find(tag).get("value") for tag in ("CAS", "CompoundID")] for one in library]
    result = result_of("nrtl", ["A", "B", "C"])
    for start in range(len(known) - 2)[::-3]:
        numbers, names = zip(*known[start : start + 3], strict=True)
        pairs = dwsim_pairs(result.model_copy(update={"cas_numbers": numbers}))
        assert pairs[::2] == [names[:2], names[1:]]


def test_dwsim_names_follow_identity_and_not_spelling():
    result = without_identities("nrtl", ["H2O", "heptane", "4-methylpentan-2-one"])
    assert dwsim_pairs(result)[::2] == [
        ("Water", "N-heptane"),
        ("N-heptane", "Methyl isobutyl ketone"),
    ]
    assert FORMATS[FitResult]["dwsim"].caution(result) is None


@pytest.mark.parametrize(
    ("name", "other"),
    [("dwsim", other) for other in ("[bmim][PF6]", "limonene", "DES", HOSTILE[0])]
    + [("chemsep", "DES"), ("clapeyron", "DES")],
)
def test_a_compound_that_the_target_would_not_know_is_named(name, other, tmp_path, capsysbinary):
    result = without_identities("uniquac", ["water", other, "toluene"])
    (tmp_path / "fit.json").write_bytes(export(result, "json"))
    assert main(["export", str(tmp_path / "fit.json"), "--format", name]) == 0
    content, warning = capsysbinary.readouterr()
    assert re.findall("“(.*?)”", warning.decode()) == [other]
    if name == "dwsim":
        pair = json.loads(content)[0]
        assert (pair["Name1"], pair["Name2"]) == ("Water", other)
        assert pair["comment"].startswith(warning.decode().strip())


def chemsep_parts(result):
    prose, data = export(result, "chemsep").decode("ascii").split("[IPD]\n")
    return prose, *data.splitlines()


def test_chemsep_keeps_its_prose_above_the_marker_in_short_lines():
    result = result_of("uniquac", ["[IPD]", "a\n[ipd]", "toluene"])
    prose, comment, *_ = export(result, "chemsep").decode().replace("[IPD]\n", "|", 1).split("|")
    assert "[ipd]" not in prose.lower()
    assert "Verdict: " in prose
    assert max(map(len, [*prose.splitlines(), comment.splitlines()[0]])) <= 80


@each_model
def test_chemsep_holds_at_the_temperature_that_it_names(model):
    result, (tau, alpha) = result_of(model, HOSTILE), blank(model)
    _, comment, units, *rows = chemsep_parts(result)
    assert (units, len(rows)) == ("Units=cal/mol", 3)
    t = float(re.search(r"^Comment=.* at (\S+) K ONLY", comment)[1])
    for words in map(str.split, rows):
        i, j = map(result.cas_numbers.index, words[:2])
        for cell, energy in (((i, j), float(words[2])), ((j, i), float(words[3]))):
            if model == "nrtl":
                tau[cell], alpha[cell] = energy / (R * t), float(words[4])
            else:
                tau[cell] = np.exp(-energy / (R * t))
    theirs = from_tau(model, tau, alpha if model == "nrtl" else sizes(result))
    np.testing.assert_allclose(theirs, ours(result, t), rtol=1e-9)


def test_chemsep_looks_up_cas_numbers_and_marks_the_unknown():
    rows = chemsep_parts(without_identities("nrtl", ["water", "DES", "toluene"]))[3:]
    assert rows[0].startswith("7732-18-5 UNKNOWN-2 ")
    assert rows[1].startswith("7732-18-5 108-88-3 ")


def clapeyron_rows(content, title):
    first, second, *rest = content.decode().splitlines()
    assert first.startswith("Clapeyron Database File,Verdict: ")
    assert second == f"{title} Parameters"
    return list(csv.DictReader(rest))


def test_clapeyron_nrtl():
    result, (tau, alpha), t = result_of("nrtl"), blank("nrtl"), 325.0
    for row in clapeyron_rows(export(result, "clapeyron"), "NRTL Unlike"):
        cell = NAMES.index(row["species1"]), NAMES.index(row["species2"])
        tau[cell], alpha[cell] = float(row["a"]) + float(row["b"]) / t, float(row["c"])
    np.testing.assert_allclose(from_tau("nrtl", tau, alpha), ours(result, t), rtol=1e-10)


def test_clapeyron_uniquac_holds_at_the_temperature_that_it_names():
    result, tau = result_of("uniquac"), blank("uniquac")[0]
    files = zipfile.ZipFile(io.BytesIO(export(result, "clapeyron")))
    t = float(re.search(r"valid at (\S+) K ONLY", files.read("README.txt").decode())[1])
    for row in clapeyron_rows(files.read("UNIQUAC_unlike.csv"), "UNIQUAC Unlike"):
        tau[NAMES.index(row["species1"]), NAMES.index(row["species2"])] = np.exp(
            -float(row["a"]) / t
        )
    like = clapeyron_rows(files.read("UNIQUAC_like.csv"), "UNIQUAC Like")
    assert all(row["q"] == row["q_p"] for row in like)
    assert [float(row["Mw"]) for row in like] == pytest.approx([18.015, 60.052, 92.138], abs=1e-3)
    call = r"UNIQUAC\((.*); userlocations = (.*), puremodel = BasicIdeal\)"
    species, tables = map(json.loads, re.search(call, files.read("README.txt").decode()).groups())
    assert species == [row["species"] for row in like]
    assert {*tables, "README.txt"} == set(files.namelist())
    pure = [[float(row[name]) for row in like] for name in "rq"]
    np.testing.assert_allclose(from_tau("uniquac", tau, pure), ours(result, t), rtol=1e-10)


def test_clapeyron_names_stay_in_their_cells_and_are_no_formulas():
    rows = clapeyron_rows(export(result_of("nrtl", HOSTILE), "clapeyron"), "NRTL Unlike")
    assert len(rows) == 6
    assert not any(row["species1"].startswith("=") for row in rows)


@pytest.mark.parametrize("name", ["aspen", "dwsim", "chemsep", "thermo", "phasepy"])
def test_comments_give_the_verdict_the_range_and_a_true_check_value(name):
    result = result_of("nrtl", sound=False, faults=["It forms three liquids."])
    text = " ".join(re.sub(r"(?m)^[#;]", "", export(result, name).decode()).split())
    assert "NOT SOUND" in text
    assert "It forms three liquids." in text
    assert "290 to 330 K" in text
    t, x, gamma = re.search(r"Check: at (\S+) K and x = (.*?), gamma_1 = ([\d.]+\d)", text).groups()
    assert ours(result, float(t), np.array(x.split(","), float))[0] == pytest.approx(float(gamma))


@pytest.mark.parametrize("name", SIMULATORS)
@pytest.mark.parametrize("model", ["margules2", "margules3"])
def test_a_format_that_cannot_hold_the_model_says_so(name, model):
    with pytest.raises(InputError, match=f"NRTL or UNIQUAC, and this model is {model}"):
        export(result_of(model), name)
