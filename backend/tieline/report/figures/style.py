"""The look that all figures share. No two series differ by colour alone."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

INK = "#1d2935"
MUTED = "#566573"
GRID = "#e6eaee"
# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, "#e69f00", "#56b4e9", INK)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "x", "star")

CALCULATED_MARKER = {"color": BLUE, "size": 9, "symbol": "square-open", "line": {"width": 1.3}}
# In the order of drawing, so that the measured tie lines lie on top.
TIE_LINES: dict[str, dict[str, Any]] = {
    "Correlated": {
        "legendrank": 2,
        "marker": CALCULATED_MARKER,
        "line": {"color": BLUE, "width": 1.2, "dash": "4px,3px"},
    },
    "Measured": {
        "legendrank": 1,
        "marker": {"color": VERMILION, "size": 7, "symbol": "circle"},
        "line": {"color": VERMILION, "width": 1.2},
    },
}
# Over the measured points of tie lines that did not count as usual.
LEFT_OUT = {
    "name": "Not in the fit",
    "marker": {"color": INK, "size": 12, "symbol": "x-thin-open", "line": {"width": 2}},
}
REWEIGHTED = {
    "name": "Reweighted",
    "marker": {"color": INK, "size": 14, "symbol": "circle-open", "line": {"width": 1.3}},
}
PLAIT_POINT = {"mode": "markers", "marker": {"color": INK, "symbol": "star", "size": 13}}
MODEL_CURVE = {"mode": "lines", "line": {"color": BLUE, "width": 1.8}, "showlegend": False}
BINODAL_LINE = {"color": INK, "width": 1.8}
BAND = {
    "name": "95 % band",
    "legendgroup": "band",
    "legendrank": 1001,
    "mode": "none",
    "fill": "toself",
    "fillcolor": "rgba(0, 114, 178, 0.22)",
}
GUIDE_LINE = {"color": MUTED, "width": 1, "dash": "dot"}

FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Helvetica, Arial, sans-serif'
WIDTH = 640
_LEGEND_ROW = 30


@dataclass(frozen=True)
class Panel:
    """A figure, a short `label` that tells it from its siblings, and a caption in plain text."""

    label: str
    caption: str
    figure: go.Figure


@dataclass(frozen=True)
class Plate:
    """Panels that are printed as one figure, with one legend. Lengths are in mm.

    The panels' labels are Plotly's text, and the caption may be `Markup`.
    """

    caption: str
    panels: list[Panel]
    columns: int
    width: float
    row_height: float

    @property
    def rows(self) -> int:
        return math.ceil(len(self.panels) / self.columns)


def with_gaps(values: Iterable[float]) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]


def component_marker(index: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "symbol": _SYMBOLS[index % len(_SYMBOLS)],
        "size": 8,
        "opacity": 0.85,
    }


def blank_figure(aspect: float, margin: dict[str, int], legend_rows: int = 1) -> go.Figure:
    """`aspect` is the plot area's height over its width, and `margin` leaves out the legend.

    Both are repeated in `meta`, for a page that draws the figure at another width.
    """
    meta = {"aspect": aspect, "bottom": margin["b"]}
    margin = {**margin, "b": margin["b"] + _LEGEND_ROW * legend_rows}
    height = (WIDTH - margin["l"] - margin["r"]) * aspect + margin["t"] + margin["b"]
    return go.Figure(
        layout={
            "template": {},
            "width": WIDTH,
            "height": round(height),
            "margin": margin,
            "meta": meta,
            "font": {"family": FONT, "size": 13, "color": INK},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "align": "left", "font": {"color": INK}},
            "showlegend": legend_rows > 0,
            "legend": {
                "orientation": "h",
                "x": 0.5,
                "xanchor": "center",
                "xref": "container",
                "y": 0,
                "yanchor": "bottom",
                "yref": "container",
                "maxheight": WIDTH,
                "font": {"size": 12},
            },
        }
    )


def add_legend_rows(figure: go.Figure, rows: int) -> None:
    figure.layout.margin.b += _LEGEND_ROW * rows
    figure.layout.height += _LEGEND_ROW * rows


def cartesian_figure(x_title: str, y_title: str, aspect: float, legend_rows: int = 1) -> go.Figure:
    title_lines = x_title.count("<br>") + 1
    margin = {"l": 64, "r": 16, "t": 28, "b": 42 + 18 * title_lines}
    figure = blank_figure(aspect, margin, legend_rows)
    axis = {
        "gridcolor": GRID,
        "linecolor": MUTED,
        "showline": True,
        "mirror": True,
        "zeroline": False,
        "ticks": "outside",
        "tickcolor": MUTED,
        "tickfont": {"size": 12, "color": MUTED},
        "automargin": True,
    }
    for name, title in (("xaxis", x_title), ("yaxis", y_title)):
        heading = {"text": title, "standoff": 10, "font": {"size": 13}}
        figure.update_layout({name: {**axis, "title": heading}})
    return figure
