"""A binary's T-x diagram, with its faults and the model's curve beyond the data."""

import numpy as np
import plotly.graph_objects as go

from tieline.equilibrium.pairs import pair_gaps
from tieline.models.mixture import mixture_at
from tieline.regression.result import Gap
from tieline.regression.trust.records import phase_pair
from tieline.report.figures import style
from tieline.report.figures.binary import binary_figure, solubility_trace
from tieline.report.figures.faults import every_fault, mark_extrapolation
from tieline.report.figures.labels import numbered
from tieline.report.figures.style import Panel
from tieline.report.figures.view import Scene

_EXTRAPOLATED_POINTS = 80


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
