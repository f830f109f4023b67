"""Pydantic's findings in Tieline's own words: what to give, and where."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

Location = tuple[int | str, ...]

# What Pydantic puts into a location to say which member of a union it tried.
_MEMBER = re.compile(r"(?:constrained-)?(?:float|int|str|bool)|[a-z-]+\[.*\]|\[key\]")
_WANTED = {
    "finite_number": "a finite number",
    "greater_than": "more than {gt}",
    "greater_than_equal": "at least {ge}",
    "less_than": "less than {lt}",
    "less_than_equal": "at most {le}",
    "multiple_of": "a multiple of {multiple_of}",
    "literal_error": "{expected}",
    "enum": "{expected}",
    "union_tag_invalid": "one of {expected_tags} as {discriminator}",
    "union_tag_not_found": "its {discriminator}",
    "string_too_long": "at most {max_length} characters",
    "string_pattern_mismatch": "a text of the form {pattern}",
    "string_unicode": "a text without broken characters",
    "none_required": "nothing",
}
# By the first word of any other type of finding.
_KINDS = {
    "a number": ("float", "decimal"),
    "a whole number": ("int",),
    "true or false": ("bool",),
    "a text": ("string", "bytes"),
    "a list": ("list", "tuple", "set", "frozen", "iterable"),
    "names with their values": ("dict", "mapping", "model", "dataclass"),
    "a date and a time": ("datetime", "date", "time", "timezone"),
}
_OWN = ("value_error", "assertion_error")
_OTHERS = {"missing": "this is missing", "extra_forbidden": "there is no such field"}


@dataclass(frozen=True)
class Finding:
    location: Location
    cause: str
    given: object
    kind: str

    @property
    def is_missing(self) -> bool:
        return self.kind == "missing"

    @property
    def is_own(self) -> bool:
        """Whether one of Tieline's own checks gave the cause."""
        return self.kind in _OWN


def findings_of(errors: Iterable[Mapping[str, Any]]) -> list[Finding]:
    """One for each place, however many members of a union have refused it."""
    by_place: dict[Location, list[Mapping[str, Any]]] = {}
    for error in errors:
        location = tuple(part for part in error["loc"] if not _MEMBER.fullmatch(str(part)))
        by_place.setdefault(location, []).append(error)
    return [
        Finding(location, _cause(same), same[0].get("input"), same[0]["type"])
        for location, same in by_place.items()
    ]


def describe_invalid(error: ValidationError) -> str:
    """As one line, each finding with the field it concerns."""
    return "; ".join(
        f"{dotted(each.location)}: {each.cause}" if each.location else each.cause
        for each in findings_of(error.errors())
    )


def dotted(location: Sequence[int | str]) -> str:
    return ".".join(map(str, location))


def _cause(errors: Sequence[Mapping[str, Any]]) -> str:
    for error in errors:
        if error["type"] in _OWN:
            return str(error["msg"]).partition(", ")[2]
    if wanted := dict.fromkeys(filter(None, map(_wanted, errors))):
        return f"give {', or '.join(wanted)}"
    return _OTHERS.get(errors[0]["type"], "this value cannot be used")


def _wanted(error: Mapping[str, Any]) -> str | None:
    kind, context = error["type"], error.get("ctx", {})
    if kind in ("too_short", "too_long"):
        end, count = ("least", "min_length") if kind == "too_short" else ("most", "max_length")
        return f"at {end} {'one entry' if context[count] == 1 else f'{context[count]:,} entries'}"
    if kind == "string_too_short":
        least = context["min_length"]
        return "a text" if least == 1 else f"at least {least} characters"
    if kind in _WANTED:
        return _WANTED[kind].format_map({name: _shown(value) for name, value in context.items()})
    return next((words for words, starts in _KINDS.items() if kind.split("_")[0] in starts), None)


def _shown(value: object) -> object:
    return f"{value:.10g}" if isinstance(value, float) else value
