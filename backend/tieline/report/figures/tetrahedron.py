"""A quaternary's tie lines in a tetrahedron, projected so that it saves and prints as vectors."""

import itertools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from tieline.arrays import Array
from tieline.report.figures import style
from tieline.report.figures.faults import every_fault
from tieline.report.figures.labels import numbered, temperature_span
from tieline.report.figures.style import Panel
from tieline.report.figures.view import Scene

_CORNER_SYMBOLS = ("triangle-up", "diamond", "triangle-down", "pentagon")
_TILT = math.radians(18)
_X_RANGE, _Y_RANGE = (-1.15, 1.15), (-0.5, 1.55)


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
