"""The flags that choose among the papers' optimizers for equilibrium problems."""

import argparse

from tieline.calculator.options import EquilibriumOptions
from tieline.calculator.study.options import EquilibriumStudyOptions
from tieline.cli.common import fit_options
from tieline.cli.common.flags import Flag, add_flags, options_from

FLAGS = {
    **{name: fit_options.FLAGS[name] for name in ("optimizer", "controls", "stagnation", "finish")},
    "population": Flag("N", "size of the population"),
    "iterations": Flag("N", "most iterations"),
    "seed": Flag("N", "the same seed repeats a search"),
}


def _values(text: str) -> list[str | None]:
    return [None if item.strip() == "never" else item.strip() for item in text.split(",")]


def _joined(groups: list[list[str | None]]) -> list[str | None]:
    return [value for group in groups for value in group]


STUDY_FLAGS = {
    "preset": fit_options.FLAGS["preset"],
    "optimizer": Flag("NAME", "search methods", _values, _joined),
    "finish": Flag("NAME", "local searches from the optimizer's best point", _values, _joined),
    "iterations": Flag("N", "most iterations", _values, _joined),
    "stagnation": Flag("N|never", "stop after so many iterations without a gain", _values, _joined),
    **{name: FLAGS[name] for name in ("population", "controls", "seed")},
    "repeats": Flag("N", "independent runs of each combination"),
}


def add_search_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the search", "Any optimizer but auto works in β variables.")
    add_flags(group, EquilibriumOptions, FLAGS)


def search_options(arguments: argparse.Namespace) -> EquilibriumOptions:
    return options_from(arguments, EquilibriumOptions, FLAGS)


def add_study_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the study",
        "--optimizer, --finish, --iterations and --stagnation take several values with commas "
        "between them. Every combination is run.",
    )
    add_flags(group, EquilibriumStudyOptions, STUDY_FLAGS)


def study_options(arguments: argparse.Namespace) -> EquilibriumStudyOptions:
    return options_from(arguments, EquilibriumStudyOptions, STUDY_FLAGS)
