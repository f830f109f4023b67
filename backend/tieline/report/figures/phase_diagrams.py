"""A result's phase diagram at any temperature, with its faults.

A binary has a T-x diagram and a ternary a triangle. Beyond that there is a pseudo-ternary and, for
a quaternary, a tetrahedron, projected so that it saves and prints as vectors.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.equilibrium.pairs import pair_gaps
from tieline.equilibrium.spinodal import spinodal
from tieline.models.mixture import mixture_at
from tieline.regression.diagrams import diagram_at
from tieline.regression.fault_places import midpoint_places, model_places
from tieline.regression.result import Gap
from tieline.regression.trust.records import phase_pair
from tieline.report.figures import style
from tieline.report.figures.binary import binary_figure, solubility_trace
from tieline.report.figures.faults import every_fault, fault_series, mark_extrapolation
from tieline.report.figures.labels import numbered, temperature_span
from tieline.report.figures.style import Panel
from tieline.report.figures.ternary import Corners, ternary_figure, ternary_trace
from tieline.report.figures.tie_lines import DrawnLines
from tieline.report.figures.view import Scene

_EXTRAPOLATED_POINTS = 80
_LEGEND_COLUMNS = 5
_SPINODAL_LINE = {"color": style.MUTED, "width": 1.3, "dash": "2px,3px"}
_CORNER_SYMBOLS = ("triangle-up", "diamond", "triangle-down", "pentagon")
_TILT = math.radians(18)
_X_RANGE, _Y_RANGE = (-1.15, 1.15), (-0.5, 1.55)


def solubility_panel(scene: Scene) -> Panel:
    result, lines = scene.result, scene.lines
    curve = [
        Gap(T=gap.T, phases=phase_pair(scene.converted(gap.phases)))
        for gap in result.solubility_curve
    ]
    figure = binary_figure(lines, curve, scene.bands())
    caption = "Measured and correlated mutual solubilities."
    if scene.is_extrapolated:
        _add_extrapolation(figure, scene)
    if scene.view.temperature:
        gaps = pair_gaps(mixture_at(result, scene.temperature), shallowest=0.0)[0, 1]
        ends = [sorted(scene.converted(gap)[:, scene.view.component - 1]) for gap in gaps]
        found = "; ".join(f"{low:.4g} and {high:.4g}" for low, high in ends) or "one liquid"
        caption += f" At {scene.temperature:g} K the model gives {found}."
        figure.add_hline(y=scene.temperature, line=style.GUIDE_LINE)
    for group, looks in every_fault(scene):
        x = [x for p in group for x in (*scene.converted(p.points)[:, 0].tolist(), None)]
        y = [y for p in group for y in (*[p.temperature] * len(p.points), None)]
        figure.add_scatter(x=x, y=y, hoverinfo="skip", cliponaxis=False, **looks)
    if scene.view.component == 2:
        for trace in figure.data:
            trace.x = [None if x is None else 1 - x for x in trace.x]
        figure.update_xaxes(title_text=f"{lines.quantity} of<br>{numbered(lines.names, 1)}")
    return Panel("T-x", caption + mark_extrapolation(figure, scene), figure)


def _add_extrapolation(figure: go.Figure, scene: Scene) -> None:
    start = np.clip(scene.temperature, *scene.measured_range)
    gaps = [
        Gap(T=temperature, phases=phase_pair(scene.converted(found[0])))
        for temperature in np.linspace(start, scene.temperature, _EXTRAPOLATED_POINTS).tolist()
        if (found := pair_gaps(mixture_at(scene.result, temperature), shallowest=0.0)[0, 1])
    ]
    if gaps:
        looks = {"mode": "lines", "line": style.BINODAL_LINE | {"dash": "dash"}}
        figure.add_trace(solubility_trace(gaps, name="Extrapolated", hoverinfo="skip", **looks))


def ternary_panel(scene: Scene) -> Panel:
    result, temperature, lines = scene.result, scene.temperature, scene.nearest_lines
    corners = scene.solute, scene.others[0], scene.solvent
    stored = next((d for d in result.diagrams if temperature == d.T), None)
    diagram = stored or diagram_at(result, temperature, DrawnLines.of_result(result).measured)
    shown = lines if stored else replace(lines, calculated=None)
    figure = ternary_figure(
        shown, corners, scene.converted_diagram(diagram), scene.bands(temperature)
    )
    if paths := spinodal(mixture_at(result, temperature)):
        looks = {"name": "Spinodal", "mode": "lines", "line": _SPINODAL_LINE}
        figure.add_trace(ternary_trace(map(scene.converted, paths), corners, **looks))
    # A sound fit was judged at the measured temperatures only.
    places = model_places(result, temperature) if not (stored and result.sound) else []
    if stored and not result.sound:
        places += midpoint_places(result, (lines.numbers - 1).tolist())
    for group, looks in fault_series(places):
        figure.add_trace(
            ternary_trace([scene.converted(p.points) for p in group], corners, **looks)
        )

    label, span = f"{temperature:g} K", temperature_span(lines.temperatures.tolist())
    caption = f"Tie lines at {span}, in {lines.basis} fractions."
    if label != span:
        caption += f" The binodal is drawn at {label}."
    if not diagram.branches:
        caption += " The model does not split here."
    if scene.view.shape == "right":
        figure = _as_right_triangle(figure, lines, corners)
    add_conditions(figure, f"{lines.quantity}s, {label}")
    return Panel(label, caption + mark_extrapolation(figure, scene), figure)


def pseudo_ternary_panel(scene: Scene) -> Panel:
    """The solute, the solvent, and all other components as one."""
    lines, names = scene.lines, scene.lines.names
    groups = [[scene.solute], scene.others, [scene.solvent]]
    assert lines.calculated is not None

    def lumped(compositions: Array) -> Array:
        return np.stack([compositions[..., group].sum(axis=-1) for group in groups], axis=-1)

    numbers = [" + ".join(str(k + 1) for k in group) for group in groups]
    shown = replace(
        lines,
        names=[names[scene.solute], "the others", names[scene.solvent]],
        measured=lumped(lines.measured),
        calculated=lumped(lines.calculated),
    )
    figure = ternary_figure(shown, (0, 1, 2))
    for name, compositions in (("Measured", lines.measured), ("Correlated", lines.calculated)):
        figure.update_traces(hovertext=lines.path_texts(compositions), selector={"name": name})
    if scene.view.shape == "right":
        figure = _as_right_triangle(figure, lines, (scene.solute, scene.carrier, scene.solvent))
    else:
        for corner, number in zip(figure.layout.annotations, numbers, strict=True):
            corner.text = f"{corner.text.rpartition(' (')[0]} ({number})"
    caption = (
        f"Tie lines at {temperature_span(lines.temperatures.tolist())}, in {lines.basis} "
        f"fractions, with {' + '.join(names[k] for k in scene.others)} as one component. "
        "In this projection tie lines may cross, and there is no single binodal."
    )
    add_conditions(figure, f"{lines.quantity}s")
    return Panel("Pseudo-ternary", caption, figure)


def add_conditions(figure: go.Figure, conditions: str) -> None:
    """A saved figure has no caption, and no page to make room for its legend."""
    font = {"size": 12, "color": style.MUTED}
    figure.update_layout(title={"text": conditions, "font": font, "x": 0.01, "y": 0.985})
    entries = sum(trace.showlegend is not False for trace in figure.data)
    style.add_legend_rows(figure, (entries - 1) // _LEGEND_COLUMNS)


def _as_right_triangle(ternary: go.Figure, lines: DrawnLines, corners: Corners) -> go.Figure:
    top, _, right = corners
    across, up = (f"{lines.quantity} of<br>{numbered(lines.names, k)}" for k in (right, top))
    figure, title_lines = style.cartesian_figure(across, up, aspect=1), up.count("<br>") + 1
    figure.update_layout(xaxis_range=[0, 1], yaxis_range=[0, 1], margin_l=50 + 18 * title_lines)
    figure.update_xaxes(mirror=False)
    figure.update_yaxes(mirror=False)
    # Covers the grid beyond the hypotenuse.
    beyond = {"type": "path", "path": "M0,1L1.01,1.01L1,0Z", "fillcolor": "white", "line_width": 0}
    figure.add_shape(**beyond, layer="between")
    edge = {"color": style.MUTED, "width": 1}
    figure.add_shape(type="line", x0=0, y0=1, x1=1, y1=0, line=edge, layer="between")
    for trace in ternary.data:
        looks = {
            k: v for k, v in trace.to_plotly_json().items() if k not in ("a", "b", "c", "type")
        }
        figure.add_scatter(x=trace.c, y=trace.a, **looks)
    return figure


def tetrahedron_panel(scene: Scene) -> Panel:
    lines = scene.lines
    corners, depths = _corners(scene)
    aspect = (_Y_RANGE[1] - _Y_RANGE[0]) / (_X_RANGE[1] - _X_RANGE[0])
    figure = style.blank_figure(aspect, {"l": 8, "r": 8, "t": 8, "b": 8}, legend_rows=3)
    figure.update_xaxes(visible=False, range=_X_RANGE)
    figure.update_yaxes(visible=False, range=_Y_RANGE)

    def draw(paths: Iterable[Array], **looks: Any) -> None:
        points = [p for path in paths for p in (*(path @ corners).tolist(), (None, None))]
        x, y = zip(*points, strict=True)
        figure.add_scatter(x=x, y=y, **({"hoverinfo": "skip"} | looks))

    for edge in map(list, itertools.combinations(range(4), 2)):
        line = {
            "color": style.MUTED,
            "width": 1,
            "dash": "dot" if _is_hidden(edge, corners, depths) else "solid",
        }
        draw([np.eye(4)[edge]], mode="lines", line=line, showlegend=False)
    for compositions, looks in lines.series("lines+markers"):
        draw(compositions, hovertext=lines.path_texts(compositions), hoverinfo="text", **looks)
    for marked, looks in lines.marked():
        draw(marked.measured, **looks)
    for group, looks in every_fault(scene):
        draw([scene.converted(place.points) for place in group], **looks)
    # Corners move as the figure turns, so they carry numbers and the legend has the names.
    for k in range(4):
        draw(
            [np.eye(4)[[k]]],
            name=numbered(lines.names, k),
            mode="markers+text",
            marker=style.component_marker(k) | {"color": style.INK, "symbol": _CORNER_SYMBOLS[k]},
            text=[f"({k + 1})"],
            textposition="top center" if k == scene.solute else "bottom center",
        )
    span = temperature_span(lines.temperatures.tolist())
    return Panel("Tetrahedron", f"Tie lines at {span}, in {lines.basis} fractions.", figure)


def _corners(scene: Scene) -> tuple[Array, Array]:
    """Where each pure component is on the page, and how far behind it."""
    space = np.zeros((4, 3))
    space[scene.solute, 2] = math.sqrt(2)
    base = [scene.solvent, *sorted(scene.others, key=lambda k: k == scene.carrier)]
    angles = np.radians(scene.view.turn - 30 + 120 * np.arange(3))
    space[base, 0], space[base, 1] = np.cos(angles), np.sin(angles)
    across, away, up = space.T
    height = up * math.cos(_TILT) + away * math.sin(_TILT)
    return np.column_stack([across, height]), away * math.cos(_TILT) - up * math.sin(_TILT)


def _is_hidden(edge: list[int], corners: Array, depths: Array) -> bool:
    """Whether both faces that meet at the edge are turned away."""

    def faces_away(third: int, fourth: int) -> bool:
        face = [*edge, third]
        plane = np.linalg.lstsq(np.column_stack([corners[face], np.ones(3)]), depths[face])[0]
        return bool(depths[fourth] < plane @ [*corners[fourth], 1])

    third, fourth = (k for k in range(4) if k not in edge)
    return faces_away(third, fourth) and faces_away(fourth, third)
