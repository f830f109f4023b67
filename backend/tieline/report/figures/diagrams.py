"""The main figure of a system, chosen by its number of components."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.intake.checks import Doubt, labels_by_tie_line
from tieline.measurements import Measurements
from tieline.regression.result import Diagram, FitResult
from tieline.regression.trust.records import BandPoint
from tieline.report.figures import marks
from tieline.report.figures.binary import binary_figure
from tieline.report.figures.coefficient import coefficient_figure, coefficients
from tieline.report.figures.labels import temperature_span
from tieline.report.figures.parity import distribution_figure, parity_figure
from tieline.report.figures.ternary import most_even, solute_on_top, ternary_figure
from tieline.report.figures.tie_lines import TieLines

MOST_PANELS = 8

Bands = Sequence[Sequence[BandPoint]]


@dataclass(frozen=True)
class Panel:
    """A figure, a short `label` that tells it from its siblings, and a caption in plain text."""

    label: str
    caption: str
    figure: go.Figure


def measured_diagrams(measurements: Measurements, doubts: Sequence[Doubt] = ()) -> list[Panel]:
    """T-x for a binary, a triangle per temperature for a ternary, a distribution plot beyond."""
    lines = TieLines.of_measurements(measurements)
    labels = labels_by_tie_line(doubts)
    if len(lines.names) == 2:
        figure = binary_figure(lines)
        marks.mark_binary(figure, measurements, labels)
        return [Panel("T-x", "Measured mutual solubilities.", figure)]
    if len(lines.names) == 3:
        panels = _ternary_panels(lines, [], [])
        levels = _spread(lines.temperatures)
        marks.mark_ternaries([panel.figure for panel in panels], levels, measurements, labels)
        return panels
    figure = distribution_figure(measurements)
    marks.mark_distribution(figure, measurements, labels)
    caption = "Each component's measured distribution between the two phases."
    return [Panel("Distribution", caption, figure)]


def fitted_diagrams(result: FitResult) -> list[Panel]:
    """T-x for a binary, a triangle per temperature for a ternary, a parity plot beyond."""
    lines = TieLines.of_result(result)
    if len(lines.names) == 2:
        figure = binary_figure(lines, result.solubility_curve, _bands(result))
        return [Panel("T-x", "Measured and correlated mutual solubilities.", figure)]
    if len(lines.names) == 3:
        return _ternary_panels(lines, result.diagrams, _bands(result))
    caption = "Calculated against measured fractions. A perfect fit lies on the dotted diagonal."
    return [Panel("Parity", caption, parity_figure(result))]


def coefficient_diagrams(result: FitResult) -> list[Panel]:
    """A panel per temperature for a ternary's solute, and per component beyond, solutes first."""
    lines = TieLines.of_result(result)
    if len(lines.names) == 2:
        return []
    names = result.fixed_solute.solutes if result.fixed_solute else []
    solutes = [lines.names.index(name) for name in names] or [most_even(lines.measured)]
    panels = []
    if len(lines.names) == 3:
        for label, shown, diagram in _by_temperature(lines, result.diagrams):
            if np.isfinite(coefficients(shown.measured, solutes[0])).any():
                bands = _bands_of(diagram, _bands(result))
                caption = f"K of {lines.names[solutes[0]]} at {label}, measured and correlated."
                figure = coefficient_figure(shown, solutes[0], diagram, bands)
                panels.append(Panel(label, caption, figure))
        return panels
    limits = result.uncertainty.at_tie_lines if result.uncertainty else []
    for solute in dict.fromkeys([*solutes, *range(len(lines.names))]):
        if np.isfinite(coefficients(lines.measured, solute)).any():
            caption = f"K of {lines.names[solute]}." + " Bars are 95 % limits." * bool(limits)
            figure = coefficient_figure(lines, solute, at_tie_lines=limits)
            panels.append(Panel(f"K{solute + 1}", caption, figure))
    return panels


def _bands(result: FitResult) -> Bands:
    return result.uncertainty.bands if result.uncertainty else []


def _bands_of(diagram: Diagram | None, bands: Bands) -> Bands:
    return [band for band in bands if diagram and band[0].T == diagram.T]


def _ternary_panels(lines: TieLines, diagrams: Sequence[Diagram], bands: Bands) -> list[Panel]:
    corners = solute_on_top(lines.measured)
    panels = []
    for label, shown, diagram in _by_temperature(lines, diagrams):
        span = temperature_span(shown.temperatures.tolist()) if len(shown.numbers) else label
        caption = f"Tie lines at {span}, in mole fractions."
        if label != span:
            caption += f" The binodal is drawn at {label}."
        figure = ternary_figure(shown, corners, diagram, _bands_of(diagram, bands))
        panels.append(Panel(label, caption, figure))
    return panels


def _by_temperature(
    lines: TieLines, diagrams: Sequence[Diagram]
) -> Iterator[tuple[str, TieLines, Diagram | None]]:
    """Each tie line appears once, under the label nearest to its temperature."""
    levels = np.array([d.T for d in diagrams]) if diagrams else _spread(lines.temperatures)
    nearest = np.abs(lines.temperatures[:, None] - levels).argmin(axis=1)
    for index, level in enumerate(levels):
        shown = lines.select(np.flatnonzero(nearest == index))
        if diagrams:
            yield f"{level:g} K", shown, diagrams[index]
        else:
            yield temperature_span(shown.temperatures.tolist()), shown, None


def _spread(temperatures: Array) -> Array:
    distinct = np.unique(temperatures)
    picks = np.linspace(0, len(distinct) - 1, min(len(distinct), MOST_PANELS))
    chosen: Array = distinct[picks.round().astype(int)]
    return chosen
