import numpy as np
import pytest

from tieline import Component, InputError, Measurements
from tieline.measurements import mole_uncertainties
from tieline.regression.blend import blended

LINES = np.random.default_rng(1).dirichlet(np.ones(3), (3, 2))
COMPONENTS = tuple(map(Component, "ABC"))


def measurements(**more):
    return Measurements(COMPONENTS, [300, 310, 320], LINES, **more)


def test_picked_tie_lines_keep_all_that_is_known_of_them():
    feeds = ((0.2, 0.3, 0.5), None, (0.1, 0.1, 0.8))
    data = measurements(
        pressures=[100, None, 300], uncertainties=LINES / 100, feeds=feeds, source_rows=(4, 5, 7)
    )
    for picked in (data.select([1, 2]), data.select([False, True, True])):
        assert picked.temperatures.tolist() == [310, 320]
        assert picked.stated("pressures") == [None, 300]
        assert picked.uncertainties == pytest.approx(picked.compositions / 100)
        assert (picked.feeds, picked.source_rows) == (feeds[1:], (5, 7))
    assert data.select([1]).pressures is None


def test_a_blend_has_the_uncertainty_of_a_sum():
    data = measurements(uncertainties=np.broadcast_to([0.001, 0.003, 0.004], LINES.shape))
    assert blended(data, ["B", "C"])[0].uncertainties[0, 0] == pytest.approx([0.001, 0.005])


@pytest.mark.parametrize(
    "stated",
    [
        {"pressures": [100, 100]},
        {"pressures": [100, -1, 100]},
        {"pressures": 100},
        {"uncertainties": LINES[:, :, :2]},
        {"uncertainties": LINES * np.inf},
        {"uncertainties": [[[0.1], [0.1, 0.2]]] * 3},
    ],
)
def test_what_is_stated_must_fit_the_tie_lines(stated):
    with pytest.raises(InputError, match=next(iter(stated))):
        measurements(**stated)


def test_equal_molar_masses_leave_uncertainties_as_they_are():
    stated = np.where(LINES > 0.6, np.nan, LINES / 50)
    converted = mole_uncertainties(LINES, stated, np.full(3, 60.0))
    assert converted == pytest.approx(stated, nan_ok=True)


@pytest.mark.parametrize("fractions", [[0.1, 0.9], [0.05, 0.25, 0.7], [0.9, 0.07, 0.03]])
def test_converted_uncertainties_are_the_scatter_of_simulated_analyses(fractions):
    masses = np.array([18.0, 60.0, 200.0])[: len(fractions)]
    errors = np.random.default_rng(2).normal(0, 0.001, (20_000, len(fractions)))
    analyses = fractions + errors - errors.mean(axis=1, keepdims=True)
    moles = analyses / masses
    scatter = (moles / moles.sum(axis=1, keepdims=True)).std(axis=0)
    converted = mole_uncertainties(np.array(fractions), analyses.std(axis=0), masses)
    assert converted == pytest.approx(scatter, rel=0.1)
