"""An ordinary way of saving a table gives the same numbers as the clean file."""

import codecs
import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tieline.errors import InputError
from tieline.intake import read_bytes

HEADER = "T/K,water (I),acetone (I),toluene (I),water (II),acetone (II),toluene (II)"
ROWS = ["298.15,0.95,0.04,0.01,0.02,0.18,0.80", "303.15,0.90,0.10,0.00,0.05,0.35,0.60"]
EXPECTED = np.array([[[0.95, 0.04, 0.01], [0.02, 0.18, 0.8]], [[0.9, 0.1, 0], [0.05, 0.35, 0.6]]])
MASSES = np.array([18.015, 58.08, 92.141])


def text(*lines):
    return "\n".join(lines) + "\n"


def parse(content, **options):
    return read_bytes(content.encode() if isinstance(content, str) else content, "f.csv", **options)


def reordered(order):
    return text(*(",".join(line.split(",")[k] for k in order) for line in (HEADER, *ROWS)))


CLEAN = text("# basis: mole", HEADER, *ROWS)
FORMS = {
    "clean": CLEAN,
    "no last newline": CLEAN.rstrip(),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "UTF-8 mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "Excel's separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "padding": CLEAN.replace(",", " ,\u00a0"),
    "blank rows and columns": CLEAN.replace("\n", ",,\n,,,\n"),
    "full-width signs": CLEAN.replace("(", "（").replace(")", "）").replace("9", "９"),
    "title and footnote": text("Table 2, 2019", HEADER, *ROWS, "u(x) = 0.002"),
    "fenced": text("```", HEADER, *ROWS, "```"),
    "columns by component": reordered([1, 4, 2, 5, 3, 6, 0]),
    "phase II in another order": reordered([0, 1, 2, 3, 6, 4, 5]),
    "remarks": text(f"No.,{HEADER},Remarks", f"1,{ROWS[0]},cloudy", f"2,{ROWS[1]}"),
    "Celsius": CLEAN.replace("T/K", "t/°C").replace("298.15", "25").replace("303.15", "30"),
    "percent": text(HEADER, "298.15,95,4,1,2,18,80", "303.15,90,10,0,5,35,60"),
    "percent signs": text(HEADER, "298.15,95%,4%,1%,2%,18%,80%", ROWS[1]),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_numbers(form):
    measurements = parse(FORMS[form])
    assert measurements.names == ["water", "acetone", "toluene"]
    assert measurements.temperatures.tolist() == [298.15, 303.15]
    np.testing.assert_allclose(measurements.compositions, EXPECTED, rtol=0, atol=1e-15)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (text(HEADER, *ROWS), "read as mole fractions"),
        (FORMS["percent"], "read as percentages"),
        (FORMS["Celsius"], "converted from °C"),
        (FORMS["remarks"], "Column 9 (“Remarks”) was left out"),
        (FORMS["title and footnote"], "left out: rows 1, 5"),
        (text(HEADER, ROWS[0], "#" + ROWS[1]), "behind a # were left out: row 3"),
        (CLEAN.replace("0.95", "0.94"), "row 3 a phase does not sum to 1"),
        (CLEAN.replace("acetone", "acétone").encode("cp1252"), "Windows-1252"),
    ],
)
def test_every_assumption_is_noted(content, note):
    assert note in " ".join(parse(content).notes)


def test_the_clean_file_needs_no_assumption():
    assert parse(CLEAN).notes == ()


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (["# basis: mass", "# molar_mass: 18.015; 58.08; 92.141"], {}),
        (["# Basis: Mass fraction,,,", '"# molar_mass: 18,015; 58,08; 92,141",,'], {}),
        (["# molar_mass: 18.015, 58.08, 92.141"], {"basis": "mass"}),
    ],
)
def test_mass_fractions_become_mole_fractions(lines, options):
    measurements = parse(text(*lines, HEADER, *ROWS), **options)
    moles = EXPECTED / MASSES
    assert measurements.basis == "mass"
    np.testing.assert_allclose(measurements.compositions, moles / moles.sum(axis=2, keepdims=True))


def test_constants_and_source_are_kept():
    measurements = parse(
        "# source: Smith, J. (2001)\n# r: 0.92; ?; 3.92\n# q: 1.4; 2.3; 3\n" + CLEAN
    )
    assert measurements.source == "Smith, J. (2001)"
    assert [(c.r, c.q) for c in measurements.components] == [(0.92, 1.4), (None, 2.3), (3.92, 3)]


def test_the_temperature_option_stands_in_for_the_column():
    assert parse(reordered(range(1, 7)), temperature=310).temperatures.tolist() == [310, 310]


NAMES = st.from_regex(r'[a-zα1\[][a-z0-9,;"()\]+-]{0,20}', fullmatch=True)


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(
    names=st.lists(NAMES, min_size=2, max_size=5, unique=True),
    delimiter=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    seed=st.integers(0, 1000),
)
def test_random_tables_are_read_back(names, delimiter, decimal, quoting, encoding, seed):
    x = np.random.default_rng(seed).dirichlet(np.ones(len(names)), (3, 2))
    sheet = io.StringIO()
    writer = csv.writer(sheet, delimiter=delimiter, quoting=quoting)
    writer.writerow(["T/K", *(f"{name} ({phase})" for phase in ("I", "II") for name in names)])
    for line in x:
        writer.writerow(str(value).replace(".", decimal) for value in (298.15, *line.flat))
    measurements = parse(sheet.getvalue().encode(encoding), basis="mole")
    assert measurements.names == names
    np.testing.assert_allclose(measurements.compositions, x, rtol=1e-14)


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.integers(0, len(CLEAN)), st.integers(0, 8), st.text('019.,;-e"#\n\t%( I\0', max_size=4))
def test_a_damaged_file_is_refused_or_loses_no_row_in_silence(start, length, insertion):
    damaged = CLEAN[:start] + insertion + CLEAN[start + length :]
    try:
        measurements = parse(damaged)
    except InputError:
        return
    np.testing.assert_allclose(measurements.compositions.sum(axis=2), 1)
    assert len(measurements) == 2 or "left out" in " ".join(measurements.notes)
