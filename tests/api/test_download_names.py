"""However long a system's name, a download's stays short, distinct and ends with its format."""

import re
from urllib.parse import unquote

import pytest

from tests.api.labs import add_system
from tieline.web.downloads import download


def name_of(stem):
    header = download(b"", stem, "json", "application/json").headers["content-disposition"]
    return unquote(re.split("filename=\"|filename\\*=UTF-8''", header)[-1].rstrip('"'))


@pytest.mark.parametrize("word", ["imidazolium ", "水", "𝒳"])
@pytest.mark.parametrize("count", [1, 7, 100])
def test_long_names_differ_where_their_stems_do(word, count):
    stems = [f"{word * count} {part} {word * count} nrtl fit dwsim" for part in ("ethyl", "butyl")]
    names = {*map(name_of, stems)}
    assert len(names) == 2
    assert all(name.endswith("-nrtl-fit-dwsim.json") for name in names)
    assert max(len(name.encode()) for name in names) < 150


def test_two_fits_of_one_system_and_model_have_their_own_names(lab):
    api = lab.visitor()
    system = add_system(api)
    first, second = (lab.add_result(api, system) for _ in range(2))
    names = [
        api.get(f"/fits/{fit}/export").headers["content-disposition"]
        for fit in (first, first, second)
    ]
    assert names[0] == names[1] != names[2]
