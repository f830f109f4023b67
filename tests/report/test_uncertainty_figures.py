from operator import itemgetter

import numpy as np
import pytest

from tests.pages.samples import assessed, measurements, result
from tests.report.results import ternary
from tieline import flash
from tieline.measurements import Measurements
from tieline.report.figures.deviations import residual_figure
from tieline.report.figures.gallery import draw
from tieline.report.figures.view import View


def trace(figure, name):
    (found,) = figure.select_traces({"name": name})
    return found


def test_the_coefficient_is_phase_two_over_phase_one_within_its_band():
    fit = assessed()
    panel, _ = draw(fit, "distribution")
    x = np.array([line.measured for line in fit.tie_lines])[:, :, 1]
    assert trace(panel.figure, "Measured").y == pytest.approx(x[:, 1] / x[:, 0])
    correlated, band = (
        np.array(trace(panel.figure, "Correlated").y),
        trace(panel.figure, "95 % band"),
    )
    assert band.y == pytest.approx([*(0.9 * correlated), *(1.2 * correlated[::-1])])


def test_a_printed_zero_has_no_coefficient():
    data = measurements()
    fractions = data.compositions.copy()
    fractions[0, 0, 1] = 0
    zeroed = Measurements(data.components, data.temperatures, fractions)
    panel, _ = draw(result(zeroed), "distribution")
    assert [k is None for k in trace(panel.figure, "Measured").y] == [True, False, False]


def test_four_components_get_error_bars_and_the_solutes_first():
    panels = draw(assessed(measurements("abcd")), "distribution")
    assert panels[0].caption.startswith("Distribution coefficient of b ")
    points = trace(panels[0].figure, "Correlated")
    assert points.error_y.array[0] == pytest.approx(0.2 * points.y[0])
    assert points.error_y.arrayminus[0] == pytest.approx(0.1 * points.y[0])
    assert points.error_y.array[2] is None


def test_the_band_of_a_binary_encloses_each_side_of_the_binodal():
    fit = assessed(measurements("ab", [300, 310, 320]))
    band = trace(draw(fit)[0].figure, "95 % band")
    for line in fit.tie_lines:
        edges = sorted(x for x, t in zip(band.x, band.y, strict=True) if t == line.T)
        poor, rich = sorted(phase[0] for phase in line.calculated)
        assert edges[0] < poor < edges[1] < edges[2] < rich < edges[3]


def test_a_band_is_drawn_only_at_its_own_temperature():
    fit = assessed(measurements(temperatures=[300, 300, 320]))
    panels = [draw(fit, view=View(temperature=t))[0] for t in (300, 320)]
    drawn = ["95 % band" in [t.name for t in panel.figure.data] for panel in panels]
    assert drawn == [True, False]


def test_an_outlier_has_its_own_bar():
    figure = residual_figure(assessed())
    assert (trace(figure, "Outlier").x, trace(figure, "Outlier").y) == ((2,), (0.009,))
    assert trace(figure, "Leave-one-out").y == (0.003, 0.012, 0.004)


@pytest.mark.parametrize("view", [View(), View(basis="mass"), View(solvent=1)], ids=str)
def test_the_band_on_the_separation_factor_follows_from_the_covariance_of_the_parameters(view):
    fit = ternary()
    trust, (solute, carrier) = fit.uncertainty, (1, 2 if view.solvent else 0)
    point = trust.bands[0][len(trust.bands[0]) // 3]
    feed = np.mean(point.phases, axis=0)

    def logarithms(name="b12", step=0.0):
        """Of the solute's K, and of S."""
        b = np.array(fit.parameters.b)
        b[int(name[1]) - 1, int(name[2]) - 1] += step
        moved = fit.model_copy(update={"parameters": fit.parameters.model_copy(update={"b": b})})
        first, second = sorted(
            (phase.x for phase in flash(moved, feed, point.T)), key=itemgetter(0)
        )
        k = np.log(first) - np.log(second)
        return np.array([k[solute], k[solute] - k[carrier]])

    slopes = [
        (logarithms(e.name, 0.01) - logarithms(e.name, -0.01)) / 0.02 * e.standard_error
        for e in trust.estimates
    ]
    of_k, of_s = np.sqrt(np.einsum("vi,vu,ui->i", slopes, trust.correlations, slopes))
    # The two bands share their quantile.
    quantile = np.log(point.k_high[solute] / point.k_low[solute]) / 2 / of_k
    band = np.log(trace(draw(fit, "distribution", view)[1].figure, "95 % band").y)
    position = trust.bands[0].index(point)
    low, high = band[position], band[-1 - position]
    assert (high - low) / 2 == pytest.approx(quantile * of_s, rel=0.05)
    assert abs(high + low) / 2 == pytest.approx(abs(logarithms()[1]), rel=1e-5)


def test_a_result_stored_without_limits_of_the_separation_factor_draws_no_band():
    figure = draw(assessed(), "distribution")[1].figure
    assert "95 % band" not in [each.name for each in figure.data]
