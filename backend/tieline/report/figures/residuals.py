"""The deviation of each tie line, with outliers marked."""

import plotly.graph_objects as go

from tieline.regression.result import FitResult
from tieline.report.figures import style

_MOST_TICKS = 12


def residual_figure(result: FitResult) -> go.Figure:
    count = len(result.residuals)
    figure = style.cartesian_figure("Tie line", "RMSD", aspect=0.6)
    figure.update_layout(barmode="overlay", bargap=0.35)
    figure.update_xaxes(range=[0.4, count + 0.6], dtick=-(-count // _MOST_TICKS), showgrid=False)
    figure.update_yaxes(rangemode="tozero", tickformat=".3~g")
    hover = "Tie line %{x}: %{y:.3g}<extra></extra>"
    for name, outlier, marker in (
        ("In the fit", False, {"color": style.BLUE}),
        ("Outlier", True, {"color": style.VERMILION, "pattern": {"shape": "/", "solidity": 0.2}}),
    ):
        bars = {k: r.rmsd for k, r in enumerate(result.residuals, 1) if r.outlier == outlier}
        if bars:
            figure.add_bar(
                x=[*bars], y=[*bars.values()], name=name, marker=marker, hovertemplate=hover
            )
    if result.leave_one_out:
        figure.add_scatter(
            x=[*range(1, count + 1)],
            y=result.leave_one_out.tie_lines,
            name="Left out",
            mode="markers",
            marker={"color": style.INK, "symbol": "diamond-open", "size": 9},
            hovertemplate=hover,
        )
    return figure
