"""Plotly figures of measurements and fit results, the same for the page and the notebook.

Those that evaluate the model are in `gallery`, which is slow to import.
"""

from tieline.report.figures.convergence import convergence_figure
from tieline.report.figures.diagrams import Panel, measured_diagrams
from tieline.report.figures.parity import parity_figure
from tieline.report.figures.residuals import residual_figure

__all__ = [
    "Panel",
    "convergence_figure",
    "measured_diagrams",
    "parity_figure",
    "residual_figure",
]
