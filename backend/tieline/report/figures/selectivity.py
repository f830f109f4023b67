"""The distribution coefficient and the separation factor, for a chosen solute and solvent."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.regression.result import Branch, Diagram
from tieline.regression.trust.records import BandPoint
from tieline.report.figures import style
from tieline.report.figures.coefficient import coefficient_figure, coefficients, leaner_phase
from tieline.report.figures.diagrams import Panel
from tieline.report.figures.labels import numbered, temperature_span
from tieline.report.figures.tie_lines import PHASES, DrawnLines
from tieline.report.figures.view import Scene

_ROLES = ("raffinate", "extract")
_ROOM = 1.6


def selectivity_panels(scene: Scene) -> list[Panel]:
    lines, solute, names = _lines(scene), scene.solute, scene.lines.names
    if scene.size == 2 or not np.isfinite(coefficients(lines.measured, solute)).any():
        return []
    diagram, trust = _diagram(scene), scene.result.uncertainty
    bands = [[_limits(scene, p) for p in band] for band in scene.bands(scene.temperature)]
    bars = [
        point and _limits(scene, scene.converted_limits(point))
        for point in (trust.at_tie_lines if trust and scene.size > 3 else [])
    ]
    figure = coefficient_figure(lines, solute, diagram, bands, bars)
    phase, symbol = leaner_phase(lines.measured, solute), lines.symbol
    title = f"{lines.quantity} in the {_ROLES[phase]} of<br>{numbered(names, solute)}"
    figure.update_xaxes(title_text=title)
    figure.update_yaxes(title_text=f"K = {symbol}(extract) / {symbol}(raffinate)")
    span = temperature_span(lines.temperatures.tolist())
    caption = (
        f"Distribution coefficient of {names[solute]} at {span}. The extract is phase "
        f"{PHASES[scene.extract]}, which is richer in {names[scene.solvent]}."
    )
    panels = [Panel("Distribution", caption + " Bars are 95 % limits." * bool(bars), figure)]
    if np.isfinite(_factors(scene, lines.measured)).any():
        separation = _separation_figure(scene, lines, diagram, phase, title)
        separation.update_xaxes(range=figure.layout.xaxis.range)
        caption = f"Separation factor of {names[solute]} from {names[scene.carrier]} at {span}."
        panels.append(Panel("Separation", caption, separation))
    return panels


def _ordered(scene: Scene, compositions: Array) -> Array:
    """The raffinate first."""
    return compositions[:, [1 - scene.extract, scene.extract]]


def _lines(scene: Scene) -> DrawnLines:
    lines = scene.nearest_lines if scene.size == 3 else scene.lines
    assert lines.calculated is not None
    measured, calculated = _ordered(scene, lines.measured), _ordered(scene, lines.calculated)
    return replace(lines, measured=measured, calculated=calculated)


def _diagram(scene: Scene) -> Diagram | None:
    for diagram in scene.result.diagrams:
        if scene.temperature == diagram.T:
            branches = [
                Branch(tie_lines=_ordered(scene, scene.converted(branch.tie_lines)).tolist())
                for branch in diagram.branches
                if branch.tie_lines
            ]
            return diagram.model_copy(update={"branches": branches})
    return None


def _limits(scene: Scene, point: BandPoint) -> BandPoint:
    if scene.extract == 1:
        return point
    low, high = ([1 / k if k else None for k in ks] for ks in (point.k_high, point.k_low))
    return point.model_copy(update={"phases": point.phases[::-1], "k_low": low, "k_high": high})


def _factors(scene: Scene, compositions: Array) -> Array:
    return coefficients(compositions, scene.solute) / coefficients(compositions, scene.carrier)


def _separation_figure(
    scene: Scene, lines: DrawnLines, diagram: Diagram | None, phase: int, title: str
) -> go.Figure:
    assert lines.calculated is not None
    ratio = f"S = K<sub>{scene.solute + 1}</sub> / K<sub>{scene.carrier + 1}</sub>"
    figure = style.cartesian_figure(title, ratio, aspect=0.7)
    shown = _factors(scene, np.concatenate([lines.measured, lines.calculated]))
    ends = np.log10([np.nanmin(shown) / _ROOM, np.nanmax(shown) * _ROOM]).tolist()
    figure.update_yaxes(type="log", range=ends, nticks=6, tickformat=".3~g")
    curve = {"mode": "lines", "line": {"color": style.BLUE, "width": 1.8}, "showlegend": False}
    series: list[tuple[Array, dict[str, object]]] = [
        (lines.measured, {"name": "Measured", "mode": "markers", "marker": style.MEASURED_MARKER}),
        (
            lines.calculated,
            {"name": "Correlated", "mode": "markers", "marker": style.CALCULATED_MARKER},
        ),
        *((np.array(branch.tie_lines), curve) for branch in (diagram.branches if diagram else [])),
    ]
    for compositions, looks in series:
        figure.add_scatter(
            x=compositions[:, phase, scene.solute].tolist(),
            y=[s if np.isfinite(s) else None for s in _factors(scene, compositions).tolist()],
            hovertemplate=f"{lines.symbol} = %{{x:.4g}}<br>S = %{{y:.4g}}<extra></extra>",
            **looks,
        )
    return figure
