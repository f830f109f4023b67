"""The flags of a fit. Choices, defaults and limits come from `FitOptions`, which judges them."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import ValidationError

from tieline.errors import InputError
from tieline.regression.options import FitOptions


def _items(text: str) -> list[str]:
    """Semicolons separate names that contain commas."""
    return [item.strip() for item in text.split(";" if ";" in text else ",")]


def _two_numbers(text: str) -> list[str]:
    if len(items := _items(text)) != 2:
        raise ValueError("give two numbers, separated by a comma")
    return items


def _pair(text: str) -> list[str]:
    if len(items := _items(text)) != 2:
        raise ValueError("give two components, as in 1,2; put ; between names that contain commas")
    return items


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise ValueError("give a parameter and an equals sign first, as in b12=")
    return name.strip(), value


def _controls(text: str) -> list[tuple[str, str]]:
    if not all("=" in item for item in _items(text)):
        raise ValueError("give names and values, as in F=0.7,CR=0.9")
    return [_assignment(item) for item in _items(text)]


def _range(text: str) -> tuple[str, list[str]]:
    name, ends = _assignment(text)
    return name, _two_numbers(ends)


def _by_name(entries: list[tuple[str, object]]) -> dict[str, object]:
    values: dict[str, object] = {}
    for name, value in entries:
        if values.setdefault(name, value) != value:
            raise ValueError(f"{name} is given twice, with different values")
    return values


@dataclass(frozen=True)
class Flag:
    """A flag with `gather` may be repeated."""

    placeholder: str
    help: str
    parse: Callable[[str], object] = str
    gather: Callable[[list[Any]], object] | None = None

    def value(self, texts: list[str]) -> object:
        return self.gather([*map(self.parse, texts)]) if self.gather else self.parse(texts[-1])


FLAGS = {
    "model": Flag("NAME", "Gibbs-energy model"),
    "alpha": Flag("VALUE", "NRTL's non-randomness: a number, or fit"),
    "r": Flag("R1,R2,...", "UNIQUAC's volumes (default: from the file, or looked up)", _items),
    "q": Flag("Q1,Q2,...", "UNIQUAC's areas, likewise", _items),
    "fixed": Flag("PARAMETER=VALUE", "such as b12=300 or alpha13=0.3", _assignment, _by_name),
    "ranges": Flag("PARAMETER=LOW,HIGH", "such as tau21=0,5", _range, _by_name),
    "miscible": Flag("I,J", "a pair that must not split, by numbers or names", _pair, list),
    "partly_miscible": Flag("I,J", "a pair that must split", _pair, list),
    "blend": Flag("I,J,...", "fit these as one; other flags count components afterwards", _items),
    "objective": Flag("NAME", "what is minimised"),
    "tie_line_weights": Flag("W1,W2,...", "one for each tie line; 0 leaves it out", _items),
    "phase_weights": Flag("WI,WII", "one for each phase", _two_numbers),
    "component_weights": Flag("W1,W2,...", "one for each component", _items),
    "solute": Flag("I", "the component held at its measured fraction for a second RMSD"),
    "solute_phase": Flag("I|II", "the phase in which it is held"),
    "preset": Flag("NAME", "a paper's settings, which other flags override"),
    "optimizer": Flag("NAME", "search method"),
    "controls": Flag(
        "NAME=VALUE,...",
        "the optimizer's control parameters, such as F=0.7,CR=0.9",
        _controls,
        lambda groups: _by_name([entry for group in groups for entry in group]),
    ),
    "population": Flag("N", "size of the population; for auto, starts per round"),
    "iterations": Flag("N", "most iterations; for auto, most rounds"),
    "stagnation": Flag("N", "stop after this many iterations without a gain"),
    "start": Flag("NAME", "two-step first searches on the activity objective"),
    "finish": Flag("NAME", "local search from the optimizer's best point"),
    "bounds": Flag("LOW,HIGH", "limits of a + b/T; write --bounds=-5,20 with the =", _two_numbers),
    "seed": Flag("N", "the same seed repeats a fit"),
}
SWITCHES = {
    "allow_unsound": "search on the objective alone; the result is still judged",
    "leave_one_out": "also predict each tie line from a fit to the others",
}


def add_fit_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the fit")
    for name, flag in FLAGS.items():
        field, text = FitOptions.model_fields[name], flag.help
        if flag.placeholder == "NAME":
            text += ": " + ", ".join(_choices(field.annotation))
        if field.default:
            text += f" (default {field.default})"
        if flag.gather:
            text += "; may be repeated"
        group.add_argument(_spelled(name), action="append", metavar=flag.placeholder, help=text)
    for name, text in SWITCHES.items():
        group.add_argument(_spelled(name), action="store_true", help=text)


def fit_options(arguments: argparse.Namespace) -> FitOptions:
    given = {name: texts for name in FLAGS if (texts := getattr(arguments, name))}
    places = {name: f"{_spelled(name)} {' '.join(texts)}: " for name, texts in given.items()}
    # What is not given is left out, so that a preset can supply it.
    values: dict[str, object] = {name: True for name in SWITCHES if getattr(arguments, name)}
    for name, texts in given.items():
        try:
            values[name] = FLAGS[name].value(texts)
        except ValueError as error:
            raise InputError(f"{places[name]}{error}") from None
    try:
        return FitOptions.model_validate(values)
    except ValidationError as error:
        raise InputError(_describe(error, places)) from None


def _choices(annotation: object) -> list[str]:
    """The words of a `Literal`, which may be optional."""
    if isinstance(annotation, str):
        return [annotation]
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _spelled(name: str) -> str:
    return "--" + name.replace("_", "-")


def _describe(error: ValidationError, places: dict[str, str]) -> str:
    lines = []
    for finding in error.errors():
        name = str(finding["loc"][0]) if finding["loc"] else ""
        lines.append(places.get(name, "") + finding["msg"].removeprefix("Value error, "))
    return "\n".join(dict.fromkeys(lines))
