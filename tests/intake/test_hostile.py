"""Files made to exhaust the reader are refused, under a cap on memory and processor time."""

import io
import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.intake.writers import workbook

CAPPED = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
import tieline
for path in sys.argv[1:]:
    try:
        tieline.read(path)
    except tieline.InputError as error:
        print(json.dumps(str(error)))
"""
SHEET = "xl/worksheets/sheet1.xml"
ENTITIES = b'<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;&b;">]><DataReport>&c;</DataReport>'
NESTED = b"<DataReport>" + b"<a>" * 1_000_000
ROWS = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'


def with_sheet(data, claimed_size=None, part=SHEET):
    stream = io.BytesIO()
    original = zipfile.ZipFile(io.BytesIO(workbook({"a": [[1]]})))
    with original, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in original.namelist():
            if name != part:
                archive.writestr(name, original.read(name))
        archive.writestr(part, data)
        if claimed_size:
            archive.getinfo(SHEET).file_size = claimed_size
    return stream.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_hostile_files_are_refused(tmp_path):
    end = b"</sheetData></worksheet>"
    cases = [
        (with_sheet(b" " * 40_000_000), "unpacks to more than"),
        (with_sheet(b" ", claimed_size=5 * 10**9), "unpacks to more than"),
        (with_sheet(b" " * 40_000_000, claimed_size=100), "damaged workbook"),
        (with_sheet(ENTITIES), "entities"),
        (with_sheet(NESTED), "nested too deeply"),
        (with_sheet(b" " * 5000 + NESTED), "nested too deeply"),
        (with_sheet(ROWS + b'<row r="999999999999"/>' + end), "too many cells"),
        (with_sheet(ROWS + b'<row><c r="XFD1"><v>1</v></c></row>' + end), "500 columns"),
        (with_sheet(NESTED, part="xl/disguised.bin"), "too large"),
        ((b"1," * 499 + b"\n") * 10_000, "500,000 cells"),
        (ENTITIES, "entities"),
        (ENTITIES.decode().encode("utf-16"), "entities"),
        (NESTED, "nested too deeply"),
        (b"<DataReport>" + b"<a/>" * 2_000_000, "too large"),
        (b"<DataReport " + b"a" * 10_000_000, "far too long"),
        *(
            (unit * (10_000_000 // len(unit)), "far too long")
            for unit in (b"1", b"0.5,", b"#", b"a ")
        ),
    ]
    paths = [tmp_path / str(k) for k in range(len(cases))]
    for path, (content, _) in zip(paths, cases, strict=True):
        path.write_bytes(content)
    run = subprocess.run(
        [sys.executable, "-c", CAPPED, *paths],
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert run.returncode == 0, run.stderr
    for line, (_, cause) in zip(run.stdout.splitlines(), cases, strict=True):
        assert cause in json.loads(line)
