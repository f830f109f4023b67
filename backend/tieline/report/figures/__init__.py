"""Plotly figures of measurements and fit results, the same for the page and the notebook."""

from tieline.report.figures.convergence import convergence_figure
from tieline.report.figures.diagrams import Panel, fitted_diagrams, measured_diagrams
from tieline.report.figures.parity import parity_figure

__all__ = ["Panel", "convergence_figure", "fitted_diagrams", "measured_diagrams", "parity_figure"]
