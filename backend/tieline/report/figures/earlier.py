"""Tie lines that others have published, drawn behind one's own."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.intake.orientation import usual_contrast
from tieline.intake.roles import Roles
from tieline.measurements import Measurements
from tieline.report.figures import style
from tieline.report.figures.labels import hover_text, literal, numbered
from tieline.report.figures.selectivity import coefficients, leaner_phase
from tieline.report.figures.style import Panel
from tieline.report.figures.ternary import Corners, ternary_trace
from tieline.report.figures.view import Scene

# In K: how far an earlier isotherm may be from the one drawn, and how wide it may be.
COMPARABLE, ISOTHERM = 25.0, 1.0
# Neither the colours nor the symbols of one's own tie lines.
_COLOURS = (style.GREEN, style.PURPLE, style.MUTED, "#e69f00", "#56b4e9", style.INK)
_SYMBOLS = ("triangle-up", "diamond", "triangle-down", "hexagon", "pentagon", "star")
_ROOM = 1.3


class Earlier(NamedTuple):
    """Its components are in the order of the tie lines that it is compared with."""

    label: str
    data: Measurements


class _Series(NamedTuple):
    temperatures: Array
    compositions: Array
    looks: dict[str, Any]


def _series(earlier: Sequence[Earlier], own: Array, at: float | None) -> Iterator[_Series]:
    """Each set's isotherm nearest to `at`, or all of it, with its phases ordered as in `own`."""
    for index, (label, data) in enumerate(earlier):
        temperatures, lines = data.temperatures, data.compositions.copy()
        is_turned = (lines[:, 0] - lines[:, 1]) @ usual_contrast(own) < 0
        lines[is_turned] = lines[is_turned, ::-1]
        if at is not None:
            nearest = temperatures[np.abs(temperatures - at).argmin()]
            if abs(nearest - at) > COMPARABLE:
                continue
            rows = np.abs(temperatures - nearest) <= ISOTHERM
            temperatures, lines, label = temperatures[rows], lines[rows], f"{label}, {nearest:g} K"
        colour, symbol = _COLOURS[index % len(_COLOURS)], _SYMBOLS[index % len(_SYMBOLS)]
        looks = {
            "name": literal(label),
            "marker": {"color": colour, "symbol": f"{symbol}-open", "size": 8},
            "line": {"color": colour, "width": 1, "dash": "dot"},
            "legendrank": 1100 + index,
        }
        yield _Series(temperatures, lines, looks)


def _added(panel: Panel, traces: Sequence[Any]) -> Panel:
    if not traces:
        return panel
    panel.figure.add_traces(traces)
    style.add_legend_rows(panel.figure, math.ceil(len(traces) / 3))
    return replace(panel, caption=f"{panel.caption} The legend names the earlier measurements.")


def _texts(series: _Series, symbol: str = "x") -> list[str]:
    return [
        hover_text(series.looks["name"], liquid, symbol)
        for line in series.compositions
        for liquid in line
    ]


def _triangle_trace(series: _Series, corners: Corners, symbol: str = "x") -> go.Scatterternary:
    texts = _texts(series, symbol)
    path = [text for k in range(0, len(texts), 2) for text in (*texts[k : k + 2], "")][:-1]
    looks = {"mode": "lines+markers", "hovertext": path, **series.looks}
    return ternary_trace(series.compositions, corners, **looks)


def _points(x: Array, y: Array, looks: dict[str, Any]) -> go.Scatter:
    hover = "%{x:.4g}: %{y:.4g}<extra>%{fullData.name}</extra>"
    across, up = x.ravel().tolist(), style.with_gaps(y.ravel())
    return go.Scatter(x=across, y=up, mode="markers", hovertemplate=hover, **looks)


def _solubilities(series: _Series, component: int = 0) -> go.Scatter:
    return _points(
        series.compositions[:, :, component], series.temperatures.repeat(2), series.looks
    )


def on_triangle(
    panel: Panel, own: Measurements, earlier: Sequence[Earlier], corners: Corners, at: float
) -> Panel:
    series = _series(earlier, own.compositions, at)
    return _added(panel, [_triangle_trace(each, corners) for each in series])


def on_plot(panel: Panel, own: Measurements, earlier: Sequence[Earlier]) -> Panel:
    """On a binary's T-x diagram, or on the phases of four or more components against each other."""
    if len(own.names) == 2:
        return _added(panel, [*map(_solubilities, _series(earlier, own.compositions, None))])
    series = _series(earlier, own.compositions, float(np.median(own.temperatures)))
    traces = [_points(e.compositions[:, 0], e.compositions[:, 1], e.looks) for e in series]
    return _added(panel, traces)


def compared_distribution(own: Measurements, earlier: Sequence[Earlier], roles: Roles) -> Panel:
    """K of the solute, with each of one's own temperatures as a series."""
    solute, order = roles.solute, [roles.raffinate, roles.extract]
    title = f"Mole fraction in the raffinate of<br>{numbered(own.names, solute)}"
    figure = style.cartesian_figure(title, "K = x(extract) / x(raffinate)", aspect=0.7)
    figure.update_xaxes(rangemode="tozero")
    figure.update_yaxes(type="log", nticks=6, tickformat=".3~g")

    def trace(lines: Array, looks: dict[str, Any]) -> go.Scatter:
        return _points(lines[:, order[0], solute], coefficients(lines[:, order], solute), looks)

    (oriented,) = _series([Earlier("", own)], own.compositions, None)
    levels = np.unique(own.temperatures.round())
    groups = [own.temperatures.round() == level for level in levels]
    for index, rows in enumerate(groups if len(groups) <= 4 else [own.temperatures > 0]):
        span = f", {np.median(own.temperatures[rows]):g} K" * (len(groups) <= 4)
        marker = style.component_marker(index) | {"color": style.VERMILION}
        looks = {"name": f"Measured{span}", "marker": marker}
        figure.add_trace(trace(oriented.compositions[rows], looks))
    style.add_legend_rows(figure, (len(figure.data) - 1) // 3)
    middle = float(np.median(own.temperatures))
    series = _series(earlier, own.compositions, middle)
    caption = (
        f"Distribution coefficient of {own.names[solute]}. The extract is richer in "
        f"{own.names[roles.solvent]}."
    )
    panel = Panel("Distribution", caption, figure)
    return _added(panel, [trace(each.compositions, each.looks) for each in series])


def on_result(
    panels: Sequence[Panel], figure: str, scene: Scene, earlier: Sequence[Earlier]
) -> list[Panel]:
    """On the panels of the figure "diagram" or "distribution". Others stay as they are."""
    own = np.array([line.measured for line in scene.result.tie_lines])
    series = [
        each._replace(compositions=scene.converted(each.compositions))
        for each in _series(earlier, own, None if scene.size == 2 else scene.temperature)
    ]
    if figure == "distribution":
        return [_on_selectivity(panel, scene, series) for panel in panels]
    if figure != "diagram" or scene.size > 3:
        return [*panels]
    if scene.size == 2:
        return [_added(panels[0], [_solubilities(e, scene.view.component - 1) for e in series])]
    corners = scene.solute, scene.others[0], scene.solvent
    traces = [_triangle_trace(each, corners, scene.lines.symbol) for each in series]
    if scene.view.shape == "right":
        same = "name", "mode", "hovertext", "hoverinfo", "legendrank"
        traces = [
            go.Scatter(x=trace.c, y=trace.a, **{key: trace[key] for key in same} | each.looks)
            for trace, each in zip(traces, series, strict=True)
        ]
    return [_added(panels[0], traces)]


def _on_selectivity(panel: Panel, scene: Scene, series: Sequence[_Series]) -> Panel:
    order, solute = [1 - scene.extract, scene.extract], scene.solute
    shown = scene.nearest_lines if scene.size == 3 else scene.lines
    phase = leaner_phase(shown.measured[:, order], solute)
    traces = []
    for each in series:
        lines = each.compositions[:, order]
        values = coefficients(lines, solute)
        if panel.label == "Separation":
            values = values / coefficients(lines, scene.carrier)
        if (is_known := np.isfinite(values)).any():
            traces.append(_points(lines[is_known, phase, solute], values[is_known], each.looks))
            _widen(panel.figure, lines[is_known, phase, solute], values[is_known])
    return _added(panel, traces)


def _widen(figure: go.Figure, x: Array, y: Array) -> None:
    """The axes were fixed around one's own points."""
    across, up = figure.layout.xaxis, figure.layout.yaxis
    across.range = [0, min(1, max(across.range[1], 1.05 * x.max()))]
    ends = np.array([y.min() / _ROOM, y.max() * _ROOM])
    low, high = np.log10(ends) if up.type == "log" else ends
    up.range = [min(up.range[0], low), max(up.range[1], high)]
