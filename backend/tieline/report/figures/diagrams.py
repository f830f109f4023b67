"""The figure of a system's measurements, chosen by its number of components."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.intake.checks import Doubt, labels_by_tie_line
from tieline.measurements import Measurements
from tieline.report.figures import marks
from tieline.report.figures.binary import binary_figure
from tieline.report.figures.labels import temperature_span
from tieline.report.figures.parity import distribution_figure
from tieline.report.figures.ternary import solute_on_top, ternary_figure
from tieline.report.figures.tie_lines import DrawnLines

MOST_PANELS = 8


@dataclass(frozen=True)
class Panel:
    """A figure, a short `label` that tells it from its siblings, and a caption in plain text."""

    label: str
    caption: str
    figure: go.Figure


def measured_diagrams(measurements: Measurements, doubts: Sequence[Doubt] = ()) -> list[Panel]:
    """T-x for a binary, a triangle per temperature for a ternary, a distribution plot beyond."""
    lines = DrawnLines.of_measurements(measurements)
    labels = labels_by_tie_line(doubts)
    if len(lines.names) == 2:
        figure = binary_figure(lines)
        marks.mark_binary(figure, measurements, labels)
        return [Panel("T-x", "Measured mutual solubilities.", figure)]
    if len(lines.names) == 3:
        levels = _spread(lines.temperatures)
        panels = _ternary_panels(lines, levels)
        marks.mark_ternaries([panel.figure for panel in panels], levels, measurements, labels)
        return panels
    figure = distribution_figure(measurements)
    marks.mark_distribution(figure, measurements, labels)
    caption = "Each component's measured distribution between the two phases."
    return [Panel("Distribution", caption, figure)]


def _ternary_panels(lines: DrawnLines, levels: Array) -> list[Panel]:
    """Each tie line appears once, with the level nearest to its temperature."""
    corners = solute_on_top(lines.measured)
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
