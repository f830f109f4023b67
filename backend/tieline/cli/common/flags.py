"""Flags that fill a class of options. Names, help, choices and defaults come from its fields."""

import argparse
import re
from itertools import groupby
from typing import Any, TypeVar

from pydantic import ValidationError

from tieline.errors import InputError, concerning
from tieline.option_fields import Option, Options, describe
from tieline.refusals import findings_of

Filled = TypeVar("Filled", bound=Options)

PLACEHOLDERS = {
    "choice": "NAME",
    "ticks": "NAME,...",
    "number": "N",
    "text": "VALUE",
    "list": "A,B,...",
    "pair": "A,B",
    "pairs": "I,J",
    "named": "NAME=VALUE,...",
    "ranges": "NAME=LOW,HIGH",
    "texts": "NAME=TEXT",
}


def flag_of(option: Option) -> str:
    return ("--no-" if option.default is True else "--") + option.name.replace("_", "-")


def example_of(option: Option) -> str:
    """Without the equals sign, a minus would begin another flag."""
    return flag_of(option) + ("=" if option.example.startswith("-") else " ") + option.example


def default_of(option: Option) -> str:
    values = option.default if isinstance(option.default, list | dict) else [option.default]
    return ",".join(option.unset if value is None else str(value) for value in values) or "none"


def add_flags(
    parser: argparse.ArgumentParser, model: type[Options], *, single: bool = False
) -> None:
    """With `single`, argparse holds the choices and defaults: no preset or study can vary them."""
    flagged = (option for option in describe(model).values() if option.kind != "record")
    for title, options in groupby(flagged, lambda option: option.group):
        group = parser.add_argument_group(f"the {title}")
        for option in options:
            flag, text = flag_of(option), option.description.replace("%", "%%")
            if option.kind == "tick":
                text = f"Turns this off: {text}" if option.default else text
                group.add_argument(flag, action="store_true", dest=option.name, help=text)
                continue
            text += f" Choices: {', '.join(option.choices)}." * bool(option.choices)
            text += f" Example: {example_of(option)}." * bool(option.example)
            text += " May be repeated." * _adds_up(option) + f" Default: {default_of(option)}."
            how: dict[str, Any] = {"action": "append"}
            if single and option.kind in ("number", "choice"):
                how = {"choices": option.choices or None, "default": option.default}
            group.add_argument(flag, metavar=_placeholder(option), help=text, **how)


def options_from(arguments: argparse.Namespace, model: type[Filled], **values: object) -> Filled:
    """What is not given is left out, so that a preset can supply it."""
    places: dict[object, str] = {}
    for name, option in describe(model).items():
        if name in values or (given := getattr(arguments, name, None)) is None or given is False:
            continue
        if option.kind == "tick":
            values[name] = not option.default
        else:
            texts = given if isinstance(given, list) else [str(given)]
            places[name] = f"{flag_of(option)} {' '.join(texts)}: "
            with concerning(places[name].removesuffix(": ")):
                values[name] = parse(option, texts if _adds_up(option) else texts[-1:])
    try:
        return model.model_validate(values)
    except ValidationError as error:
        causes = ((each.location or ("",), each.cause) for each in findings_of(error.errors()))
        lines = (places.get(at[0], f"{at[0]}: " if at[0] else "") + why for at, why in causes)
        raise InputError("\n".join(dict.fromkeys(lines))) from None


def parse(option: Option, texts: list[str]) -> object:
    """Only the shape is read here. The option's class judges the values."""
    items = [item for text in texts for item in split_items(text)]
    match option.kind:
        case "pair":
            return _two(texts[0])
        case "pairs":
            return [_two(text) if _size(option) == 2 else _row(option, text) for text in texts]
        case "list" | "ticks":
            return [
                None if option.default and item == option.unset else plain(item) for item in items
            ]
        case "named" | "ranges" | "texts":
            named: dict[str, object] = {}
            for entry in _settings(texts) if option.kind == "named" else texts:
                name, sign, text = map(str.strip, entry.partition("="))
                if not sign:
                    raise InputError(f"give names and values, as in {example_of(option)}")
                value: object = text
                if option.kind != "texts":
                    value = _two(text) if option.kind == "ranges" else plain(text)
                if named.setdefault(name, value) != value:
                    raise InputError(f"{name} is given twice, with different values")
            return named
    return plain(texts[0])


def plain(text: str) -> str:
    """A number in its plain spelling. A name or a word stays as it is."""
    from tieline.intake.typed_numbers import meanings, plain_number  # slow to import

    return plain_number(text) if meanings(text) else text


def split_items(text: str) -> list[str]:
    """Commas separate, unless there is a semicolon. Only then can a comma be part of an item."""
    return [item.strip() for item in text.split(";" if ";" in text else ",")]


def _settings(texts: list[str]) -> list[str]:
    """A name never begins with a digit, so the comma of "b12=0,3" belongs to the number."""
    return [entry for text in texts for entry in re.split(r";|,(?!\d)", text)]


def _adds_up(option: Option) -> bool:
    """A list of one value for each component is replaced; values to compare are joined."""
    return option.kind in ("pairs", "named", "ranges", "texts", "ticks") or (
        option.kind == "list" and bool(option.default)
    )


def _placeholder(option: Option) -> str:
    is_row = option.kind == "pairs" and _size(option) > 2
    return "I,J,VALUE,T" if is_row else PLACEHOLDERS[option.kind]


def _size(option: Option) -> int:
    return len(option.schema["prefixItems"])


def _row(option: Option, text: str) -> list[str]:
    if len(items := split_items(text)) != _size(option):
        raise InputError(
            f"give {_size(option)} values, as in {option.example}; put ; between names with commas"
        )
    return [plain(item) for item in items]


def _two(text: str) -> list[str]:
    if len(items := split_items(text)) != 2:
        raise InputError("give two numbers or names, as in 1,2; put ; between names with commas")
    return [plain(item) for item in items]
