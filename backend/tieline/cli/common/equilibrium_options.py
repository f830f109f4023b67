"""The flags that choose one of the papers' optimizers for an equilibrium problem."""

import argparse

from tieline.calculator.options import EquilibriumOptions
from tieline.cli.common import fit_options
from tieline.cli.common.flags import Flag, add_flags, options_from

FLAGS = {
    **{name: fit_options.FLAGS[name] for name in ("optimizer", "controls", "stagnation", "finish")},
    "population": Flag("N", "size of the population"),
    "iterations": Flag("N", "most iterations"),
    "seed": Flag("N", "the same seed repeats a search"),
}


def add_search_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the search", "Any optimizer but auto works in β variables.")
    add_flags(group, EquilibriumOptions, FLAGS)


def search_options(arguments: argparse.Namespace) -> EquilibriumOptions:
    return options_from(arguments, EquilibriumOptions, FLAGS)
