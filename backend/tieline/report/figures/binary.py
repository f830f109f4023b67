"""The T-x diagram of a binary."""

from collections.abc import Sequence
from itertools import product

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
        poor, rich = zip(*(sorted(phase[0] for phase in gap.phases) for gap in curve), strict=True)
        temperatures = [gap.T for gap in curve]
        figure.add_scatter(
            x=[*poor, None, *rich],
            y=[*temperatures, None, *temperatures],
            name="Binodal",
            mode="lines",
            line=style.BINODAL_LINE,
            hoverinfo="skip",
        )
    for name, rank, compositions, marker in (
        ("Correlated", 2, lines.calculated, style.CALCULATED_MARKER),
        ("Measured", 1, lines.measured, style.MEASURED_MARKER),
    ):
        if compositions is not None:
            figure.add_scatter(
                x=compositions[:, :, 0].ravel().tolist(),
                y=lines.temperatures.repeat(2).tolist(),
                name=name,
                legendrank=rank,
                mode="markers",
                marker=marker,
                cliponaxis=False,
                hovertext=lines.hover_texts(compositions),
                hoverinfo="text",
            )
    return figure
