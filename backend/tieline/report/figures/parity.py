"""One mole fraction against another, a series per component: for any number of components."""

from collections.abc import Sequence

import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.measurements import Measurements
from tieline.regression.result import FitResult
from tieline.report.figures import style
from tieline.report.figures.labels import numbered
from tieline.report.figures.tie_lines import DrawnLines


def parity_figure(result: FitResult) -> go.Figure:
    return parity_of(DrawnLines.of_result(result))


def parity_of(lines: DrawnLines) -> go.Figure:
    """Calculated against measured fractions of both phases."""
    assert lines.calculated is not None
    return _against_diagonal(
        (f"Measured {lines.basis} fraction", f"Calculated {lines.basis} fraction"),
        lines.names,
        lines.measured.reshape(-1, len(lines.names)),
        lines.calculated.reshape(-1, len(lines.names)),
        lines.headings(),
        lines.symbol,
    )


def distribution_figure(measurements: Measurements) -> go.Figure:
    """How each component divides between the two measured phases."""
    return _against_diagonal(
        ("Mole fraction in phase I", "Mole fraction in phase II"),
        measurements.names,
        measurements.compositions[:, 0],
        measurements.compositions[:, 1],
        [f"Tie line {k}, {T:g} K" for k, T in enumerate(measurements.temperatures, start=1)],
    )


def _against_diagonal(
    titles: tuple[str, str],
    names: Sequence[str],
    x: Array,
    y: Array,
    headings: Sequence[str],
    symbol: str = "x",
) -> go.Figure:
    figure = style.cartesian_figure(*titles, aspect=0.85, legend_rows=(len(names) + 1) // 2)
    figure.update_layout(xaxis_range=[0, 1], yaxis_range=[0, 1])
    figure.add_shape(type="line", x0=0, y0=0, x1=1, y1=1, line=style.GUIDE_LINE, layer="below")
    for index in range(len(names)):
        figure.add_scatter(
            x=x[:, index].tolist(),
            y=y[:, index].tolist(),
            name=numbered(names, index),
            mode="markers",
            marker=style.component_marker(index),
            cliponaxis=False,
            text=list(headings),
            hovertemplate=(
                f"<b>%{{text}}</b><br>{symbol}<sub>{index + 1}</sub>: %{{x:.4g}}, %{{y:.4g}}"
                "<extra></extra>"
            ),
        )
    return figure
