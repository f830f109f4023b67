"""The triangular diagram of a ternary at one temperature."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.intake.roles import Roles
from tieline.regression.result import Diagram
from tieline.regression.trust.records import BandPoint
from tieline.report.figures import style
from tieline.report.figures.labels import hover_text, numbered
from tieline.report.figures.tie_lines import DrawnLines

# Component indices at the top, left and right corners.
Corners = tuple[int, int, int]

_CORNER_WIDTH = 19
_LINE_HEIGHT = 17
_SIDE_MARGIN = 30
_TICK_ROOM = 24
_TWO_LIQUID_FILL = "rgba(0, 114, 178, 0.06)"
_THREE_LIQUID_FILL = "rgba(204, 121, 167, 0.35)"


def solute_on_top(roles: Roles | None) -> Corners:
    """The customary view, with the solvent on the right."""
    return (roles.solute, roles.carrier, roles.solvent) if roles else (0, 1, 2)


def ternary_figure(
    lines: DrawnLines,
    corners: Corners,
    diagram: Diagram | None = None,
    bands: Sequence[Sequence[BandPoint]] = (),
) -> go.Figure:
    figure = _triangle(lines.names, corners)
    if bands:
        outlines = [
            np.array([*(p.inner[phase] for p in band), *(p.outer[phase] for p in reversed(band))])
            for band in bands
            for phase in (0, 1)
        ]
        figure.add_trace(ternary_trace(outlines, corners, **style.BAND))
    if diagram is not None:
        figure.add_traces(_regions(diagram, corners))
    for compositions, looks in lines.series("lines+markers"):
        texts = lines.path_texts(compositions)
        figure.add_trace(ternary_trace(compositions, corners, hovertext=texts, **looks))
    for marked, looks in lines.marked():
        figure.add_trace(ternary_trace(marked.measured, corners, **looks))
    if diagram is not None and diagram.plait_points:
        texts = [hover_text("Plait point", point, lines.symbol) for point in diagram.plait_points]
        looks = {"name": "Plait point", "hovertext": texts, **style.PLAIT_POINT}
        figure.add_trace(ternary_trace([np.array(diagram.plait_points)], corners, **looks))
    return figure


def _triangle(names: Sequence[str], corners: Corners) -> go.Figure:
    # Plotly centres an axis title on its corner and clips what overhangs, so the names are
    # annotations that grow inwards from the edges.
    top = numbered(names, corners[0])
    left, right = (numbered(names, index, _CORNER_WIDTH) for index in corners[1:])
    margin = {
        "l": _SIDE_MARGIN,
        "r": _SIDE_MARGIN,
        "t": 40 + _text_height(top),
        "b": _TICK_ROOM + 10 + max(_text_height(left), _text_height(right)),
    }
    figure = style.blank_figure(math.sqrt(3) / 2, margin)
    axis = {
        "title": {"text": ""},
        "gridcolor": style.GRID,
        "linecolor": style.MUTED,
        "ticks": "outside",
        "tickcolor": style.MUTED,
        "tickangle": 0,
        "tickfont": {"size": 11, "color": style.MUTED},
        "layer": "below traces",
    }
    figure.update_layout(ternary={"sum": 1, "aaxis": axis, "baxis": axis, "caxis": axis})
    label = {"xref": "paper", "yref": "paper", "showarrow": False}
    figure.add_annotation(text=top, x=0.5, y=1, yanchor="bottom", yshift=12, **label)
    for text, x, side, outwards in ((left, 0, "left", -1), (right, 1, "right", 1)):
        figure.add_annotation(
            text=text,
            x=x,
            xanchor=side,
            align=side,
            xshift=outwards * (_SIDE_MARGIN - 4),
            y=0,
            yanchor="top",
            yshift=-_TICK_ROOM,
            **label,
        )
    return figure


def _text_height(text: str) -> int:
    return _LINE_HEIGHT * (text.count("<br>") + 1)


def _regions(diagram: Diagram, corners: Corners) -> list[go.Scatterternary]:
    traces = []
    branches = [np.array(branch.tie_lines) for branch in diagram.branches if branch.tie_lines]
    if branches:
        traces += [
            ternary_trace(
                [np.concatenate([lines[:, 0], lines[::-1, 1]]) for lines in branches],
                corners,
                name="Two liquids",
                mode="none",
                fill="toself",
                fillcolor=_TWO_LIQUID_FILL,
                showlegend=False,
                legendgroup="binodal",
            ),
            ternary_trace(
                [lines[:, phase] for lines in branches for phase in (0, 1)],
                corners,
                name="Binodal",
                mode="lines",
                line=style.BINODAL_LINE,
                legendgroup="binodal",
            ),
        ]
    if diagram.three_liquids:
        traces.append(
            ternary_trace(
                [np.array([*liquids, liquids[0]]) for liquids in diagram.three_liquids],
                corners,
                name="Three liquids",
                mode="lines",
                line={"color": style.PURPLE, "width": 1.5},
                fill="toself",
                fillcolor=_THREE_LIQUID_FILL,
            )
        )
    return traces


def ternary_trace(paths: Iterable[Array], corners: Corners, **looks: Any) -> go.Scatterternary:
    """One trace through several paths of compositions, lifting the pen between them."""
    points: list[list[float] | None] = []
    for path in paths:
        points += [*path.round(6).tolist(), None]
    a, b, c = ([None if point is None else point[i] for point in points[:-1]] for i in corners)
    hoverinfo = "text" if "hovertext" in looks else "skip"
    return go.Scatterternary(a=a, b=b, c=c, cliponaxis=False, hoverinfo=hoverinfo, **looks)
