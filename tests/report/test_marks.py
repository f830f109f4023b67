"""Cloud points, feeds and doubts in the figures of measurements."""

from dataclasses import replace

import pytest

from tests.pages.samples import measurements
from tieline.intake.checks import Doubt
from tieline.measurements import CloudPoint
from tieline.report.figures.diagrams import measured_diagrams


def traces(panel):
    return {trace.name: trace for trace in panel.figure.data}


@pytest.mark.parametrize("size", [2, 3, 5])
def test_a_doubtful_tie_line_is_ringed(size):
    data = measurements(list("abcde"[:size]))
    assert "To check" not in traces(measured_diagrams(data)[0])
    rings = traces(measured_diagrams(data, [Doubt("sum", (1,), "")])[0])["To check"]
    assert len(rings.hovertext) == (2 if size < 4 else size)
    assert all("Tie line 2: sum" in text for text in rings.hovertext)


def test_a_cloud_point_is_drawn_at_the_nearest_temperature_and_is_no_tie_line():
    data = measurements(list("abc"), [300, 320])
    plain = measured_diagrams(data)
    cold, warm = measured_diagrams(replace(data, cloud_points=(CloudPoint(318, (0.2, 0.3, 0.5)),)))
    assert "Cloud points" not in traces(cold)
    point = traces(warm)["Cloud points"]
    assert sorted([*point.a, *point.b, *point.c]) == [0.2, 0.3, 0.5]
    assert traces(warm)["Measured"] == traces(plain[1])["Measured"]
