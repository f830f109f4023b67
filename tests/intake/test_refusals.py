"""Bad input names the file, the place and the cause."""

import pytest

from tieline.errors import InputError
from tieline.intake import read, read_bytes

HEADER = "T/K,water (I),acetone (I),toluene (I),water (II),acetone (II),toluene (II)"
GOOD = "298.15,0.95,0.04,0.01,0.02,0.18,0.80"


def refusal(content, **options):
    with pytest.raises(InputError, match=r"^data\.csv: ") as caught:
        read_bytes(content.encode() if isinstance(content, str) else content, "data.csv", **options)
    return str(caught.value)


@pytest.mark.parametrize("rows_after", [[], [GOOD]], ids=["last", "middle"])
@pytest.mark.parametrize(
    ("row", "place", "cause"),
    [
        ("298.15,0.9,0.1,0,0.05,0.35", "column 7 (“toluene (II)”)", "6 columns"),
        ("298.15,0.9,0.1,0,0.05,0.35,0.6,0.1", "column 8", "a value too many"),
        ("298.15,0.9,O.1,0,0.05,0.35,0.6", "column 3 (“acetone (I)”)", "“O.1” is not a number"),
        ("298.15,0.9,nan,0,0.05,0.35,0.6", "column 3", "“nan” is not a number"),
        ("298.15,0.9,1e999,0,0.05,0.35,0.6", "column 3", "is not a number"),
        ("298.15,0.9,,0,0.05,0.35,0.6", "column 3", "the cell is empty"),
        ("298.15,0.9,0.2,−0.1,0.05,0.35,0.6", "column 4", "negative"),
        ("298.15,0.7,0.1,0,0.05,0.35,0.6", "columns 2 to 4", "phase I sums to 0.8"),
        ("298.15,0.9,0.1,0,0,0,0", "columns 5 to 7", "phase II sums to 0"),
        ("298.15,0.9,0.1,0,0.9,0.1,0", "columns 5 to 7", "identical"),
        ("25,0.9,0.1,0,0.05,0.35,0.6", "column 1 (“T/K”)", "T/°C"),
        ("#N/A,0.9,0.1,0,0.05,0.35,0.6", "column 1", "“#N/A” is not a number"),
        ("#DIV/0!,0.9,0.1,0,0.05,0.35,0.6", "column 1", "“#DIV/0!” is not a number"),
        ('298.15,"0.9,0.1,0,0.05,0.35,0.6', "column 2", "never closed"),
    ],
)
def test_a_bad_row(row, place, cause, rows_after):
    message = refusal("\n".join(["# basis: mole", HEADER, GOOD, "", row, *rows_after]))
    assert f"row 5, {place}" in message
    assert cause in message


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([HEADER], "row 1: there are no tie lines"),
        ([GOOD, GOOD], "--basis mole or --basis mass"),
        (["# basis: mole"], "only `#` lines"),
        ([HEADER, GOOD, HEADER.replace("toluene", "xylene"), GOOD], "choose one with --dataset"),
        ([HEADER.replace("toluene (II)", "tolune (II)"), GOOD], "no column “toluene (II)”"),
        ([HEADER.replace("acetone", "water"), GOOD], "column 2 has the same heading"),
        ([HEADER.replace("acetone (I)", "acetone"), GOOD], "row 1, column 3: the heading"),
        ([HEADER.removeprefix("T/K,"), GOOD.removeprefix("298.15,")], "--temperature"),
        (["# basis: volume", HEADER, GOOD], "row 1: the basis is “volume”"),
        (["# basis: mass", "# basis: mole", HEADER, GOOD], "row 2: this `# basis:` line contra"),
        (["Compositions in wt %", HEADER, GOOD], "suggests mass fractions"),
        (["# molar_mass: 18; 58", HEADER, GOOD], "2 value(s) for 3 components"),
        (["# molar_mass: 18; 0; 92", HEADER, GOOD], "“0” for acetone"),
        (["# basis: mass", HEADER.replace("acetone", "DES"), GOOD], "molar mass of “DES”"),
    ],
)
def test_a_bad_table(lines, expected):
    assert expected in refusal("\n".join(lines))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "empty"),
        (b" \r\n\r\n", "empty"),
        (b"\xef\xbb\xbf", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (bytes(1000), "binary"),
        (b"PK\x03\x04", "workbook"),
        (b"%PDF-1.7", "PDF"),
        (b"1" * 200_000, "row 1: a cell is far too long"),
    ],
    ids=range(8),
)
def test_a_file_that_is_no_table(content, expected):
    assert expected in refusal(content)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"basis": "mass"}, "row 1: the file says mole basis"),
        ({"temperature": 300.0}, "the file says 298.15 K"),
        ({"temperature": float("nan")}, "the temperature option"),
    ],
)
def test_an_option_may_not_contradict_the_file(options, expected):
    assert expected in refusal(f"# basis: mole\n{HEADER}\n{GOOD}", **options)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: cannot be opened"):
        read(tmp_path / "absent.csv")
