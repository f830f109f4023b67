"""Flags that fill a model of options. Choices, defaults and limits come from that model."""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from tieline.errors import InputError

Options = TypeVar("Options", bound=BaseModel)


@dataclass(frozen=True)
class Flag:
    """A flag with `gather` may be repeated."""

    placeholder: str
    help: str
    parse: Callable[[str], object] = str
    gather: Callable[[list[Any]], object] | None = None

    def value(self, texts: list[str]) -> object:
        return self.gather([*map(self.parse, texts)]) if self.gather else self.parse(texts[-1])


def add_flags(
    group: "argparse._ArgumentGroup", model: type[BaseModel], flags: Mapping[str, Flag]
) -> None:
    for name, flag in flags.items():
        field, text = model.model_fields[name], flag.help
        if flag.placeholder == "NAME":
            text += ": " + ", ".join(_choices(field.annotation))
        default = field.default
        if isinstance(default, list):
            default = ",".join(str(value) for value in default if value is not None)
        if default:
            text += f" (default {default})"
        if flag.gather:
            text += "; may be repeated"
        group.add_argument(spelled(name), action="append", metavar=flag.placeholder, help=text)


def options_from(
    arguments: argparse.Namespace, model: type[Options], flags: Mapping[str, Flag], **more: object
) -> Options:
    """What is not given is left out, so that a preset can supply it."""
    given = {name: texts for name in flags if (texts := getattr(arguments, name))}
    places = {name: f"{spelled(name)} {' '.join(texts)}: " for name, texts in given.items()}
    for name, texts in given.items():
        try:
            more[name] = flags[name].value(texts)
        except ValueError as error:
            raise InputError(f"{places[name]}{error}") from None
    try:
        return model.model_validate(more)
    except ValidationError as error:
        raise InputError(_describe(error, places)) from None


def _choices(annotation: object) -> list[str]:
    """The words of a `Literal`, which may be optional."""
    if isinstance(annotation, str):
        return [annotation]
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def spelled(name: str) -> str:
    return "--" + name.replace("_", "-")


def _describe(error: ValidationError, places: dict[str, str]) -> str:
    lines = []
    for finding in error.errors():
        name = str(finding["loc"][0]) if finding["loc"] else ""
        lines.append(places.get(name, "") + finding["msg"].removeprefix("Value error, "))
    return "\n".join(dict.fromkeys(lines))
