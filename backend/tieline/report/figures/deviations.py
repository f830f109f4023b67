"""How near a fit comes, for any number of components: parity, residuals and convergence."""

from collections.abc import Sequence

import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.measurements import Measurements
from tieline.regression.result import FitResult
from tieline.report.figures import style
from tieline.report.figures.labels import numbered
from tieline.report.figures.tie_lines import DrawnLines

_MOST_TICKS = 12
# Always in view, so that a change in the sixth digit does not look like a leap.
_USUAL_RMSD = (0.001, 0.1)


def parity_figure(lines: DrawnLines) -> go.Figure:
    """Calculated against measured fractions of both phases."""
    assert lines.calculated is not None
    figure = _against_diagonal(
        (f"Measured {lines.basis} fraction", f"Calculated {lines.basis} fraction"),
        lines.names,
        lines.measured.reshape(-1, len(lines.names)),
        lines.calculated.reshape(-1, len(lines.names)),
        lines.headings(),
        lines.symbol,
    )
    for marked, looks in lines.marked():
        assert marked.calculated is not None
        x, y = marked.measured.ravel().tolist(), marked.calculated.ravel().tolist()
        figure.add_scatter(x=x, y=y, cliponaxis=False, hoverinfo="skip", **looks)
    return figure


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


def _kind(is_outlier: bool, weight: float) -> str:
    if not weight:
        return "Not in the fit"
    if is_outlier:
        return "Outlier" if weight == 1 else "Outlier, reweighted"
    return "In the fit" if weight == 1 else "Reweighted"


def residual_figure(result: FitResult) -> go.Figure:
    count = len(result.residuals)
    figure = style.cartesian_figure("Tie line", "RMSD", aspect=0.6)
    figure.update_layout(barmode="overlay", bargap=0.35)
    figure.update_xaxes(range=[0.4, count + 0.6], dtick=-(-count // _MOST_TICKS), showgrid=False)
    figure.update_yaxes(rangemode="tozero", tickformat=".3~g")
    hover = "Tie line %{x}: %{y:.3g}<extra></extra>"
    markers = {
        "In the fit": {"color": style.BLUE},
        "Reweighted": {"color": style.BLUE, "pattern": {"shape": ".", "solidity": 0.3}},
        "Outlier": {"color": style.VERMILION, "pattern": {"shape": "/", "solidity": 0.2}},
        "Outlier, reweighted": {"color": style.VERMILION, "pattern": {"shape": "."}},
        "Not in the fit": {"color": style.MUTED, "pattern": {"shape": "x", "solidity": 0.2}},
    }
    kinds = [_kind(r.outlier, w) for r, w in zip(result.residuals, result.weights(), strict=False)]
    for name, marker in markers.items():
        bars = {k + 1: result.residuals[k].rmsd for k, kind in enumerate(kinds) if kind == name}
        if bars:
            figure.add_bar(
                x=[*bars], y=[*bars.values()], name=name, marker=marker, hovertemplate=hover
            )
    if result.leave_one_out:
        figure.add_scatter(
            x=[*range(1, count + 1)],
            y=result.leave_one_out.tie_lines,
            name="Leave-one-out",
            mode="markers",
            marker={"color": style.INK, "symbol": "diamond-open", "size": 9},
            hovertemplate=hover,
        )
    return figure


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
