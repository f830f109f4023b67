"""The figure of a system's measurements, with their cloud points, feeds and doubts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.intake.checks import Doubt, labels_by_tie_line
from tieline.intake.roles import roles_of
from tieline.measurements import Measurements
from tieline.report.figures import style
from tieline.report.figures.binary import binary_figure
from tieline.report.figures.deviations import distribution_figure
from tieline.report.figures.earlier import Earlier, compared_distribution, on_plot, on_triangle
from tieline.report.figures.labels import hover_text, temperature_span
from tieline.report.figures.style import Panel
from tieline.report.figures.ternary import Corners, solute_on_top, ternary_figure, ternary_trace
from tieline.report.figures.tie_lines import DrawnLines

MOST_PANELS = 8
# The data checks' labels, by the index of the tie line.
Labels = Mapping[int, Sequence[str]]

CLOUD_POINT = {"color": style.MUTED, "size": 6, "symbol": "diamond-open"}
FEED = {"color": style.GREEN, "size": 8, "symbol": "cross"}
DOUBT = {"color": style.INK, "size": 15, "symbol": "circle-open", "line": {"width": 1.5}}


def measured_diagrams(
    measurements: Measurements, doubts: Sequence[Doubt] = (), earlier: Sequence[Earlier] = ()
) -> list[Panel]:
    """T-x for a binary, a triangle per temperature for a ternary, a distribution plot beyond."""
    lines = DrawnLines.of_measurements(measurements)
    labels = labels_by_tie_line(doubts)
    if len(lines.names) == 2:
        figure = binary_figure(lines)
        _mark_binary(figure, measurements, labels)
        panel = Panel("T-x", "Measured mutual solubilities.", figure)
        return [on_plot(panel, measurements, earlier)]
    roles = roles_of(measurements)
    compared = [compared_distribution(measurements, earlier, roles)] if earlier and roles else []
    if len(lines.names) == 3:
        levels = _spread(lines.temperatures)
        corners = solute_on_top(roles)
        panels = _ternary_panels(lines, levels, corners)
        _mark_ternaries([panel.figure for panel in panels], levels, corners, measurements, labels)
        drawn = zip(panels, levels, strict=True)
        return [on_triangle(p, measurements, earlier, corners, t) for p, t in drawn] + compared
    figure = distribution_figure(measurements)
    _mark_distribution(figure, measurements, labels)
    caption = "Each component's measured distribution between the two phases."
    panel = Panel("All components" if compared else "Distribution", caption, figure)
    return [on_plot(panel, measurements, earlier), *compared]


def _ternary_panels(lines: DrawnLines, levels: Array, corners: Corners) -> list[Panel]:
    """Each tie line appears once, with the level nearest to its temperature."""
    nearest = np.abs(lines.temperatures[:, None] - levels).argmin(axis=1)
    panels = []
    for index in range(len(levels)):
        shown = lines.select(np.flatnonzero(nearest == index))
        span = temperature_span(shown.temperatures.tolist())
        caption = f"Tie lines at {span}, in mole fractions."
        panels.append(Panel(span, caption, ternary_figure(shown, corners)))
    return panels


def _spread(temperatures: Array) -> Array:
    distinct = np.unique(temperatures)
    picks = np.linspace(0, len(distinct) - 1, min(len(distinct), MOST_PANELS))
    chosen: Array = distinct[picks.round().astype(int)]
    return chosen


def _mark_binary(figure: go.Figure, measurements: Measurements, labels: Labels) -> None:
    for name, marker, points in _series(measurements, labels):
        temperatures, compositions, texts = zip(*points, strict=True)
        x = [float(composition[0]) for composition in compositions]
        figure.add_scatter(x=x, y=temperatures, **_cartesian(name, marker, texts))


def _mark_ternaries(
    figures: Sequence[go.Figure],
    levels: Array,
    corners: Corners,
    measurements: Measurements,
    labels: Labels,
) -> None:
    """Each point goes to the figure whose temperature, in `levels`, is nearest."""
    for name, marker, points in _series(measurements, labels):
        nearest = [np.abs(levels - temperature).argmin() for temperature, _, _ in points]
        for index, figure in enumerate(figures):
            if shown := [p for p, level in zip(points, nearest, strict=True) if level == index]:
                _, compositions, texts = zip(*shown, strict=True)
                looks = {"name": name, "mode": "markers", "marker": marker, "hovertext": texts}
                figure.add_trace(ternary_trace([np.array(compositions)], corners, **looks))


def _mark_distribution(figure: go.Figure, measurements: Measurements, labels: Labels) -> None:
    """A cloud point or a feed is one liquid, which has no place among these axes."""
    if labels:
        x, y = (measurements.compositions[list(labels), phase].ravel().tolist() for phase in (0, 1))
        texts = [_doubt_heading(k, labels) for k in labels for _ in measurements.names]
        figure.add_scatter(x=x, y=y, **_cartesian("To check", DOUBT, texts))


def _series(
    measurements: Measurements, labels: Labels
) -> list[tuple[str, dict[str, Any], list[tuple[float, Array, str]]]]:
    """Name, marker and points. A point is a temperature, a composition and a hover text."""

    def point(temperature: float, composition: Any, heading: str) -> tuple[float, Array, str]:
        return temperature, np.array(composition), hover_text(heading, composition)

    temperatures = measurements.temperatures.tolist()
    clouds = [
        point(cloud.temperature, cloud.composition, f"Cloud point, {cloud.temperature:g} K")
        for cloud in measurements.cloud_points
    ]
    feeds = [
        point(temperatures[k], feed, f"Feed of tie line {k + 1}")
        for k, feed in enumerate(measurements.feeds)
        if feed is not None
    ]
    doubts = [
        point(temperatures[k], phase, _doubt_heading(k, labels))
        for k in labels
        for phase in measurements.compositions[k]
    ]
    series = (
        ("Cloud points", CLOUD_POINT, clouds),
        ("Feeds", FEED, feeds),
        ("To check", DOUBT, doubts),
    )
    return [(name, marker, points) for name, marker, points in series if points]


def _doubt_heading(index: int, labels: Labels) -> str:
    return f"Tie line {index + 1}: {', '.join(labels[index])}"


def _cartesian(name: str, marker: dict[str, Any], texts: Sequence[str]) -> dict[str, Any]:
    looks = {"name": name, "mode": "markers", "marker": marker, "cliponaxis": False}
    return looks | {"hovertext": texts, "hoverinfo": "text"}
