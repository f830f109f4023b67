"""Plotly figures of measurements and fit results, the same for the page and the notebook."""

from tieline.report.figures.convergence import convergence_figure
from tieline.report.figures.diagrams import (
    Panel,
    coefficient_diagrams,
    fitted_diagrams,
    measured_diagrams,
)
from tieline.report.figures.parity import parity_figure
from tieline.report.figures.residuals import residual_figure

__all__ = [
    "Panel",
    "coefficient_diagrams",
    "convergence_figure",
    "fitted_diagrams",
    "measured_diagrams",
    "parity_figure",
    "residual_figure",
]
