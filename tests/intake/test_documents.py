"""Parameter files."""

import json

import pytest

from tieline.errors import InputError
from tieline.intake.documents import read_document
from tieline.models.parameters import ParameterSet

DOCUMENT = {
    "components": ["water", "γ-valerolactone"],
    "model": "nrtl",
    "parameters": {"a": [[0, 1], [2, 0]], "b": [[0, 300], [4, 0]], "alpha": [[0, 0.2], [0.2, 0]]},
}
TEXT = json.dumps(DOCUMENT, ensure_ascii=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_encodings_of_editors_and_of_powershell(encoding, tmp_path):
    (tmp_path / "p.json").write_text(TEXT, encoding)
    assert read_document(tmp_path / "p.json", ParameterSet).model_dump() == DOCUMENT


def test_a_code_page_is_not_guessed(tmp_path):
    (tmp_path / "p.json").write_text(TEXT, "gbk")
    with pytest.raises(InputError, match="not UTF-8"):
        read_document(tmp_path / "p.json", ParameterSet)


def test_the_model_may_be_in_capitals(tmp_path):
    (tmp_path / "p.json").write_text(TEXT.replace("nrtl", "NRTL"), "utf-8")
    assert read_document(tmp_path / "p.json", ParameterSet).model == "nrtl"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "the file is empty"),
        (TEXT[:-1], f"line 1, column {len(TEXT)}: this is not valid JSON"),
        (f"{TEXT}\n{TEXT}", "line 2, column 1: more follows"),
        ("[1, 2]", "expected one JSON object"),
        ("[" * 100_000, "nested too deeply"),
        ("{}", "missing: components, model, parameters"),
        (TEXT.replace('"b"', '"a"'), "“a” is given twice"),
        (TEXT.replace("300", '"many"'), "parameters.b, row 1, column 2 is “many”"),
        (TEXT.replace("300", "NaN"), "parameters.b, row 1, column 2 is “nan”"),
        (TEXT.replace("300", "9" * 5000), "thousands of digits"),
        (TEXT.replace("[4, 0]", "[4]"), "parameters.b must have 2 rows of 2 numbers"),
        (TEXT.replace("alpha", "alfa"), "there is no parameter 'alfa'"),
        (TEXT.replace(', "alpha": [[0, 0.2], [0.2, 0]]', ""), "parameters.alpha is missing"),
        (TEXT.replace("nrtl", "wilson"), "model is “wilson”"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_names_the_place_and_the_cause(text, expected, tmp_path):
    (tmp_path / "p.json").write_text(text, "utf-8")
    with pytest.raises(InputError, match=r"p\.json: ") as caught:
        read_document(tmp_path / "p.json", ParameterSet)
    assert expected in str(caught.value)
