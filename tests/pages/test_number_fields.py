"""No field and no script can read a number in a way of its own."""

import re

from tests.support import ROOT

NOT_TYPED_IN = r'type="(checkbox|radio|range|file|hidden|password)"'


def found_in(folder, files, pattern):
    return [
        (path.name, found[0])
        for path in sorted((ROOT / folder).rglob(files))
        for found in re.finditer(pattern, path.read_text())
    ]


def test_every_field_says_whether_it_holds_numbers_or_text():
    fields = found_in("frontend/templates", "*.html", r"<(input|textarea)\b[^>]*>")
    typed = [(name, tag) for name, tag in fields if not re.search(NOT_TYPED_IN, tag)]
    assert len(typed) > 30
    assert [field for field in typed if not re.search(r"data-(number=|text\b)", field[1])] == []
    # The browser would drop or reinterpret a comma before any script saw it.
    assert [field for field in typed if re.search(r"\stype=", field[1])] == []


def test_only_one_script_turns_a_field_into_a_number():
    own_way = (
        r"parseFloat|parseInt|valueAsNumber|\bNumber\([^;\n]*\b(value|text)\b|[=(,] ?\+\w+\.value"
    )
    uses = found_in("frontend/scripts", "*.js", own_way)
    assert {name for name, _ in uses} == {"numbers.js"}
    assert found_in("frontend/scripts", "*.js", r'createElement\("(input|textarea)') == []


def test_no_route_or_flag_has_a_parser_of_its_own():
    own_way = r"\bfloat\([^)\n]*\b(text|texts|query)\b|type=float|\bparse_(number|measured)\b"
    assert found_in("backend/tieline/web", "*.py", own_way) == []
    assert found_in("backend/tieline/cli", "*.py", own_way) == [
        ("inputs.py", "float(text"),  # what the first release took
        ("inputs.py", "float(plain_number(text"),
    ]
