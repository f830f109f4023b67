"""Stated uncertainties as weights, and pressures that a fit pools."""

from dataclasses import replace

import numpy as np
import pytest

import tieline
from tests.regression import systems
from tieline.regression.preparation import weights_of
from tieline.report.exports.recipe import recipe
from tieline.report.steering import departures

WEIGHTED = tieline.FitOptions(uncertainty_weights=True)


def stating(uncertainties, data=None):
    data = data or systems.ternary("margules2")
    return replace(data, uncertainties=np.broadcast_to(uncertainties, data.compositions.shape))


def errors(result):
    return [estimate.standard_error for estimate in result.uncertainty.estimates]


def test_they_act_as_the_weights_that_a_user_would_work_out():
    spread = np.array([1, 3, 2, 1, 4, 2]) / 1000
    data = stating(spread[:, None, None])
    stated = systems.fit(data, model="margules2", uncertainty_weights=True)
    by_hand = systems.fit(data, model="margules2", tie_line_weights=list(1e-6 / spread**2))
    plain = systems.fit(data, model="margules2")

    np.testing.assert_allclose(stated.parameters.b, by_hand.parameters.b, rtol=1e-4)
    np.testing.assert_allclose(errors(stated), errors(by_hand), rtol=1e-2)
    assert not np.allclose(errors(stated), errors(plain), rtol=1e-2)
    assert "stated uncertainties" in departures(stated.options)


def test_the_recipe_repeats_a_weighted_fit():
    data = stating([[0.001, 0.002, np.nan], [0.004, np.nan, np.nan]])
    data = replace(data, pressures=[100, None, 100, 5000, 9000, 100])
    result = systems.fit(data, model="margules2", uncertainty_weights=True)
    names = {}
    exec(recipe(tieline.FitResult.model_validate_json(result.model_dump_json())), names)
    assert names["result"].parameters == result.parameters
    for each in (result, names["result"]):
        assert any("100 to 9,000 kPa" in warning for warning in each.warnings)


@pytest.mark.parametrize("tiny", [0, 1e-300, 1e-9, np.nan])
@pytest.mark.parametrize("where", [np.s_[0, 0, 0], np.s_[2], np.s_[:, 0], np.s_[:4]])
def test_no_value_takes_over(tiny, where):
    uncertainties = np.full((6, 2, 3), 0.002)
    uncertainties[where] = tiny
    weights = weights_of(stating(uncertainties), WEIGHTED)
    assert weights.max() <= 25.001 * weights.min()
    assert weights.mean() == pytest.approx(1)


def test_a_fraction_found_by_difference_has_the_error_of_the_others():
    weights = weights_of(stating([0.003, 0.004, np.nan]), WEIGHTED)[0, 0]
    assert (weights[0] / weights) ** 0.5 == pytest.approx([1, 4 / 3, 5 / 3])


@pytest.mark.parametrize("stated", [np.nan, 0])
def test_the_option_needs_uncertainties(stated):
    with pytest.raises(tieline.InputError, match=r"uncertainty_weights: .* no stated"):
        tieline.fit(stating(stated), WEIGHTED)
