"""The flags of a fit. Choices, defaults and limits come from `FitOptions`, which judges them."""

import argparse
from typing import get_args

from pydantic import ValidationError

from tieline.errors import InputError
from tieline.regression.options import FitOptions

# Field: placeholder and help.
FLAGS = {
    "model": ("NAME", "Gibbs-energy model"),
    "alpha": ("VALUE", "NRTL's non-randomness: a number, or fit"),
    "objective": ("NAME", "what is minimised"),
    "optimizer": ("NAME", "search method"),
    "population": ("N", "size of the optimizer's population"),
    "iterations": ("N", "most iterations of the optimizer"),
    "bounds": ("LOW,HIGH", "limits of a + b/T; write --bounds=-5,20 with the equals sign"),
    "seed": ("N", "the same seed repeats a fit"),
}


def add_fit_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the fit")
    for name, (placeholder, text) in FLAGS.items():
        field = FitOptions.model_fields[name]
        if placeholder == "NAME":
            text += ": " + ", ".join(get_args(field.annotation))
        if field.default is not None:
            text += f" (default {field.default})"
        group.add_argument(f"--{name}", metavar=placeholder, help=text)
    group.add_argument(
        "--allow-unsound",
        action="store_true",
        help="search on the objective alone; the result is still judged",
    )


def fit_options(arguments: argparse.Namespace) -> FitOptions:
    texts = {name: text for name in FLAGS if (text := getattr(arguments, name)) is not None}
    values = {**texts, "allow_unsound": arguments.allow_unsound}
    if "bounds" in texts:
        values["bounds"] = texts["bounds"].split(",")
        if len(values["bounds"]) != 2:
            raise InputError(f"--bounds {texts['bounds']}: give two numbers, as in --bounds=-5,20")
    try:
        return FitOptions.model_validate(values)
    except ValidationError as error:
        raise InputError(_describe(error, texts)) from None


def _describe(error: ValidationError, texts: dict[str, str]) -> str:
    lines = []
    for finding in error.errors():
        name = str(finding["loc"][0]) if finding["loc"] else ""
        place = f"--{name} {texts[name]}: " if name in texts else ""
        lines.append(place + finding["msg"].removeprefix("Value error, "))
    return "\n".join(dict.fromkeys(lines))
