import numpy as np
import pytest

from tests.pages.samples import LONG_NAME, MARKUP_NAME, measurements, result
from tieline.report.figures.deviations import convergence_figure
from tieline.report.figures.diagrams import measured_diagrams
from tieline.report.figures.gallery import draw
from tieline.report.figures.labels import wrapped
from tieline.report.figures.view import View


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def points(trace):
    """The drawn points of a ternary trace as (top, left, right)."""
    return [point for point in zip(trace.a, trace.b, trace.c, strict=True) if None not in point]


def test_the_solute_is_on_top_and_every_point_matches_its_corner():
    data = measurements()
    [panel] = measured_diagrams(data)
    corners = [annotation.text for annotation in panel.figure.layout.annotations]
    assert corners == ["acid (2)", "water (1)", "ketone (3)"]
    expected = data.compositions.reshape(-1, 3)[:, [1, 0, 2]]
    assert np.allclose(points(traces(panel.figure)["Measured"]), expected, atol=1e-6)


def test_tie_lines_are_not_joined_to_each_other():
    measured = traces(measured_diagrams(measurements())[0].figure)["Measured"]
    assert [a is None for a in measured.a] == [False, False, True] * 2 + [False, False]
    assert measured.hovertext[4].startswith("<b>Tie line 2, phase II, 298.15 K</b>")


def test_a_fitted_ternary_shows_the_model_beside_the_data():
    fit = result(three_liquids=True)
    drawn = traces(draw(fit)[0].figure)
    calculated = np.reshape([line.calculated for line in fit.tie_lines], (-1, 3))
    assert np.allclose(points(drawn["Correlated"]), calculated[:, [1, 0, 2]], atol=1e-6)
    assert points(drawn["Plait point"]) == [(0.4, 0.35, 0.25)]
    assert points(drawn["Binodal"]).count((0.4, 0.35, 0.25)) == 2
    outline = points(drawn["Three liquids"])
    assert len(set(outline)) == 3
    assert outline[0] == outline[-1]


def test_the_legend_names_only_what_the_model_has():
    assert "Three liquids" not in traces(draw(result())[0].figure)


def test_each_temperature_gets_its_own_triangle():
    fit = result(measurements(temperatures=[300, 320, 300]))
    panels = [draw(fit, view=View(temperature=t))[0] for t in (300, 320)]
    assert [panel.label for panel in panels] == ["300 K", "320 K"]
    assert [len(points(traces(panel.figure)["Measured"])) for panel in panels] == [4, 2]


def test_many_temperatures_are_grouped_without_losing_a_tie_line():
    panels = measured_diagrams(measurements(temperatures=range(300, 330)))
    assert len(panels) == 8
    assert panels[0].label == "300–302 K"
    assert sum(len(points(traces(panel.figure)["Measured"])) for panel in panels) == 60


def test_the_caption_says_when_the_binodal_is_at_another_temperature():
    fit = result(measurements(temperatures=[300, 301, 320]))
    fit = fit.model_copy(update={"diagrams": fit.diagrams[::2]})
    assert draw(fit)[0].caption == (
        "Tie lines at 300–301 K, in mole fractions. The binodal is drawn at 300 K."
    )


def test_a_binary_is_drawn_as_temperature_against_composition():
    data = measurements(["a", "b"], temperatures=[300, 310, 320])
    drawn = traces(draw(result(data))[0].figure)
    assert drawn["Measured"].y == (300, 300, 310, 310, 320, 320)
    assert np.allclose(drawn["Measured"].x, data.compositions[:, :, 0].ravel())
    assert drawn["Binodal"].y == (300, 310, 320, None, 300, 310, 320)


def test_four_components_get_a_parity_plot_that_needs_no_colour():
    fit = result(measurements(["a", "b", "c", "d"]))
    figure = draw(fit, "deviations")[0].figure
    assert len({trace.marker.symbol for trace in figure.data}) == 4
    last = traces(figure)["d (4)"]
    assert list(last.x) == [phase[3] for line in fit.tie_lines for phase in line.measured]
    assert list(last.y) == [phase[3] for line in fit.tie_lines for phase in line.calculated]


@pytest.mark.parametrize("others", [["b"], ["b", "c"], ["b", "c", "d"]])
def test_markup_in_a_name_never_reaches_plotly(others):
    data = measurements([MARKUP_NAME, *others])
    for panel in [*measured_diagrams(data), *draw(result(data))]:
        described = str(panel.figure.to_dict())
        assert "&lt;img" in described
        assert "<img" not in described


@pytest.mark.parametrize("name", [LONG_NAME, "x" * 70, "water"])
def test_wrapping_keeps_every_character_within_the_width(name):
    lines = wrapped(name, 21).split("<br>")
    assert max(map(len, lines)) <= 21
    assert "".join(lines).replace(" ", "") == name.replace(" ", "")


def test_convergence_is_drawn_on_a_logarithmic_axis():
    figure = convergence_figure([(10, 0.1), (50, 0.002)])
    assert (figure.data[0].x, figure.data[0].y) == ((10, 50), (0.1, 0.002))
    assert figure.layout.yaxis.type == "log"
