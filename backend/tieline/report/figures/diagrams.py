"""The main figure of a system, chosen by its number of components."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.measurements import Measurements
from tieline.regression.result import Diagram, FitResult
from tieline.report.figures.binary import binary_figure
from tieline.report.figures.labels import temperature_span
from tieline.report.figures.parity import distribution_figure, parity_figure
from tieline.report.figures.ternary import solute_on_top, ternary_figure
from tieline.report.figures.tie_lines import TieLines

MOST_PANELS = 8


@dataclass(frozen=True)
class Panel:
    """A figure, a short `label` that tells it from its siblings, and a caption in plain text."""

    label: str
    caption: str
    figure: go.Figure


def measured_diagrams(measurements: Measurements) -> list[Panel]:
    """T-x for a binary, a triangle per temperature for a ternary, a distribution plot beyond."""
    lines = TieLines.of_measurements(measurements)
    if len(lines.names) == 2:
        return [Panel("T-x", "Measured mutual solubilities.", binary_figure(lines))]
    if len(lines.names) == 3:
        return _ternary_panels(lines, [])
    caption = "Each component's measured distribution between the two phases."
    return [Panel("Distribution", caption, distribution_figure(measurements))]


def fitted_diagrams(result: FitResult) -> list[Panel]:
    """T-x for a binary, a triangle per temperature for a ternary, a parity plot beyond."""
    lines = TieLines.of_result(result)
    if len(lines.names) == 2:
        figure = binary_figure(lines, result.solubility_curve)
        return [Panel("T-x", "Measured and correlated mutual solubilities.", figure)]
    if len(lines.names) == 3:
        return _ternary_panels(lines, result.diagrams)
    caption = "Calculated against measured fractions. A perfect fit lies on the dotted diagonal."
    return [Panel("Parity", caption, parity_figure(result))]


def _ternary_panels(lines: TieLines, diagrams: Sequence[Diagram]) -> list[Panel]:
    """Each tie line appears once, in the panel nearest to its temperature."""
    corners = solute_on_top(lines.measured)
    levels = np.array([d.T for d in diagrams]) if diagrams else _spread(lines.temperatures)
    nearest = np.abs(lines.temperatures[:, None] - levels).argmin(axis=1)
    panels = []
    for index, level in enumerate(levels):
        shown = lines.select(np.flatnonzero(nearest == index))
        diagram = diagrams[index] if diagrams else None
        span = temperature_span(shown.temperatures.tolist() or [level])
        label = f"{level:g} K" if diagram else span
        caption = f"Tie lines at {span}, in mole fractions."
        if label != span:
            caption += f" The binodal is drawn at {label}."
        panels.append(Panel(label, caption, ternary_figure(shown, corners, diagram)))
    return panels


def _spread(temperatures: Array) -> Array:
    distinct = np.unique(temperatures)
    picks = np.linspace(0, len(distinct) - 1, min(len(distinct), MOST_PANELS))
    return distinct[picks.round().astype(int)]
