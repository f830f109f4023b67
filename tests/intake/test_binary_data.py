"""Vapour-liquid data, γ∞ and excess enthalpies: the right numbers, or a question."""

import csv
import json
import math
import tarfile
from random import Random

import numpy as np
import pytest

import tieline
from tests.binary_samples import SAMPLES
from tests.support import shared
from tieline.intake.binary.writing import clean_table
from tieline.intake.draft import Answers, make_draft
from tieline.intake.thermoml.binaries import binary_sets
from tieline.intake.thermoml.record import article_of, read_article

PAIR = "ethanol (1) + water (2)"
ROWS = "0.1,0.44,359.6\n0.5,0.65,353.0\n0.8,0.82,351.5\n"
ISOBAR = {"T": [359.6, 353, 351.5], "x": [0.1, 0.5, 0.8], "y": [0.44, 0.65, 0.82]}


@pytest.fixture
def read(tmp_path):
    def read(text, **answers):
        (path := tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return tieline.read_data_sets(path, **answers)

    return read


def moles(w):
    return w / 46.06844 / (w / 46.06844 + (1 - w) / 18.01528)


def case(text, kind="vle", **expected):
    return text, kind, expected


AS_PEOPLE_KEEP_THEM = [
    case(
        f"{PAIR} at 101.3 kPa\nT/K,x1 exp,y1 exp,gamma1,gamma2,GE/RT\n"
        "360,0.2,0.44,3,1,0.2\n353,0.6,0.65,1.2,1.5,0.3\n",
        x=[0.2, 0.6],
        y=[0.44, 0.65],
    ),
    case(f"{PAIR} at 101.3 kPa\nx1,y1,T/K\n{ROWS}", values=[101.3] * 3, **ISOBAR),
    case(f"VLE of {PAIR} at 760 Torr\nx1,y1,Tb/K\n{ROWS}", values=[101.325] * 3, **ISOBAR),
    case(f"water + ethanol, P = 1 atm\nx ethanol,y ethanol,T (K)\n{ROWS}", **ISOBAR),
    case(f"{PAIR}\nP = 0.5 bar\nx₁,y₁,T/K\n{ROWS}", values=[50] * 3, **ISOBAR),
    case(
        f"{PAIR}\nP/MPa,x1,y1,T/K\n0.1,{ROWS.replace(chr(10) + '0', chr(10) + ',0')}",
        values=[100] * 3,
    ),
    case(f"{PAIR} at 1 bar\nx2,y2,T/K\n{ROWS}", x=[0.9, 0.5, 0.2], y=[0.56, 0.35, 0.18]),
    case(
        f"Table 2. Vapor-liquid equilibrium data for {PAIR} at 101.3 kPa\n"
        "t/°C\tx1\ty1\tγ1\tγ2\tα12\n100\t0\t0\t\t1.000\t\n86.45\t0.1\t–\t3.21\t1.03\t7.1\n"
        "79.85\t0.5\t0.65\t1.25\t1.48\t1.9\n"
        "Standard uncertainties are u(T) = 0.1 K, u(P) = 0.2 kPa.\n",
        T=[373.15, 359.6, 353],
        y=[0, None, 0.65],
    ),
    case(
        f"{PAIR}\nx1;y1;P/mmHg\nT = 50 °C\n0,1;0,45;152\n0,5;0,66;228\nT = 60 °C\n0,1;0,44;304\n",
        T=[323.15, 323.15, 333.15],
        values=[20.265, 30.3975, 40.53],
    ),
    case(
        f"{PAIR} at 323.15 K\nx1,P,u(P)\n,Pa,Pa\n0.1,20100,50\n0.5,27800,60\n0.8,29400,70\n",
        values=[20.1, 27.8, 29.4],
        uncertainties=[0.05, 0.06, 0.07],
        y=None,
    ),
    case(
        "ethanol + water at 101.3 kPa\nliquid ethanol (wt%),vapour ethanol (wt%),T/K\n"
        "20,65,360\n60,79,354\n",
        x=[moles(0.2), moles(0.6)],
        y=[moles(0.65), moles(0.79)],
    ),
    case(
        f"{PAIR} at 101.3 kPa\nx1 (mol%),y1 (mol%),T/K\n10,44,359.6\n50,65,353\n80,82,351.5\n",
        **ISOBAR,
    ),
    case(
        f"{PAIR} at 298.15 K\nx1,HE/(kJ·mol⁻¹)\n0.2,-0.76 ± 0.01\n0.6,−0.33 ± 0.02\n",
        "excess-enthalpy",
        values=[-760, -330],
        uncertainties=[10, 20],
    ),
    case(
        f"{PAIR}\nT/°C,x1,-hE (cal/mol)\n25,0.2,100\n25,0.6,50\n",
        "excess-enthalpy",
        values=[-418.4, -209.2],
    ),
    case(
        f"{PAIR} at 298.15 K\nx1,HE/(J/mol),x1,HE/(J/mol)\n0.1,-700,0.5,-400\n0.2,-760,0.6,-330\n",
        "excess-enthalpy",
        x=[0.1, 0.2, 0.5, 0.6],
        values=[-700, -760, -400, -330],
    ),
    case(
        f"Excess enthalpies in J/mol of {PAIR}\nx1,298.15 K,323.15 K\n0.2,-760,-390\n0.6,-330,\n",
        "excess-enthalpy",
        T=[298.15, 323.15, 298.15],
        values=[-760, -390, -330],
    ),
    case(
        "γ∞ of ethanol in water\nT/K,ln γ∞\n298.15,1.3\n323.15,1.6\n",
        "gamma-infinity",
        x=[0, 0],
        values=[math.exp(1.3), math.exp(1.6)],
    ),
    case(
        f"{PAIR}\nt/°C,γ1∞,γ2∞\n25,3.8,2.9\n50,5.0,\n",
        "gamma-infinity",
        x=[0, 1, 0],
        values=[3.8, 2.9, 5],
    ),
    case(
        "Activity coefficients at infinite dilution in water\n"
        "solute,298.15 K,323.15 K\nethanol,3.8,5.0\n",
        "gamma-infinity",
        T=[298.15, 323.15],
        values=[3.8, 5],
    ),
    case("T = 298.15 K\nsolute,solvent,γ∞\nethanol,water,3.8\n", "gamma-infinity", values=[3.8]),
]


@pytest.mark.parametrize(("text", "kind", "expected"), AS_PEOPLE_KEEP_THEM)
def test_tables_as_people_keep_them(read, text, kind, expected):
    (data,) = read(text)
    assert (data.kind, data.names) == (kind, ["ethanol", "water"])
    for name, values in expected.items():
        found = getattr(data, name)
        assert (found is None) == (values is None), name
        assert np.array(found, float) == pytest.approx(np.array(values, float), 1e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        (f"{PAIR} at 323.15 K\nx1,y1,P\n0.1,0.4,20\n0.5,0.6,28\n", "the pressure has no unit"),
        (
            f"{PAIR} at 323.15 K\nx1,y1,P/inHg\n0.1,0.4,20\n0.5,0.6,28\n",
            "“inHg” was not understood",
        ),
        (f"{PAIR} at 323.15 K\nx1,y1,P/barg\n0.1,0.4,2\n0.5,0.6,3\n", "“barg” was not understood"),
        (f"{PAIR} at 323.15 K\nx1,y1,10^2 P/MPa\n0.1,0.4,2\n0.5,0.6,3\n", "was not understood"),
        (f'{PAIR} at 323.15 K\nx1,y1,P/Pa\n0.1,0.4,"20,100"\n0.5,0.6,"27,800"\n', "thousands"),
        (f"{PAIR} at 323 K, gauge pressures\nx1,y1,P/bar\n0.1,0.4,2\n0.5,0.6,3\n", "“gauge”"),
        (f"{PAIR}\nx1,y1,T/K\n{ROWS}", "there is no pressure"),
        (f"{PAIR} at 50 and 100 kPa\nx1,y1,T/K\n{ROWS}", "two ways"),
        (f"{PAIR} at 1.013 × 10⁵ Pa\nx1,y1,T/K\n{ROWS}", "two ways"),
        (f"{PAIR} at 1 bar\nw1,y1,T/K\n{ROWS}", "is the vapour by mass"),
        (f"{PAIR}\nT/K,p/MPa,x1\n343,5,0.1\n336,6,0.5\n336,7,0.6\n", "the liquids boil?"),
        (f"{PAIR} at 101,3 kPa\nx1,y1,T/K\n{ROWS}", "two ways"),
        (f"{PAIR} at atmospheric pressure\nx1,y1,T/K\n{ROWS}", "101.325 kPa?"),
        (f"P = 101.3 kPa\nx1,y1,T/K\n{ROWS}", "does not say what the components are"),
        (f"ethanol + water at 101.3 kPa\nx,y,T/K\n{ROWS}", "Is it that of ethanol?"),
        (f"{PAIR} at 101.3 kPa\nx1,y1,t\n0.1,0.44,86\n0.5,0.65,80\n", "temperature has no unit"),
        (f"{PAIR} at 1 bar\nx1,y1,T/K,NaCl\n0.1,0.4,360,0\n0.5,0.6,353,5\n", "“NaCl” is not read"),
        (f"{PAIR} at 298.15 K\nx1,HE\n0.2,-760\n0.6,-330\n", "the enthalpy has no unit"),
        (f"{PAIR} at 298.15 K\nx1,HE/(J/g)\n0.2,-76\n0.6,-33\n", "was not understood"),
        ("ln γ∞ of ethanol in water\nT/K,γ∞\n298.15,1.3\n", "“ln” may change"),
        ("γ∞ of ethanol in water\nT/K,log γ∞\n298.15,0.6\n", "“log” was not understood"),
        ("ethanol + water\nT/K,γ∞\n298.15,3.8\n", "which is the solute"),
    ],
)
def test_what_may_change_a_number_is_a_question(text, asked):
    draft = make_draft(text.encode(), "", Answers())
    assert (draft.data, draft.errors) == (None, [])
    assert asked in " ".join(question.text for question in draft.questions)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            f"{PAIR} at 1 bar\nx1,y1,T/K\n0.1,1.44,359\n0.5,0.6,353\n0.6,0.7,352\n",
            "row 3, column 2",
        ),
        (f"{PAIR} at 323 K\nx1,y1,P/kPa\n0.1,0.4,-2\n0.5,0.6,3\n", "must be above 0"),
        ("T/K,solute,solvent,gamma_inf\n298,water,water,1\n", "are the same"),
        ("T/K,a,b,c,hE/(J/mol)\n298,0.2,0.3,0.5,10\n", "more than two components"),
        ("T/K,a,b,hE/(J/mol)\n298,0.2,0.7,10\n298,0.3,0.7,10\n", "sums to 0.9"),
    ],
)
def test_a_wrong_table_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(tieline.InputError, match=cause):
        read(text)


def test_answers_settle_the_questions(read):
    text = f"P = 101.3 kPa\nx1,y1,T/K\n{ROWS}"
    assert read(text, components=["a", "b"])[0].names == ["a", "b"]
    (data,) = read(text.replace("1,y1", " ethanol,y ethanol"), components=["water", "ethanol"])
    assert (data.names, data.x) == (["ethanol", "water"], ISOBAR["x"])
    (data,) = read(
        f"{PAIR} at atmospheric pressure\nx1,y1,T/K\n{ROWS}", confirmed=["atmospheric pressure"]
    )
    assert data.values == [101.325] * 3


def test_a_file_of_gammas_has_a_set_for_each_pair_with_both_directions(read):
    text = "T/K,solute,solvent,gamma_inf\n298,a,water,4\n298,b,water,9\n310,water,a,2.5\n"
    found = [(data.names, data.T, data.x, data.values) for data in read(text)]
    assert found == [
        (["a", "water"], [298, 310], [0, 1], [4, 2.5]),
        (["b", "water"], [298], [0], [9]),
    ]
    assert read(text, dataset=2)[0].names == ["b", "water"]


@pytest.mark.parametrize("data", SAMPLES)
def test_a_clean_file_reads_back_with_nothing_assumed_and_is_no_tie_lines(read, tmp_path, data):
    names = "1,2-propanediol", "xylene"
    data = data.model_copy(update={"components": tuple(map(tieline.Component, names)), "notes": []})
    with (path := tmp_path / "clean.csv").open("w", newline="") as file:
        rows = clean_table(data)
        file.writelines(f"{row[0]}\n" for row in rows[:2])
        csv.writer(file).writerows(rows[2:])
    assert tieline.read_data_sets(path) == [data]
    with pytest.raises(tieline.InputError, match="there are no tie lines: these are"):
        tieline.read(path)


def published_files():
    return [
        f for f in sorted(shared("data/joint").glob("process_*/*.csv")) if "tie-lines" not in f.name
    ]


def test_the_published_clean_files_read_as_printed():
    for path in published_files():
        header, *rows = csv.reader(line for line in path.read_text().splitlines() if line[0] != "#")
        (data,) = tieline.read_data_sets(path)
        assert (data.notes, data.T) == ([], [float(row[0]) for row in rows]), path
        assert data.values == [float(row[1 if data.kind == "vle" else 3]) for row in rows]
        if data.kind == "gamma-infinity":
            assert [data.names[int(x)] for x in data.x] == [row[1] for row in rows]
            continue
        first = 2 if data.kind == "vle" else 1
        assert data.names == [name.removesuffix(" (liquid)") for name in header[first : first + 2]]
        assert data.x == pytest.approx([float(row[first]) for row in rows], abs=1e-6)
        if len(header) > 4:
            assert data.y == pytest.approx([float(r[4]) if r[4] else None for r in rows], abs=1e-6)


def points(data):
    return list(zip(data.T, data.x, data.values, data.y or [None] * len(data), strict=True))


def test_thermoml_gives_the_points_of_the_files_made_from_it():
    with tarfile.open(shared("data/thermoml_sample.tgz")) as archive:
        texts = {m.name: archive.extractfile(m).read() for m in archive if m.isfile()}
    compared = set()
    for path in published_files():
        (expected,) = tieline.read_data_sets(path)
        doi = expected.source.rpartition("doi:")[2]
        if not (name := next((name for name in texts if name.endswith(f"{doi}.json")), None)):
            continue
        sets = binary_sets(article_of(json.loads(texts[name])))
        own = [d for d in sets if d.kind == expected.kind and {*d.names} == {*expected.names}]
        found = [p for d in own for p in points(d if d.names == expected.names else d.swapped())]
        for point in points(expected):
            size = 3 if point[3] is None else 4
            assert any(
                p[:size] == pytest.approx(point[:size], rel=1e-5, abs=2e-5) for p in found
            ), (path, point)
        if expected.kind not in compared:
            xml = texts[name.replace(".json", ".xml")]
            assert binary_sets(read_article(xml.decode())) == sets
            choices = make_draft(xml, "", Answers()).datasets
            shown = make_draft(xml, "", Answers(dataset=choices[-1].key)).binary
            assert sorted(shown.values) == pytest.approx(sorted(sets[-1].values))
        compared.add(expected.kind)
    assert len(compared) == 3


def test_no_edit_or_role_breaks_the_reader():
    random = Random(1)
    words = ["", "y2", "x3", "solute", "γ2∞", "P/kPa", "HE/(J/mol)", "0", "-1", "1e400", "vapour"]
    roles = [{"kind": kind} for kind in ("ignore", "pressure", "gamma", "enthalpy", "system")]
    roles += [{"kind": "name", "component": k} for k in range(3)]
    roles += [{"kind": "fraction", "phase": p, "component": 1} for p in (None, "vapour")]
    for _ in range(400):
        place = {"row": random.randint(1, 4), "column": random.randint(1, 4)}
        edits = [place | {"text": random.choice(words)}]
        answers = Answers(edits=edits, columns={random.randint(1, 5): random.choice(roles)})
        draft = make_draft(random.choice(AS_PEOPLE_KEEP_THEM)[0].encode(), "", answers)
        assert (draft.data is None) == bool(draft.errors or draft.questions), answers
