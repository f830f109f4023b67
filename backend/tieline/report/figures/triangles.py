"""A ternary at any temperature, with its spinodal and faults; a pseudo-ternary beyond."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.equilibrium.spinodal import spinodal
from tieline.models.mixture import mixture_at
from tieline.regression.diagrams import diagram_at
from tieline.regression.fault_places import midpoint_places, model_places
from tieline.report.figures import style
from tieline.report.figures.faults import fault_series, mark_extrapolation
from tieline.report.figures.labels import numbered, temperature_span
from tieline.report.figures.style import Panel
from tieline.report.figures.ternary import Corners, ternary_figure, ternary_trace
from tieline.report.figures.tie_lines import DrawnLines
from tieline.report.figures.view import Scene

_LEGEND_COLUMNS = 5
_SPINODAL_LINE = {"color": style.MUTED, "width": 1.3, "dash": "2px,3px"}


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
    _finish(figure, f"{lines.quantity}s, {label}")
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
    _finish(figure, f"{lines.quantity}s")
    return Panel("Pseudo-ternary", caption, figure)


def _finish(figure: go.Figure, conditions: str) -> None:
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
