"""No wording of the validator reaches a user."""

import re
from pathlib import Path
from typing import get_args

import pytest
from pydantic import ValidationError
from pydantic_core import ErrorType

import tieline
from tieline import FitOptions
from tieline.jobs.kinds import OFFERED
from tieline.refusals import describe_invalid, findings_of

VALIDATOR = re.compile(
    r"Input should|should (have|match)|Field required|Extra inputs|Value error|Assertion failed"
    r"|unable to parse|literal\[|constrained-|function-|list\[|\.float\b|cannot be used$"
)
BAD = (None, "x", "", -1, 1e300, 0.5, float("nan"), True, [], ["x"], [[]] * 3, {"x": "y"}, {})


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"ranges": {"b12": ["low", 5]}}, "ranges.b12.0: give a number"),
        ({"solute": 0.5}, "solute: give a whole number, or a text"),
        ({"seed": 1.5}, "seed: give a whole number"),
        ({"r": [0.01]}, "r.0: give at least 0.1"),
        ({"bounds": [1, 2, 3]}, "bounds: give at most 2 entries"),
        ({"colour": "red"}, "colour: there is no such field"),
    ],
)
def test_a_refusal_says_what_to_give(given, words):
    with pytest.raises(ValidationError) as refused:
        FitOptions(**given)
    assert describe_invalid(refused.value) == words


@pytest.mark.parametrize("kind", OFFERED, ids=lambda kind: kind.name)
def test_any_bad_value_of_any_field_is_refused_in_plain_words(kind):
    refusals = []
    for given in ({name: value} for name in kind.request.model_fields for value in BAD):
        try:
            kind.request.model_validate(given)
        except ValidationError as error:
            refusals.append(describe_invalid(error))
    assert refusals
    assert [words for words in refusals if VALIDATOR.search(words)] == []


def test_every_type_of_finding_has_words_of_ours():
    names = "gt ge lt le multiple_of min_length max_length pattern expected expected_tags"
    context = dict.fromkeys([*names.split(), "discriminator"], 2)
    for kind in set(get_args(ErrorType)) - {"value_error", "assertion_error"}:
        [finding] = findings_of([{"type": kind, "loc": ("x",), "msg": "THEIRS", "ctx": context}])
        assert "THEIRS" not in finding.cause


def test_no_other_module_quotes_the_validator():
    sources = Path(tieline.__file__).parent.rglob("*.py")
    quoting = [path.name for path in sources if re.search(r"\[.msg.\]", path.read_text("utf-8"))]
    assert quoting == ["refusals.py"]
