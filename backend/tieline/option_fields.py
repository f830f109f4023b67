"""An option is one field. Its flag, its control on a form and its row in the manual follow."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import Any

from pydantic import BaseModel, Field

GROUPS = ("study", "model", "checks", "search")
_LIMITS = ("ge", "le", "lt", "min_length")


class Options(BaseModel, frozen=True, extra="forbid", use_attribute_docstrings=True):
    """The docstring under a field is its description, for a chemist to read."""


@dataclass(frozen=True)
class Option:
    name: str
    title: str
    description: str
    default: Any
    kind: str  # See `_kind`.
    choices: list[str]
    schema: dict[str, Any]  # Of one value, with its type and limits.
    # These are given to `option`, and say how it is shown.
    group: str = "model"  # One of GROUPS.
    unset: str = "automatic"  # What None means.
    example: str = ""  # As it is typed after the flag.
    when: str = ""  # "model=a,b": a form offers it only with these choices.
    labels: Mapping[str, str] = field(default_factory=dict)  # Of the choices.
    meanings: Mapping[str, str] = field(default_factory=dict)  # Shown beside choices to tick.


def option(default: Any, title: str, **more: Any) -> Any:
    """`more` holds pydantic's limits and the last fields of `Option`."""
    limits = {key: more.pop(key) for key in _LIMITS if key in more}
    text = more.pop("description", None)
    return Field(default, title=title, description=text, json_schema_extra={"x-ui": more}, **limits)


def like(model: type[Options], name: str, default: Any, title: str = "", **more: Any) -> Any:
    """An option of `model` again. A list of its values takes the words, but not the limits."""
    other: Any = model.model_fields[name]
    same = other.json_schema_extra["x-ui"] | {"description": other.description}
    for limit in [] if isinstance(default, list) else other.metadata:
        same |= asdict(limit)
    return option(default, title or other.title, **same | more)


@cache
def describe(model: type[Options]) -> dict[str, Option]:
    options = {}
    for name, schema in model.model_json_schema()["properties"].items():
        whole, default = _given(schema), model.model_fields[name].default
        one = _given(whole.get("items", whole))
        choices = one.get("enum", [one["const"]] if "const" in one else [])
        words = schema["title"], " ".join(schema["description"].split())
        options[name] = Option(name, *words, default, _kind(whole), choices, one, **schema["x-ui"])
    return dict(sorted(options.items(), key=lambda item: GROUPS.index(item[1].group)))


def _given(schema: dict[str, Any]) -> dict[str, Any]:
    """The schema of a value that is not None."""
    forms = [form for form in schema.get("anyOf", [schema]) if form.get("type") != "null"]
    return forms[0] if len(forms) == 1 else {}


def _kind(schema: dict[str, Any]) -> str:
    """A `record` has fields of its own, and neither a flag nor a control is derived for it."""
    if "prefixItems" in schema:
        return "pair"
    if "items" in schema:
        return {"choice": "ticks", "pair": "pairs"}.get(_kind(schema["items"]), "list")
    if values := schema.get("additionalProperties"):
        return {"number": "named", "pair": "ranges", "text": "texts"}.get(_kind(values), "record")
    if "enum" in schema or "const" in schema:
        return "choice"
    plain = {"boolean": "tick", "integer": "number", "number": "number"}
    is_record = all("$ref" in form for form in schema.get("anyOf", [schema]))
    return "record" if is_record else plain.get(schema.get("type", ""), "text")
