"""Workbooks, code pages and the size of a table: from bytes to cells."""

import random
import struct
import tracemalloc

import pytest

from tests.intake.spreadsheets import WRITERS, Formatted, ods_cell, ods_of, ods_row, xls
from tieline import InputError
from tieline.intake import read_bytes
from tieline.intake.decoding import decode
from tieline.intake.densities.reading import read_density_bytes
from tieline.intake.opening import open_file
from tieline.intake.size_limits import RowLimit
from tieline.intake.workbook.values import shown

HEADER = ["T/K", "water (I)", "butanol (I)", "water (II)", "butanol (II)"]
LINE = [298.15, 0.98, 0.02, 0.51, 0.49]
every_workbook = pytest.mark.parametrize("write", WRITERS)


def texts(content, title="a"):
    grid = open_file(content).sheet(title)
    return {row.number: [cell.text for cell in row.cells] for row in grid}


@every_workbook
def test_cells_keep_their_places_and_digits(write):
    rows = [["水 & <oil>"], [], ["", 1, "", 0.1 + 0.2 - 0.25 + 1e-3, -2.5e-7]]
    found = texts(write({"empty": [], "a": rows}))
    assert found.keys() == {1, 3}
    assert (found[1], found[3][:3]) == (["水 & <oil>"], ["", "1", ""])
    assert list(map(float, found[3][3:])) == pytest.approx(rows[2][3:], rel=1e-15)


@every_workbook
@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (Formatted(0.123456789, "0.0%", "12,3 %"), "12.3456789%"),
        (Formatted(0.07, "0%", "7%"), "7%"),
        (Formatted(0, "0.00%", "0.00%"), "0%"),
        (Formatted(12.54, '0.0"%"', "12.5%"), "12.54%"),
        (Formatted(12.54, "0.0\\%", "12.5%"), "12.54%"),
        (Formatted(1250, '#,##0" ppm"', "1,250 ppm"), "1250 ppm"),
        (Formatted(0.001, '"<"0.000', "<0.001"), "<0.001"),
        (Formatted(0.00012, "0.00E+00", "1.20E-04"), "0.00012"),
        (Formatted(-0.5, "_(* #,##0.00_);[Red]_(* \\(#,##0.00\\)", "(0.50)"), "-0.5"),
        (Formatted(0, '0.0;-0.0;"-"', "-"), "0"),
        (Formatted(0.25, "# ?/?", "1/4"), "0.25"),
    ],
)
def test_a_cell_arrives_as_it_is_seen_but_not_rounded(write, cell, expected):
    assert texts(write({"a": [[cell]]})) == {1: [expected]}


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("0.000,", 0.9982),
        ("0.0,,", 0.0009982),
        ("#,##0.0", 998.2),
        ("[<1]0%;0.0", 998.2),
        ("[>1]%0;0", "99820%"),
    ],
)
def test_formats_that_scale(code, expected):
    assert shown(998.2, code) == expected


@every_workbook
def test_a_unit_in_a_format_is_never_dropped(write):
    line = [*LINE[:2], Formatted(0.02, '0.00" mol/L"', "0.02 mol/L"), *LINE[3:]]
    with pytest.raises(InputError, match="mol/L"):
        read_bytes(write({"a": [HEADER, LINE, line, LINE]}), "file")


@every_workbook
@pytest.mark.parametrize("unit", ["K", "°C"])
def test_a_temperature_may_have_its_unit_in_its_format(write, unit):
    value = 298.15 if unit == "K" else 25
    line = [Formatted(value, f'0.00" {unit}"', f"{value} {unit}"), *LINE[1:]]
    data = read_bytes(write({"a": [[f"T/{unit}", *HEADER[1:]], line]}), "file", basis="mole")
    assert data.temperatures.tolist() == [298.15]


def test_what_libreoffice_repeats_hides_and_remarks():
    note = "<office:annotation><text:p>check</text:p></office:annotation><text:p>"
    covered = ods_cell(7).replace("table:table-cell", "table:covered-table-cell")
    failed = ods_cell(Formatted(0, text="#DIV/0!"))
    rows = ods_row(ods_cell(0.5, 2) + covered + ods_cell("x").replace("<text:p>", note) + failed, 2)
    expected = ["0.5", "0.5", "", "x", "#DIV/0!"]
    assert texts(ods_of({"a": ods_row(ods_cell(""), 3) + rows})) == {4: expected, 5: expected}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ods_of({"a": ods_row(ods_cell(1, 10**9))}), "500 columns"),
        (ods_of({"a": ods_row(ods_cell(1, 400), 10**9)}), "500,000 cells"),
        (
            ods_of({"a": ods_row(ods_cell(1))}, '<number:number number:display-factor="1000"/>'),
            "thousands",
        ),
        (ods_of({str(k): "" for k in range(201)}), "200 sheets"),
        (b"\xd0\xcf\x11\xe0" + bytes(1000), "password"),
    ],
    ids=range(5),
)
def test_workbooks_that_are_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        open_file(content)


def test_an_xls_of_mostly_empty_cells_is_refused():
    with pytest.raises(InputError, match="too many cells"):
        open_file(xls({"a": [[""] * 255 + [1]] * 12_000}))


@every_workbook
def test_a_damaged_workbook_is_read_or_refused(write, capsys):
    whole, chance, refused = write({"a": [HEADER, LINE]}), random.Random(1), 0
    for _ in range(40):
        content = bytearray(whole[: chance.choice([len(whole), chance.randrange(8, len(whole))])])
        for _ in range(3):
            content[chance.randrange(4, len(content))] = chance.randrange(256)
        try:
            open_file(bytes(content))
        except InputError:
            refused += 1
    assert refused > 10
    assert capsys.readouterr().out == ""


@every_workbook
def test_a_long_sheet_is_refused_and_spoils_no_other(write):
    long, limit = [HEADER] + [LINE] * 10, RowLimit(10, "too long")
    with pytest.raises(InputError, match="too long"):
        open_file(write({"log": long}), limit)
    opened = open_file(write({"log": long, "a": long[:10]}), limit)
    assert len(opened.sheet("a")) == 10
    with pytest.raises(InputError, match="“log”: too long"):
        opened.sheet("log")


@pytest.mark.parametrize(
    ("codec", "title", "text"),
    [
        ("gbk", "GBK", "温度/K,水相,有机相"),
        ("gbk", "GBK", "T/℃,x1,x2"),
        ("gbk", "GBK", "T/K,甲苯 (I),环己烷 (I),二甲基亚砜 (I)"),
        ("gbk", "GBK", "0.12±0.01"),
        ("big5", "Big5", "溫度/K,水相,有機相,質量分率"),
        ("shift_jis", "Shift JIS", "温度/K,水相,有機相,トルエン,モル分率"),
        ("euc_kr", "EUC-KR", "온도/K,물,아세톤,톨루엔,질량분율"),
        ("cp1251", "Cyrillic", "Температура,вода,уксусная кислота,массовая доля"),
        ("cp1252", "Western", "T/°C,éthanol,acétone,µS,Pa·s,0.1±0.01"),
        ("cp1252", "Western", "fração mássica,solução,Größe,Essigsäure"),
        ("cp1252", "Western", "T/°C,mPa·s,mol·kg,g·cm"),
    ],
)
def test_a_code_page_is_found_and_named(codec, title, text):
    found, (note,) = decode(f"{text}\r\n1,2,3".encode(codec))
    assert found == f"{text}\n1,2,3"
    assert title in note


def test_text_that_speaks_for_two_code_pages_is_refused():
    with pytest.raises(InputError, match=r"GBK.* or in EUC-KR|EUC-KR.* or in GBK"):
        decode("水,".encode("gbk") + "물".encode("euc_kr"))


READERS = {
    "tie lines": lambda content: read_bytes(content, "file", max_tie_lines=2000),
    "densities": lambda content: read_density_bytes(content, "file", max_points=5000),
}


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(
    ("separator", "ending", "codec", "width"),
    [
        (",", "\n", "utf-8", 7),
        (";", "\r\n", "gbk", 7),
        ("\t", "\r\n", "utf-16", 7),
        ("|", "\r", "utf-32-le", 1),
        (" ", "\n", "utf-16-be", 499),
        (",", "\n", "utf-8-sig", 499),
    ],
)
def test_a_huge_table_is_refused_without_being_held(read, separator, ending, codec, width):
    line = separator.join(["0.25"] * width) + ending
    count = 9_900_000 // len((line * 100).encode(codec)) * 100
    content = ("\ufeff" * ("32" in codec) + "水" + ending + line * count).encode(codec)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"far more rows|500,000 cells"):
            READERS[read](content)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1_000_000


def test_ruled_and_empty_lines_are_no_rows():
    text = "1,2\n---+---\n,,\n\n" * 10 + ",,,\n" * 1_048_000
    assert len(open_file(text.encode(), RowLimit(10)).grid) == 10


def test_an_xls_whose_sectors_form_a_ring_is_refused():
    content = bytearray(xls({"a": [LINE]}))
    root, book = (content.index(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    # The workbook becomes a small stream, whose table of sectors is the first sector: all zeros.
    content[512:1024] = bytes(512)
    struct.pack_into("<ii", content, 60, 0, 1)
    struct.pack_into("<i", content, 512 * (struct.unpack_from("<i", content, 76)[0] + 1), -2)
    struct.pack_into("<ii", content, root + 116, 1, 512)
    struct.pack_into("<ii", content, book + 116, 0, 100)
    with pytest.raises(InputError, match="damaged") as refusal:
        open_file(bytes(content))
    assert "ring" in str(refusal.value.__cause__)
