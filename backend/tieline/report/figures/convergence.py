"""How the best candidate improved during a search."""

from collections.abc import Sequence

import plotly.graph_objects as go

from tieline.report.figures import style

# Always in view, so that a change in the sixth digit does not look like a leap.
_USUAL_RMSD = (0.001, 0.1)


def convergence_figure(history: Sequence[tuple[int, float]]) -> go.Figure:
    """`history` holds (evaluations, best objective RMSD), as `FitResult.convergence` does."""
    figure = style.cartesian_figure("Evaluations", "Best objective RMSD", aspect=0.5, legend_rows=0)
    figure.update_layout(xaxis_rangemode="tozero")
    figure.update_yaxes(type="log", nticks=5, tickformat=".3~g")
    # An invisible shape widens the range; `autorangeoptions.include` fails on a logarithmic axis.
    low, high = _USUAL_RMSD
    figure.add_shape(type="line", xref="paper", x0=0, x1=0, y0=low, y1=high, line_width=0)
    figure.add_scatter(
        x=[evaluations for evaluations, _ in history],
        y=[rmsd for _, rmsd in history],
        name="Best so far",
        mode="lines+markers",
        line={"color": style.BLUE, "width": 2, "shape": "hv"},
        marker={"size": 5},
        hovertemplate="%{y:.3g} after %{x:,} evaluations<extra></extra>",
    )
    return figure
