"""Writes docs/reference/options.md from the fields. Run `python -m tools.options_reference`."""

import inspect
from collections.abc import Iterable
from pathlib import Path

import tieline
from tieline.cli.common.flags import default_of, example_of, flag_of
from tieline.optimize.catalogue import METHODS
from tieline.optimize.options import POPULATION_PER_VARIABLE
from tieline.option_fields import Option, Options, describe
from tieline.regression.presets import PRESETS

PAGE = Path(__file__).parents[1] / "docs" / "reference" / "options.md"
INTRODUCTION = """\
<!-- Written by `python -m tools.options_reference`. Change the option's field, not this page. -->

# Options

An option has the same name in Python and in the API, and its flag is that name with hyphens.
The words in bold are its label on a form.

On the command line, put commas between the items of a list, or semicolons if a name or a number
contains a comma. A component is its name, or its number counted from 1."""
STUDY = (
    "These come on top of the options of a fit. To compare on the command line, repeat a flag or "
    "give it several values with commas between them; `--bounds` must be repeated. You can compare "
)
# The heading, the class, and the command whose flags fill it.
SECTIONS: list[tuple[str, type[Options], str]] = [
    ("Fit", tieline.FitOptions, "fit"),
    ("Joint fit", tieline.JointOptions, "joint"),
    ("Article", tieline.ArticleOptions, "article"),
    ("What to measure next", tieline.FeedOptions, "suggest"),
    ("Study", tieline.StudyOptions, "study"),
    ("Equilibrium", tieline.EquilibriumOptions, "equilibrium"),
    ("Equilibrium study", tieline.EquilibriumStudyOptions, "equilibrium-study"),
    ("Densities", tieline.DensityOptions, "density"),
    ("Which liquid floats", tieline.LayeringOptions, "floats"),
]
# The flags that their commands write by hand.
OWN_FLAGS = {
    "constants": "--constants 'water: Tc=647.1'",
    "densities": "--density water=997",
    "molar_masses": "--molar-mass water=18.015",
    "vapour_pressures": "--vapour-pressures FILE.json",
    "settling_difference": "",
}
LIMITS = {"minimum": "from", "maximum": "to", "exclusiveMaximum": "to below"}


def page() -> str:
    sections = [section(*each) for each in SECTIONS]
    return "\n\n".join([INTRODUCTION, *sections, _optimizers(), _presets()]) + "\n"


def section(heading: str, model: type[Options], command: str) -> str:
    text = f"`tieline.{model.__name__}` in Python, and the flags of `tieline {command}`."
    if model.__doc__:
        text += "\n" + inspect.cleandoc(model.__doc__)
    if model is tieline.StudyOptions:
        text += f"\n{STUDY}{_code(type(model().compare).model_fields)}."
    if names := getattr(model, "not_for_auto", ()):
        text += f"\nThese need an optimizer other than `auto`: {_code(names)}."
    rows = map(_row, describe(model).values())
    return f"## {heading}\n\n{text}\n\n" + _table(["Option", "Flag", "Default", "Meaning"], rows)


def _row(option: Option) -> list[str]:
    flag = example_of(option) if option.example else flag_of(option)
    flag = OWN_FLAGS.get(option.name, "" if option.kind == "record" else flag)
    default = "" if isinstance(option.default, Options) else default_of(option)
    if option.kind == "tick":
        default = "on" if option.default else "off"
    meaning = f"**{option.title}.** {option.description}"
    if set(option.choices) >= set(METHODS):
        others = [f"`{name}`, or " for name in option.choices if name not in METHODS]
        meaning += f" Choices: {''.join(others)}the [optimizers below](#population-optimizers)."
    elif option.choices:
        meaning += f" Choices: {_code(option.choices)}."
    given = option.schema
    if limits := [f"{word} {given[key]:,.16g}" for key, word in LIMITS.items() if key in given]:
        meaning += f" {' '.join(limits).capitalize()}."
    return [f"`{option.name}`", f"`{flag}`" if flag else "", default, meaning]


def _optimizers() -> str:
    rows = (
        [
            f"`{name}`",
            method.label,
            str(method.population or f"{POPULATION_PER_VARIABLE} per variable"),
            f"{method.iterations:,}",
            "<br>".join(f"`{k}` = {c.default:g}: {c.meaning}" for k, c in method.controls.items()),
        ]
        for name, method in METHODS.items()
    )
    table = _table(["Optimizer", "Method", "Population", "Iterations", "Controls"], rows)
    return f"## Population optimizers\n\nThese values hold where you give none.\n\n{table}"


def _presets() -> str:
    rows = (
        [f"`{name}`", preset.label, _code(f"{k}={v!r}" for k, v in preset.options.items())]
        for name, preset in PRESETS.items()
    )
    return "## Presets of a fit\n\n" + _table(["Preset", "Follows", "Sets"], rows)


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
