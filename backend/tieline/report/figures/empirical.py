"""The figures of the Othmer-Tobias, Hand and Bachman lines."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.report.empirical_lines import EmpiricalPlot, StraightLine, correlations
from tieline.report.figures import style
from tieline.report.figures.style import Panel
from tieline.report.figures.view import Scene


def empirical_panels(scene: Scene) -> list[Panel]:
    if scene.size == 2:
        return []
    lines, roles = scene.lines, (scene.solute, scene.carrier, scene.solvent)
    raffinate, extract = lines.measured[:, 1 - scene.extract], lines.measured[:, scene.extract]
    found = correlations(raffinate, extract, roles, lines.symbol)
    return [panel for each in found if (panel := _panel(each, lines.temperatures))]


def add_line(figure: go.Figure, line: StraightLine, name: str, marker: dict[str, Any]) -> None:
    ends = np.array([line.x.min(), line.x.max()])
    figure.add_scatter(
        x=line.x.tolist(),
        y=line.y.tolist(),
        name=name,
        mode="markers",
        marker=marker,
        hovertemplate="%{x:.4g}, %{y:.4g}<extra></extra>",
    )
    figure.add_scatter(
        x=ends.tolist(),
        y=(line.intercept + line.slope * ends).tolist(),
        mode="lines",
        line={"color": marker["color"], "width": 1.3},
        showlegend=False,
        hoverinfo="skip",
    )


def _panel(correlation: EmpiricalPlot, temperatures: Array) -> Panel | None:
    figure = style.cartesian_figure(str(correlation.across), str(correlation.up), aspect=0.7)
    name, equations = correlation.name, list[str]()
    for temperature in np.unique(temperatures):
        if line := correlation.line(temperatures == temperature):
            label = f"{temperature:g} K"
            add_line(figure, line, label, style.component_marker(len(equations)))
            equations.append(
                f"At {label}: intercept {line.intercept:.4g}, slope {line.slope:.4g}, "
                f"R² = {line.r_squared:.4f}."
            )
    return Panel(name, f"{name}. {' '.join(equations)}", figure) if equations else None
