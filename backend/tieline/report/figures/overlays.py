"""The workbench's diagram. Its frame is drawn once, and only the traces follow a change."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.regression.result import FitResult, Gap
from tieline.report.figures import style
from tieline.report.figures.binary import binary_figure, solubility_trace
from tieline.report.figures.deviations import parity_figure
from tieline.report.figures.labels import hover_text
from tieline.report.figures.ternary import solute_on_top, ternary_figure, ternary_trace
from tieline.report.figures.tie_lines import DrawnLines

if TYPE_CHECKING:
    from tieline.equilibrium.diagram import PhaseDiagram

# In K. Tie lines this near to the nearest measured temperature are drawn with those at it.
SAME_ISOTHERM = 0.5
_DASHES = ("dash", "dot", "dashdot", "longdash", "longdashdot", "2px,6px")
_STREAMS = ("Feed", "Solvent", "Raffinate", "Extract")


class Overlays:
    """Traces for a result's diagram at one temperature, where its kind of diagram has a place."""

    def __init__(self, result: FitResult, temperature: float) -> None:
        self.result, self.temperature = result, temperature
        self.lines = DrawnLines.of_result(result)
        self.size = len(result.components)
        self.corners = solute_on_top(result.find_roles())
        distances = np.abs(self.lines.temperatures - temperature)
        self.rows = np.flatnonzero(
            (distances <= distances.min() + SAME_ISOTHERM) | (self.size != 3)
        )

    def frame(self) -> go.Figure:
        if self.size == 3:
            return ternary_figure(self.lines.select(self.rows), self.corners)
        return binary_figure(self.lines) if self.size == 2 else parity_figure(self.lines)

    def binary(self, calculated: Array, curve: Sequence[Gap]) -> list[Any]:
        return list(binary_figure(replace(self.lines, calculated=calculated), curve).data)

    def parity(self, calculated: Array) -> list[Any]:
        return list(parity_figure(replace(self.lines, calculated=calculated)).data)

    def ternary(self, calculated: Array, diagram: "PhaseDiagram") -> list[Any]:
        shown = replace(self.lines, calculated=calculated).select(self.rows)
        traces = [
            self._paths("Binodal", _sides(diagram.branches), mode="lines", line=style.BINODAL_LINE),
            *(self._paths(paths=paths, **looks) for paths, looks in shown.series("lines+markers")),
        ]
        traces[-1].name += f", {shown.temperatures[0]:g} K"
        traces += [self._paths(paths=each.measured, **looks) for each, looks in shown.marked()]
        if triangles := diagram.three_liquid_regions():
            outlines = [triangle[[0, 1, 2, 0]] for triangle in triangles]
            looks = {"mode": "lines", "line": {"color": style.PURPLE}, "fill": "toself"}
            traces.append(self._paths("Three liquids", outlines, **looks))
        if diagram.plait_points:
            points = [np.array(diagram.plait_points)]
            traces.append(self._paths("Plait point", points, **style.PLAIT_POINT))
        return traces

    def fade_tie_lines(self, traces: Sequence[Any]) -> None:
        """Or the stages of an extraction would be lost among them."""
        for trace in traces:
            if trace.mode == "lines+markers":
                trace.opacity = 0.25

    def feed(self, feed: Array, phases: Array) -> list[Any]:
        if self.size > 3:
            return []
        outline = phases[[*range(len(phases)), 0]] if len(phases) > 2 else phases
        return [
            self._paths(
                "Its liquids",
                [outline],
                mode="lines+markers",
                line={"color": style.GREEN, "width": 3},
                marker={"color": style.GREEN, "symbol": "diamond", "size": 12},
                hovertext=[hover_text("Liquid", x) for x in outline],
            ),
            self._paths(
                "Feed",
                [feed[None]],
                mode="markers",
                marker={"color": style.INK, "symbol": "x", "size": 12},
                hovertext=[hover_text("Feed", feed)],
            ),
        ]

    def handles(self, weights: Array) -> list[Any]:
        """A numbered mark to click on each tie line; `customdata` is its number."""
        if self.size > 3:
            return []
        shown, used = self.lines.select(self.rows), weights[self.rows] > 0
        trace = self._paths(
            "Tie line (× excluded)",
            [shown.measured.mean(axis=1)],
            mode="markers+text",
            text=[str(number) for number in shown.numbers],
            textposition="middle right",
            customdata=shown.numbers.tolist(),
            marker={
                "color": np.where(used, style.GREEN, style.INK).tolist(),
                "symbol": np.where(used, "circle", "x").tolist(),
                "size": 11,
            },
            hovertext=[f"Tie line {n}, weight {weights[n - 1]:g}" for n in shown.numbers],
        )
        if self.size == 2:
            trace.y = shown.temperatures.tolist()
        return [trace]

    def other_binodal(self, label: str, index: int, branches: Sequence[Array]) -> list[Any]:
        return [self._paths(label, _sides(branches), mode="lines", line=_other_line(index))]

    def other_solubilities(self, label: str, index: int, curve: Sequence[Gap]) -> list[Any]:
        mode = "lines" if len(curve) > 1 else "markers"
        return [solubility_trace(curve, name=label, mode=mode, line=_other_line(index))]

    def extraction(self, ends: Array, stages: Array) -> list[Any]:
        """`ends` are the feed, solvent, raffinate and extract; `stages` their tie lines."""
        if self.size != 3:
            return []
        return [
            self._paths("Balance", [ends[:2], ends[2:]], mode="lines", line=style.GUIDE_LINE),
            self._paths(
                "Stages",
                stages,
                mode="lines+markers",
                line={"color": style.GREEN, "width": 2.5},
                hovertext=[
                    text
                    for number, line in enumerate(stages, start=1)
                    for text in (*(hover_text(f"Stage {number}", x) for x in line), "")
                ],
            ),
            self._paths(
                "Streams",
                [ends],
                mode="markers+text",
                text=[f"<b>{name[0]}</b>" for name in _STREAMS],
                textposition=["top left", "top right", "top left", "top right"],
                marker={"color": style.INK, "symbol": "diamond", "size": 11},
                hovertext=[hover_text(name, x) for name, x in zip(_STREAMS, ends, strict=True)],
            ),
        ]

    def _paths(self, name: str, paths: Iterable[Array], **looks: Any) -> Any:
        """On the triangle or, for a binary, along the line of the chosen temperature."""
        if self.size == 3:
            return ternary_trace(paths, self.corners, name=name, **looks)
        x = np.concatenate(list(paths))[:, 0].tolist()
        return go.Scatter(x=x, y=[self.temperature] * len(x), name=name, hoverinfo="text", **looks)


def _sides(branches: Sequence[Array]) -> list[Array]:
    return [lines[:, phase] for lines in branches for phase in (0, 1)]


def _other_line(index: int) -> dict[str, Any]:
    colour = style.component_marker(index + 2)["color"]
    return {"color": colour, "width": 2.2, "dash": _DASHES[index % len(_DASHES)]}
