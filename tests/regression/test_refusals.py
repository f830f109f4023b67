"""Options that cannot be used are refused with their place and cause."""

import math

import pytest
from pydantic import ValidationError

import tieline
from tests.regression import systems
from tests.regression.systems import binary, changed, fit, measurements_of, ternary
from tieline.refusals import describe_invalid


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("model", "wilson"),
        ("objective", "best"),
        ("optimizer", "newton"),
        *[("alpha", value) for value in (0, 1.5, "free", True, math.nan)],
        *[("population", value) for value in (3, 10**12)],
        *[("iterations", value) for value in (0, 10**30)],
        *[("bounds", value) for value in ((2, 1), (1, 1), (0, math.inf))],
        ("seed", -1),
        ("fixed", {"a12": math.nan}),
        ("ranges", {"b12": (5, 5)}),
        *[("r", [1, 1, value]) for value in (0, 1e-9, math.inf)],
        *[("phase_weights", (1, value)) for value in (-1, math.nan, math.inf)],
        ("misspelt", 1),
    ],
)
def test_options_that_suit_no_data(name, value):
    with pytest.raises(ValidationError) as caught:
        tieline.FitOptions(**{name: value})
    assert name in describe_invalid(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "margules2", "alpha": "fit"}, "alpha: only NRTL"),
        ({"bounds": (-1000, 5)}, "bounds: .* within"),
        ({"fixed": {"g12": 1}}, "fixed: g12 is no parameter"),
        ({"fixed": {"a11": 1}}, "two different component numbers"),
        ({"ranges": {"b14": (0, 1)}}, "ranges: b14 .* from 1 to 3"),
        ({"fixed": {"Q": 1}}, "not a parameter of nrtl"),
        ({"fixed": {"alpha12": 0}}, "alpha12 must be above 0"),
        ({"fixed": {"alpha12": 0.2, "alpha21": 0.3}}, "given twice"),
        ({"fixed": {"tau12": 1, "b12": 5}}, "as a whole and also in part"),
        ({"fixed": {"tau12": 500}}, "tau12 must lie within"),
        ({"fixed": {"a12": 1e200}}, "a12 must lie within"),
        ({"ranges": {"a12": (-1e9, 1e9)}}, "a12 must lie within"),
        ({"ranges": {"b12": (-1e300, 1e300)}}, "b12 must lie within"),
        ({"fixed": {"b12": 1e5}}, "b is in K"),
        ({"ranges": {"a12": (1, 2)}}, "span less than 5 K"),
        ({"model": "margules2", "fixed": {"m12": 1, "m13": 3, "m23": 0}}, "nothing is left"),
        ({"miscible": [(1, "water")]}, "miscible: there is no component 'water'"),
        ({"miscible": [(1, "carrier")]}, "paired with itself"),
        ({"miscible": [(1, 2)], "partly_miscible": [(2, 1)]}, "miscible and partly miscible"),
        ({"r": [1, 2, 3]}, "r: needs the model uniquac"),
        ({"model": "uniquac", "q": [1, 2]}, "q: .* 3 numbers"),
        ({"tie_line_weights": [1, 1]}, "tie_line_weights: 2 given, 6 needed"),
        ({"component_weights": [0, 0, 0]}, "component_weights: all are zero"),
        ({"phase_weights": (1e-300, 1e-300)}, "phase_weights: all are zero, or nearly"),
        ({"tie_line_weights": [1, 0, 0, 0, 0, 0]}, "too few tie lines"),
        ({"tie_line_weights": [1, 1, 0, 0, 0, 0], "leave_one_out": True}, "leave_one_out"),
        *[({"blend": members}, "blend: name at least two") for members in ([1], [1, 1], [1, 2, 3])],
        ({"solute": 4}, "solute: there is no component 4"),
    ],
)
def test_options_that_do_not_suit_a_ternary(options, message):
    with pytest.raises(tieline.InputError, match=message):
        fit(ternary(), **options)


@pytest.mark.parametrize("options", [{"solute": 1}, {"miscible": [(1, 2)]}])
def test_options_that_do_not_suit_a_binary(options):
    with pytest.raises(tieline.InputError, match="binary"):
        fit(binary(), **options)


def test_identical_phases_are_refused_also_when_a_blend_makes_them():
    with pytest.raises(tieline.InputError, match="tie line 3: its two phases are identical"):
        fit(changed(ternary(), 2, [0.4, 0.2, 0.4]))
    data = measurements_of([[[0.8, 0.1, 0.1], [0.1, 0.1, 0.8]]] * 3)
    with pytest.raises(tieline.InputError, match="tie line 1: once the blend"):
        fit(data, blend=[1, 3])


def test_parameters_for_other_components_are_refused():
    with pytest.raises(tieline.InputError, match="names must match"):
        tieline.check(ternary(), systems.BINARY)
