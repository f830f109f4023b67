"""Numbers and symbols as the pages print them."""

import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from markupsafe import Markup

from tieline.arrays import Array
from tieline.measurements import Measurements
from tieline.models.catalogue import models_with
from tieline.regression.options import FitOptions
from tieline.report import numbers
from tieline.report.steering import weight_phrases

_MOST_DECIMALS = 8
_SCRIPT_TAGS = {"<sub>": "sub", "<super>": "sup"}


def fraction(value: float) -> str:
    return numbers.fraction(value).replace("e-0", "e-").replace("e-", "e−")


def percent(share: float) -> str:
    """With the decimals that it takes to tell it from none and from all."""
    rest = 100 * min(share, 1 - share)
    decimals = -math.floor(math.log10(rest)) if rest > 0 else 0
    return f"{100 * share:.{min(max(2, decimals), _MOST_DECIMALS)}f}"


def parameter(value: float, digits: int = 7) -> str:
    """With a plain hyphen for minus, because these numbers get pasted into simulators."""
    return f"{value + 0.0:.{digits}g}"


def with_error(value: float, error: float | None) -> str:
    """Both to the error's second digit, or to whole numbers."""
    if not error:
        return f"{value:.5g}"
    decimals = min(max(0, 1 - math.floor(math.log10(error))), _MOST_DECIMALS)
    return f"{value:z.{decimals}f} ± {error:.{decimals}f}"


def symbol(name: str) -> Markup:
    """A parameter's name, such as alpha12, as it is written in an equation."""
    letters = name.rstrip("0123456789")
    # In many fonts an italic α looks just like an italic a.
    letter = "α" if letters in ("alpha", "α") else Markup("<i>{}</i>").format(letters)
    return Markup("{}<sub>{}</sub>").format(letter, name.removeprefix(letters))


def numbered(names: Sequence[str]) -> list[tuple[int, str]]:
    return list(enumerate(names, start=1))


def labelled(choices: Iterable[str]) -> list[tuple[str, str]]:
    """Each with its label in a list; a unit such as kg/m3 gets its superscript."""
    return [(one, one.replace("m3", "m³") if "/" in one else one.capitalize()) for one in choices]


def plain(value: str | float | None) -> str:
    """For a field of a form."""
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(value)


def sentence(message: str) -> str:
    return message[:1].upper() + message[1:] + ("" if message.endswith((".", "?")) else ".")


def options_summary(options: Mapping[str, Any]) -> str:
    """What tells a fit from its siblings: the options that are not the defaults."""
    defaults = FitOptions().model_dump(mode="json")
    if options.get("aim") == "simulation" and options.get("model") in models_with("alpha"):
        defaults["alpha"] = "fit"
    changes = [
        name.replace("_", " ") + ("" if value is True else f" {_option_text(value)}")
        for name, value in options.items()
        if value != defaults.get(name) and name not in ("initial", "tie_line_weights")
    ]
    changes += weight_phrases(options.get("tie_line_weights"))
    if options.get("initial"):
        changes.append("from given parameters")
    return ", ".join(changes) or "default options"


def _option_text(value: object) -> str:
    if isinstance(value, Mapping):
        return " ".join(f"{name}={_option_text(entry)}" for name, entry in value.items())
    if isinstance(value, list | tuple):
        if any(isinstance(item, list | tuple) for item in value):
            return " ".join(map(_option_text, value))
        return f"({', '.join(map(_option_text, value))})"
    return parameter(value) if isinstance(value, float) else str(value)


def typeset(equation: str) -> Markup:
    """Unicode sub- and superscripts as HTML ones, which every font can show."""
    parts = []
    for tag, run in groupby(equation, key=_script_tag):
        text = "".join(run)
        if tag:
            plain = unicodedata.normalize("NFKC", text)
            parts.append(Markup("<{0}>{1}</{0}>").format(tag, plain))
        else:
            parts.append(Markup.escape(text))
    return Markup().join(parts)


def _script_tag(character: str) -> str | None:
    return _SCRIPT_TAGS.get(unicodedata.decomposition(character).partition(" ")[0])


@dataclass(frozen=True, eq=False)
class FractionTable:
    label: str
    symbol: str
    fractions: Array


def fraction_tables(measurements: Measurements) -> Sequence[FractionTable]:
    """The file's own basis comes first, so that users recognise their numbers."""
    mole = FractionTable("Mole fractions", "x", measurements.compositions)
    molar_masses = [component.molar_mass for component in measurements.components]
    if None in molar_masses:
        return [mole]
    masses = measurements.compositions * np.array(molar_masses)
    mass = FractionTable("Mass fractions", "w", masses / masses.sum(axis=2, keepdims=True))
    return [mass, mole] if measurements.basis == "mass" else [mole, mass]
