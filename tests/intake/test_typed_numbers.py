"""Typed numbers, in fields and after flags."""

import argparse
import random

import pytest

from tieline import FitOptions, InputError
from tieline.cli.common.flags import add_flags, options_from
from tieline.cli.common.inputs import named_number, number, numbers
from tieline.intake.typed_numbers import AmbiguousNumberError, meanings, plain_entries, typed_number

CLEAR = {
    **{"0,3": 0.3, ",5": 0.5, "0,300": 0.3, "298,15": 298.15, "1234,567": 1234.567, "1.200": 1.2},
    **{"1,200.5": 1200.5, "1.200,5": 1200.5, "1,200,300": 1200300, "1'200": 1200, "1 200": 1200},
    **{"1\u202f200,5": 1200.5, "1.2e3": 1200, "1,2E-3": 0.0012, "1.2 × 10⁻³": 0.0012, "5.": 5},
    **{"2x10^3": 2000, "−5": -5, "– 0,5": -0.5, "+7": 7, " １２．５ ": 12.5},
}


@pytest.mark.parametrize("text", CLEAR)
def test_a_clear_number_is_taken(text):
    assert typed_number(text, "T") == CLEAR[text]


@pytest.mark.parametrize(
    ("text", "both"),
    [("1,200", "1200 or 1.2"), ("-12,170", "-12170 or -12.17"), ("1,000", "1000 or 1")],
)
def test_a_comma_before_three_digits_is_a_question(text, both):
    with pytest.raises(InputError, match=f"T: “{text}” could be {both};"):
        typed_number(text, "T")


@pytest.mark.parametrize(
    "text",
    [
        "nan",
        "inf",
        "1e999",
        "1_000",
        "0x10",
        "1,2,3",
        "1.2.3",
        "1.200.300",
        "12,34.5",
        "1,200,5",
        "5%",
        "2²",
        "2x103",
        "-",
        ".",
        "1-2",
        "1 20",
        "5 K",
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="is not a number"):
        typed_number(text, "T")


def test_in_every_convention_the_value_that_was_meant_is_among_the_meanings():
    generator = random.Random(1)
    for _ in range(3000):
        decimals = generator.randrange(5)
        value = round(generator.choice([-1, 1]) * 10 ** generator.uniform(-2, 7), decimals)
        group, mark = generator.choice([("", "."), ("", ","), (",", "."), (" ", ","), ("'", ".")])
        text = f"{value:,.{decimals}f}".translate({ord(","): group, ord("."): mark})
        assert value in map(float, meanings(text)), text


@pytest.mark.parametrize(
    ("text", "whole", "entries"),
    [
        ("20, 50;100", True, "20|50|100"),
        ("20,50,100", True, "20|50|100"),
        ("20,50", True, "20|50"),
        ("20 50", True, "20|50"),
        ("1,000", True, "1000"),
        ("1 200; 1.5e3, never", True, "1200|1500|never"),
        ("0,3", False, "0.3"),
        ("0,92 2,2, 1,200.5", False, "0.92|2.2|1200.5"),
        ("0.2,0.3", False, "0.2|0.3"),
        ("−0,5 to 5,-20 to 20", False, "-0.5 to 5|-20 to 20"),
        ("w = 0,7,c1=1.5", False, "w=0.7|c1=1.5"),
    ],
)
def test_a_list_is_split(text, whole, entries):
    assert plain_entries(text, whole=whole) == entries.split("|")


@pytest.mark.parametrize(
    ("text", "whole", "choices"),
    [
        ("1,500", True, {"1500": "1500", "1 and 500": "1, 500"}),
        ("50 100", True, {"50100": "50100", "50 and 100": "50, 100"}),
        ("7; 1,500; 9", False, {"1500": "7, 1500, 9", "1.5": "7, 1.5, 9"}),
        ("0 to 1,500", False, {"0 to 1500": "0 to 1500", "0 to 1.5": "0 to 1.5"}),
    ],
)
def test_a_list_in_doubt_offers_its_meanings(text, whole, choices):
    with pytest.raises(AmbiguousNumberError) as asked:
        plain_entries(text, whole=whole)
    assert asked.value.choices == choices


def options(*flags):
    parser = argparse.ArgumentParser()
    add_flags(parser, FitOptions)
    return options_from(parser.parse_args(flags), FitOptions)


def test_flags_take_the_same_numbers_and_a_comma_still_separates():
    read = options("--alpha=0,3", "--fixed=b12=1,200.5,b21=−0,5", "--bounds=-0,5;1 200")
    assert (read.alpha, read.fixed) == (0.3, {"b12": 1200.5, "b21": -0.5})
    assert read.bounds == (-0.5, 1200)
    assert options("--bounds=1,200", "--seed=1.2e3").bounds == (1, 200)
    assert (number("298,15"), named_number("a=0,5")) == (298.15, ("a", 0.5))
    assert numbers("0.4,0.6") == numbers("0,4;0,6") == [0.4, 0.6]
    for flag in ("--seed=1,200", "--fixed=b12=1,200", "--bounds=0;1,200"):
        with pytest.raises(InputError, match=r"could be 1200 or 1\.2"):
            options(flag)
    with pytest.raises(argparse.ArgumentTypeError, match=r"could be 1200 or 1\.2"):
        named_number("oil=1,200")
