"""Files from other people's projects, against their own cells."""

import csv
import re
import warnings
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from tests.support import shared
from tieline.errors import InputError
from tieline.intake import read
from tieline.intake.draft import Answers, make_draft

OPEN = {"temperature": 298.15, "basis": "mole"}


def wild(name):
    return shared(f"data/wild/{name}")


def sheet_rows(name, sheet):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(wild(name), data_only=True, read_only=True)
        rows = list(book[sheet].values)
    book.close()
    return rows


def assert_cells(measurements, rows, masses=1):
    expected = np.array(rows, dtype=float).reshape(len(rows), 2, -1) / masses
    expected /= expected.sum(axis=2, keepdims=True)
    np.testing.assert_allclose(measurements.compositions, expected, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("cem__chen_2000_1_to_read.xlsx", "Table_1_1"),
        ("cem__chen_2000_1_to_read.xlsx", "Table_7"),
        ("cem__chen_2001_to_read.xlsx", "Table_1_1"),
        ("cem__chen_2001_to_read.xlsx", "Table_2_2"),
    ],
)
def test_a_sheet_with_no_header(name, sheet):
    assert_cells(read(wild(name), sheet=sheet, **OPEN), sheet_rows(name, sheet))


def test_mass_fractions_with_no_names_need_molar_masses():
    name, masses = "cem__yuan_2018_to_read.xlsx", [18, 46, 84, 62]
    given = {"sheet": "Table_3", "temperature": 298.15, "basis": "mass"}
    with pytest.raises(InputError, match="--components"):
        read(wild(name), **given)
    answers = Answers(**given, components=[{"molar_mass": mass} for mass in masses])
    draft = make_draft(wild(name).read_bytes(), name, answers)
    assert_cells(draft.measurements, sheet_rows(name, "Table_3"), np.array(masses))


@pytest.mark.parametrize(
    ("name", "sheet", "first_row", "temperature"),
    [
        ("phasepy__expdata.xlsx", "ellv", 1, 0),
        ("phasepy__expdata2.xlsx", "ellv", 1, 1),
        ("phasepy__expdata2.xlsx", "Hoja1", 3, 1),
    ],
)
def test_two_liquids_beside_a_vapour(name, sheet, first_row, temperature):
    rows = [row for row in sheet_rows(name, sheet)[first_row:] if row[2] is not None]
    measurements = read(wild(name), sheet=sheet, basis="mole")
    assert_cells(measurements, [row[2:8] for row in rows])
    assert measurements.temperatures.tolist() == [row[temperature] for row in rows]


@pytest.mark.parametrize(
    "name",
    [
        "lle_plotter__water-acetone-toluene.tsv",
        "lle_plotter__water-acetone-toluene-2.tsv",
        "pq-jupyter__Water-EthylEthanoate-EthanoicAcid-TieLines.dat",
    ],
)
def test_tie_lines_among_cloud_points(name):
    rows = [[float(x) for x in line.split()] for line in wild(name).read_text().splitlines()[1:]]
    measurements = read(wild(name), **OPEN)
    assert_cells(measurements, [row for row in rows if len(row) == 6 and any(row)])
    clouds = [point.composition for point in measurements.cloud_points]
    np.testing.assert_allclose(clouds, [row for row in rows if len(row) == 3], atol=1e-3)


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("epc-saft__table_3_4_experimental_tielines.csv", slice(4, 12)),
        ("epc-saft__experimental_tielines.csv", slice(5, 9)),
    ],
)
def test_phases_by_suffix_or_by_row(name, columns):
    _, *rows = csv.reader(wild(name).read_text().splitlines())
    measurements = read(wild(name))
    assert measurements.names == ["water", "ethanol", "isobutanol", "nacl"]
    assert_cells(measurements, np.reshape([row[columns] for row in rows], (-1, 8)))


def test_names_in_another_order_than_the_columns_are_questioned():
    name, names = "psmi__application_case_1.xlsx", ["acetic acid", "water", "diisopropyl ether"]
    with pytest.raises(InputError, match=r"another order.*--components"):
        read(wild(name))
    measurements = read(wild(name), components=names)
    assert measurements.names == names
    assert_cells(measurements, [row[10:] for row in sheet_rows(name, "Sheet1")[1:10]])


def test_a_database_that_omits_water():
    name, masses = "llsr__template.xlsx", [4000, 142, 18]
    components = [{"name": f"c{mass}", "molar_mass": mass} for mass in masses]
    answers = Answers(sheet="TIELINE", dataset="1", basis="mass", components=components)
    measurements = make_draft(wild(name).read_bytes(), name, answers).measurements
    rows = [row[6:10] for row in sheet_rows(name, "TIELINE") if row[:3] == (64, 19, 22)]
    completed = [[a, b, 100 - a - b, c, d, 100 - c - d] for a, b, c, d in rows]
    assert_cells(measurements, completed, np.array(masses))
    assert all(measurements.feeds)


@pytest.mark.parametrize(
    ("path", "options", "reason"),
    [
        ("wild/lle_plotter__water-ethanol-NaCl.tsv", {}, "no tie lines.*binodal"),
        ("wild/pq-jupyter__Water-EthylEthanoate-EthanoicAcid.dat", {}, "no tie lines.*binodal"),
        ("wild/epc-saft__1-butanol-NH4Cl-water-LLE.csv", {}, "no complete tie lines"),
        ("wild/phasepy__expdata.xlsx", {"sheet": "elv"}, "no tie lines.*vapour"),
        ("wild/phasepy__expdata.xlsx", {}, "--sheet"),
        ("wild/cem__chen_2001_to_read.xlsx", {"sheet": "1"}, "--temperature.*--basis"),
        ("thermoml/j.fluid.2012.05.013.xml", {}, "no tie lines.*binodal"),
        ("thermoml/j.fluid.2010.08.020.xml", {}, "no tie lines.*binodal"),
        ("thermoml/je9010272.xml", {}, "--dataset"),
    ],
)
def test_the_reason_for_a_refusal(path, options, reason):
    with pytest.raises(InputError, match=reason):
        read(shared(f"data/{path}"), **options)


def recorded_points(path):
    """For each point, the {(compound, liquid): fraction} that the record prints."""
    root = ElementTree.fromstring(re.sub(r' xmlns="[^"]*"', "", path.read_text("utf-8")))
    names = {c.findtext(".//nOrgNum"): c.findtext("sCommonName") for c in root.iter("Compound")}
    for dataset in root.iter("PureOrMixtureData"):
        meaning = {}
        for tag, short in (("Variable", "Var"), ("Property", "Prop")):
            for e in dataset.findall(tag):
                if re.search("(Mole|Mass) fraction", "".join(e.itertext())):
                    phase = e.findtext(f".//e{short}Phase")
                    meaning[short, e[0].text] = names[e.findtext(".//nOrgNum")], phase[-1]
        for row in dataset.findall("NumValues"):
            values = {("Var" if e.tag[0] == "V" else "Prop", e[0].text): e[1].text for e in row}
            yield {meaning[key]: float(text) for key, text in values.items() if key in meaning}


@pytest.mark.parametrize(
    "name",
    [
        "acs.jced.6b00109",
        "j.fluid.2007.01.024",
        "j.fluid.2011.06.019",
        "j.fluid.2015.06.039",
        "j.fluid.2016.01.045",
        "je1011554",
        "je900295u",
        "je9010272",
    ],
)
def test_thermoml_gives_the_recorded_fractions(name):
    path = shared(f"data/thermoml/{name}.xml")
    listed = csv.DictReader(shared("data/raw_files.csv").read_text("utf-8").splitlines())
    expected = next(int(row["tie_lines"]) for row in listed if path.name in row["file"])
    points, total = [point for point in recorded_points(path) if point], 0
    for choice in make_draft(path.read_bytes(), name, Answers()).datasets:
        draft = make_draft(path.read_bytes(), name, Answers(dataset=choice.key))
        data = draft.measurements
        total += len(data)
        masses = [c.molar_mass if data.basis == "mass" else 1 for c in data.components]
        printed = data.compositions * masses
        printed *= (draft.sums / printed.sum(axis=2))[:, :, None]
        for line in printed:
            ours = {(n, str(p + 1)): line[p, k] for p in (0, 1) for k, n in enumerate(data.names)}
            agreeing = [
                point
                for point in points
                if all(abs(ours.get(key, -1) - x) < 1e-11 for key, x in point.items())
            ]
            assert len({key for point in agreeing for key in point}) >= 2 * len(masses) - 2
    assert total == expected
