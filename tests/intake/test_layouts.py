"""Tables as articles and spreadsheets lay them out: read right, or questioned."""

import numpy as np
import pytest

from tests.intake.writers import thermoml, workbook
from tieline.errors import InputError
from tieline.intake import read_bytes
from tieline.intake.draft import Answers, make_draft

A, B = "0.95,0.04,0.01,0.02,0.18,0.80", "0.90,0.10,0.00,0.05,0.35,0.60"
EXPECTED = np.array([line.split(",") for line in (A, B)], dtype=float).reshape(2, 2, 3)
NAMES = ["water", "acetone", "toluene"]
TITLE = "LLE data for water (1) + acetone (2) + toluene (3) at T = 298.15 K and p = 0.1 MPa\n"
HEADER = ",".join(f"{name} ({phase})" for phase in ("I", "II") for name in NAMES)
ROWS = f"\n{A}\n{B}\n"
SPACED = ROWS.replace(",", " ")
SHORT = "\n0.95,0.04,0.02,0.18\n0.90,0.10,0.05,0.35\n"


def draft_of(content, **answers):
    content = content.encode() if isinstance(content, str) else content
    return make_draft(content, "file", Answers(**answers))


LAYOUTS = {
    "pasted": "Aqueous phase Organic phase\nx1 x2 x3 x1 x2 x3" + SPACED + "a u(T) = 0.1 K.",
    "pasted, T once": "T/K Aqueous phase Organic phase\nx1 x2 x3 x1 x2 x3\n298.15 " + SPACED[1:],
    "pasted, by difference": "Top phase Bottom phase\nx1 x2 x1 x2" + SHORT.replace(",", " "),
    "double subscripts": "x11,x21,x31,x13,x23,x33" + ROWS,
    "primes": "x1',x2',x3',x1″,x2″,x3″" + ROWS,
    "glued": "x1I,x2I,x3I,x1II,x2II,x3II" + ROWS,
    "centred labels": ",Raffinate,,,Extract,\nx1,x2,x3,x1,x2,x3" + ROWS,
    "units row": HEADER + "\n" + "mol/mol," * 6 + ROWS,
    "empty column": HEADER + "\n0.95,0.04,,0.02,0.18,\n0.9,0.1,,0.05,0.35,",
    "repeated header": f"{HEADER}\n{A}\n{HEADER}\n{B}",
    "one heading scaled": "x1 aq,1000 x2 aq,x1 org,x2 org\n0.95,40,0.02,0.18\n0.9,100,0.05,0.35",
    "powers of ten": HEADER + ROWS.replace("0.04", "4 × 10⁻²").replace("0.01", "1E−2"),
    "by mole and by mass": "x1 I,x2 I,w1 I,w2 I,x1 II,x2 II,w1 II,w2 II\n"
    "0.95,0.04,0.8,0.1,0.02,0.18,0.01,0.1\n0.9,0.1,0.7,0.3,0.05,0.35,0.01,0.3",
    "rows paired by number": "No.,phase,x1,x2,x3\n1,aq,0.95,0.04,0.01\n2,aq,0.9,0.1,0\n"
    "2,org,0.05,0.35,0.6\n1,org,0.02,0.18,0.8",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_clean_numbers(layout):
    measurements = read_bytes((TITLE + LAYOUTS[layout]).encode(), layout)
    assert measurements.names == NAMES
    assert measurements.temperatures.tolist() == [298.15, 298.15]
    np.testing.assert_allclose(measurements.compositions, EXPECTED, atol=1e-12)


@pytest.mark.parametrize(
    ("content", "answers"),
    [
        (ROWS, ["temperature", "basis"]),
        ("At 298.15 and 308.15 K\n" + HEADER + ROWS, ["temperature"]),
        ("u(T) = 0.1 K\n" + HEADER + ROWS, ["temperature"]),
        (f"T,x1 a,x2 a,x3 a,x1 b,x2 b,x3 b\n25,{A}", ["temperature_unit"]),
        (f"{HEADER}\nT = 298.15 K\n{A}\nT = 555 °R\n{B}", ["temperature"]),
        (f"{TITLE}T of the jacket,{HEADER}\n300,{A}\n310,{B}", ["columns"]),
        (f"25,{A}\n35,{B}", ["columns"]),
        (TITLE + "x1,x2,x3,w1,w2,w3" + ROWS, ["basis"]),
        ("Mass fractions at 298 K\nx1 a,x2 a,x3 a,x1 b,x2 b,x3 b" + ROWS, ["basis"]),
        ("298 K\nwater (I),acetone (I),water (II),acetone (II)" + SHORT, ["components"]),
        (f"0.5,0.1,0.4,{A}\n0.5,0.2,0.3,{B}", ["columns"]),
        (f"solvent,T/K,{HEADER}\na,300,{A}\nb,300,{B}", ["dataset"]),
        (f"{TITLE}{HEADER}\n{A}\nWith 5 % salt\n{B}", ["dataset"]),
        (workbook({"a": [EXPECTED[0].ravel().tolist()], "b": [[0.5, 0.5, 0.1, 0.9]]}), ["sheet"]),
    ],
    ids=range(14),
)
def test_what_is_open_is_asked(content, answers):
    draft = draft_of(content)
    assert [question.answer for question in draft.questions] == answers
    assert (draft.errors, draft.measurements) == ([], None)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Binodal curve at 298 K\nw1,w2,w1,w2" + SHORT, "no tie lines"),
        ("x1,x2,w1,w2\n.1,.2,.05,.2\n.2,.2,.1,.2\n.3,.1,.15,.1", "no tie lines"),
        (f"T/K,{HEADER},water (III)\n300,{A},0.3", "third liquid"),
        (f"T/°R,{HEADER}\n537,{A}", "°R"),
        (TITLE + "phase,x1,x2\naq,.9,.1\norg,.1,.2\naq,.8,.1", "do not pair up"),
        (TITLE + "x1 aq (vol %),x1 org (vol %)\n90,10", "only mole and mass"),
        ("<html><body/></html>", "not ThermoML"),
    ],
    ids=range(7),
)
def test_what_is_no_tie_line_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_bytes(content.encode(), "file")


@pytest.mark.parametrize("extra", ["u water", "u(water)", "water sd", "error", "rho", "± (water)"])
@pytest.mark.parametrize("marks", [("I", "II"), ("org", "aq")])
def test_a_property_of_a_phase_is_no_component(extra, marks):
    header = ",".join(f"{name} ({mark})" for mark in marks for name in ("a", extra, "b"))
    data = draft_of(f"T/K,{header}\n300,0.9,0.001,0.1,0.2,0.001,0.8", basis="mole").measurements
    assert (data.names, data.compositions.tolist()) == (["a", "b"], [[[0.9, 0.1], [0.2, 0.8]]])


@pytest.mark.parametrize("unit", ["-", "K", "(K)", ""])
def test_a_row_of_units_hides_no_temperature(unit):
    draft = draft_of(f"T/K,{HEADER}\n{unit}{',-' * 6}\n300,{A}\n310,{B}", basis="mole")
    assert draft.measurements.temperatures.tolist() == [300, 310]


def test_feeds_cloud_points_and_rows_are_kept():
    draft = draft_of(
        f"{TITLE}Feed,,,Raffinate,,,Extract\n{'x1,x2,x3,' * 3}\n.5,.1,.4,{A}\n,,,{B}\n"
        "Binodal curve\nx1,x2,x3\n0.5,0.4,0.1"
    )
    data = draft.measurements
    np.testing.assert_allclose(data.compositions, EXPECTED)
    assert (data.feeds, data.source_rows) == (((0.5, 0.1, 0.4), None), (4, 5))
    assert [(p.temperature, *p.composition) for p in data.cloud_points] == [(298.15, 0.5, 0.4, 0.1)]
    assert [draft.rows[k] for k in (1, 3, 4, 8)] == ["text", "header", "tie line", "cloud point"]


def test_every_bad_cell_is_marked_and_can_be_edited_or_skipped():
    content = f"{TITLE}{HEADER}\n{A.replace('0.04', 'O.04')}\n{B}\n{B.replace('0.35', '?')}"
    assert [(e.row, e.column) for e in draft_of(content).errors] == [(3, 2), (5, 5)]
    mended = draft_of(content, edits=[{"row": 3, "column": 2, "text": "0.04"}], skipped_rows=[5])
    np.testing.assert_allclose(mended.measurements.compositions, EXPECTED)


def test_a_table_typed_from_nothing_with_its_columns_mapped():
    edits = [
        {"row": r, "column": c, "text": text}
        for r, line in enumerate(SHORT.split(), 1)
        for c, text in enumerate(line.split(","), 1)
    ]
    columns = {
        k + 1: {"kind": "fraction", "phase": ("I", "II")[k // 2], "component": k % 2}
        for k in range(4)
    }
    data = draft_of(
        b"",
        edits=edits,
        columns=columns,
        components=[{"name": name} for name in NAMES],
        temperature=25,
        temperature_unit="C",
        basis="mole",
    ).measurements
    assert (data.names, data.temperatures.tolist()) == (NAMES, [298.15, 298.15])
    np.testing.assert_allclose(data.compositions, EXPECTED, atol=1e-12)


def test_thermoml_data_sets_are_joined_on_their_variables_not_their_order():
    first = (["T", (1, 1)], [(2, 1)], [(300, 0.95, 0.04), (300, 0.9, 0.1), (300, 0.5, 0.4)])
    second = (["T", (1, 1)], [(1, 2), (2, 2)], [(300, 0.9, 0.05, 0.35), (300, 0.95, 0.02, 0.18)])
    data = read_bytes(thermoml(NAMES, [first, second]), "file")
    np.testing.assert_allclose(data.compositions, EXPECTED, atol=1e-12)
    assert len(data.cloud_points) == 1


def test_two_branches_of_a_thermoml_binodal_are_not_joined():
    branches = [(["T"], [(1, k), (2, k)], [(300, 0.9 / k**4, 0.05)]) for k in (1, 2)]
    with pytest.raises(InputError, match="no tie lines"):
        read_bytes(thermoml(NAMES, branches), "file")
