import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from tests.models.samples import SYSTEMS, TEMPERATURE, random_parameters, reordered
from tests.support import shared
from tieline.equilibrium.flash import flash
from tieline.errors import InputError
from tieline.models.mixture import gibbs, ln_gamma_and_jacobian, mixture_at
from tieline.models.parameters import ParameterSet


def as_rows(phases):
    return np.array([[phase.amount, *phase.x] for phase in phases])


def same_rows(found, expected, tolerance):
    """Whether two sets of phases agree, in any order."""
    distances = np.abs(found[:, None] - expected).max(axis=2)
    return len(found) == len(expected) and distances.min(axis=0).max() < tolerance


def symmetric(strength, size=2):
    values = {"a": (strength * (1 - np.eye(size))).tolist(), "b": np.zeros((size, size)).tolist()}
    return ParameterSet(components=list("ABC"[:size]), model="margules2", parameters=values)


def test_cases_that_trip_other_solvers():
    cases = json.loads(shared("data/equilibrium/flash_cases.json").read_text("utf-8"))
    assert cases
    wrong = []
    for case in cases:
        found = as_rows(flash(ParameterSet.model_validate(case), case["feed"], case["T"]))
        expected = np.array([[phase["amount"], *phase["x"]] for phase in case["phases"]])
        if not same_rows(found, expected, 1e-5):
            wrong.append(case["id"])
    assert not wrong


@pytest.mark.parametrize("strength", [2.001, 2.05, 3, 8, 20])
def test_symmetric_binary_from_near_critical_to_insoluble(strength):
    solubility = brentq(
        lambda x: np.log(x / (1 - x)) + strength * (1 - 2 * x), 1e-12, 0.499, xtol=1e-20
    )
    phases = flash(symmetric(strength), [0.5, 0.5], 300)
    assert_allclose([min(phase.x) for phase in phases], [solubility] * 2, rtol=1e-6)


def test_just_above_the_critical_point_there_is_one_liquid():
    assert as_rows(flash(symmetric(1.999), [0.5, 0.5], 300)).tolist() == [[1, 0.5, 0.5]]


def test_three_immiscible_components_form_three_liquids():
    # In each liquid the two minor components have the same fraction.
    minor = brentq(lambda x: np.log(x / (1 - 2 * x)) + 4 * (1 - 3 * x), 1e-6, 0.1)
    expected = np.c_[np.full(3, 1 / 3), minor + (1 - 3 * minor) * np.eye(3)]
    assert same_rows(as_rows(flash(symmetric(4, 3), [1 / 3] * 3, 300)), expected, 1e-8)


def test_an_absent_component_stays_absent():
    ternary = as_rows(flash(symmetric(3, 3), [0.4, 0, 0.6], 300))
    assert ternary[:, 2].tolist() == [0, 0]
    assert_allclose(ternary[:, [0, 1, 3]], as_rows(flash(symmetric(3), [0.4, 0.6], 300)), atol=1e-9)


@pytest.mark.parametrize(("model", "size"), SYSTEMS)
def test_random_feeds_reach_a_balanced_and_stable_equilibrium(model, size):
    rng = np.random.default_rng(size)
    order = np.roll(range(size), 1)
    splits = 0
    for _ in range(20):
        parameter_set, feed = random_parameters(model, size, rng), rng.dirichlet([3] * size)
        mixture = mixture_at(parameter_set, TEMPERATURE)
        rows = as_rows(flash(parameter_set, feed, TEMPERATURE))
        amounts, phases = rows[:, 0], rows[:, 1:]
        splits += len(phases) > 1

        assert amounts.min() > 0
        assert_allclose(amounts @ phases, feed, atol=1e-10, rtol=0)
        assert_allclose(phases.sum(axis=1), 1, atol=1e-12, rtol=0)
        ln_activity = np.array([np.log(x) + ln_gamma_and_jacobian(mixture, x)[0] for x in phases])
        assert np.ptp(ln_activity, axis=0).max() < 1e-7
        trials = rng.dirichlet([0.5] * size, 300)
        assert min(gibbs(mixture, x) - x @ ln_activity[0] for x in trials) > -1e-8
        other = as_rows(flash(reordered(parameter_set, order), feed[order], TEMPERATURE))
        assert same_rows(other, np.c_[amounts, phases[:, order]], 1e-6)
    assert splits


@pytest.mark.parametrize(
    ("feed", "temperature", "message"),
    [
        ([0.2, 0.3, 0.5], 300, "3 fractions for the 2 components"),
        ([0.4, 0.4], 300, "sum to 0.8"),
        ([1.1, -0.1], 300, "-0.1 for B"),
        ([np.nan, 0.5], 300, "nan for A"),
        ([0.5, 0.5], -5, "temperature"),
    ],
)
def test_bad_input_is_refused(feed, temperature, message):
    with pytest.raises(InputError, match=message):
        flash(symmetric(3), feed, temperature)
