"""The flags of a fit."""

import argparse

from tieline.cli.common.flags import Flag, add_flags, options_from, spelled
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
    add_flags(group, FitOptions, FLAGS)
    for name, text in SWITCHES.items():
        group.add_argument(spelled(name), action="store_true", help=text)


def fit_options(arguments: argparse.Namespace) -> FitOptions:
    switched = {name: True for name in SWITCHES if getattr(arguments, name)}
    return options_from(arguments, FitOptions, FLAGS, **switched)
