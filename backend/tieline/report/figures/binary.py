"""The T-x diagram of a binary."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import plotly.graph_objects as go

from tieline.regression.result import Gap
from tieline.regression.trust.records import BandPoint
from tieline.report.figures import style
from tieline.report.figures.labels import numbered
from tieline.report.figures.tie_lines import DrawnLines


def binary_figure(
    lines: DrawnLines, curve: Sequence[Gap] = (), bands: Sequence[Sequence[BandPoint]] = ()
) -> go.Figure:
    title = f"{lines.quantity} of<br>{numbered(lines.names, 0)}"
    figure = style.cartesian_figure(title, "T / K", aspect=0.75)
    figure.update_xaxes(range=[0, 1])
    if bands:
        outline: list[tuple[float | None, float | None]] = []
        for band, side in product(bands, (0, 1)):
            # Phases I and II may change places from one temperature to the next.
            ends = [(p, side ^ (p.phases[0][0] > p.phases[1][0])) for p in band]
            outline += [(point.inner[phase][0], point.T) for point, phase in ends]
            outline += [(point.outer[phase][0], point.T) for point, phase in reversed(ends)]
            outline.append((None, None))
        x, y = zip(*outline[:-1], strict=True)
        figure.add_scatter(x=x, y=y, hoverinfo="skip", **style.BAND)
    if curve:
        looks = {"name": "Binodal", "mode": "lines", "line": style.BINODAL_LINE}
        figure.add_trace(solubility_trace(curve, hoverinfo="skip", **looks))
    for compositions, looks in lines.series("markers"):
        figure.add_scatter(
            x=compositions[:, :, 0].ravel().tolist(),
            y=lines.temperatures.repeat(2).tolist(),
            cliponaxis=False,
            hovertext=lines.hover_texts(compositions),
            hoverinfo="text",
            **looks,
        )
    for marked, looks in lines.marked():
        across, up = marked.measured[:, :, 0].ravel(), marked.temperatures.repeat(2)
        figure.add_scatter(
            x=across.tolist(), y=up.tolist(), cliponaxis=False, hoverinfo="skip", **looks
        )
    return figure


def solubility_trace(curve: Sequence[Gap], **looks: Any) -> go.Scatter:
    """Both sides of the gap, with the pen lifted between them."""
    ends = [sorted(phase[0] for phase in gap.phases) for gap in curve]
    x = [*(poor for poor, _ in ends), None, *(rich for _, rich in ends)]
    return go.Scatter(x=x, y=[*(gap.T for gap in curve), None, *(gap.T for gap in curve)], **looks)
