import numpy as np
import pytest

from tests.pages.samples import assessed, measurements, result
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
