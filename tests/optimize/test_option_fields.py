"""One field gives an option its flag, its control and its row in the reference."""

import argparse
from typing import Literal

import pytest

import tieline
from tieline.cli.common.flags import add_flags, options_from
from tieline.optimize.options import BasicSearchOptions, search_option
from tieline.option_fields import describe, option
from tools.options_reference import PAGE, SECTIONS, page, section

CLASSES = [model for _, model, _ in SECTIONS]


class Extended(tieline.FitOptions):
    """With one new option of each plain kind. The browser tests show it on the forms."""

    extras: list[Literal["x", "y"]] = option([], "Extra letters")
    """Adds 100 % more letters."""
    mood: Literal["calm", "bold"] = option("calm", "Mood")
    """How daring the fit is."""
    restarts: int | None = search_option(None, "Restarts", ge=1, le=9)
    """How often the search begins again."""
    polish: bool = search_option(True, "Polish")
    """Shines the answer."""


def parsed(model, flags):
    parser = argparse.ArgumentParser()
    add_flags(parser, model)
    return options_from(parser.parse_args(flags.split()), model), parser.format_help()


def test_a_new_field_has_its_flag():
    options, text = parsed(Extended, "--extras x,y --mood bold --restarts 3 --no-polish")
    assert options == Extended(extras=["x", "y"], mood="bold", restarts=3, polish=False)
    assert parsed(Extended, "")[0] == Extended()
    text = " ".join(text.split())
    assert "--mood NAME How daring the fit is. Choices: calm, bold. Default: calm." in text
    assert "Adds 100 % more letters." in text
    with pytest.raises(tieline.InputError, match=r"--restarts 10: give at most 9"):
        parsed(Extended, "--restarts 10")


def test_a_new_field_has_its_row_in_the_reference():
    assert (
        "| `restarts` | `--restarts` | automatic "
        "| **Restarts.** How often the search begins again. From 1 to 9. |"
    ) in section("Fit", Extended, "fit").splitlines()


def test_the_reference_is_true():
    assert PAGE.read_text(encoding="utf-8") == page(), "run python -m tools.options_reference"


def test_the_reference_has_every_public_class_of_options():
    public = {name for name in tieline.__all__ if name.endswith("Options")}
    assert {model.__name__ for model in CLASSES} == public


@pytest.mark.parametrize("model", CLASSES)
def test_every_field_has_a_label_and_a_sentence(model):
    for name, each in describe(model).items():
        assert each.title == model.model_fields[name].title
        assert each.description.endswith("."), name


@pytest.mark.parametrize("model", [m for m in CLASSES if issubclass(m, BasicSearchOptions)])
def test_the_search_options_reach_the_plan_and_need_an_optimizer(model):
    options, _ = parsed(model, "--optimizer jde --population 9 --iterations 7 --controls F=0.3")
    plan = options.plan()
    assert (plan.method, plan.population, plan.iterations) == ("jde", 9, 7)
    assert plan.controls == {"F": 0.3}
    with pytest.raises(tieline.InputError, match="controls: is for the population optimizers"):
        parsed(model, "--controls F=0.3")
