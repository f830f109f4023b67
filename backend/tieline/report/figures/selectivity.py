"""A solute's distribution coefficient K and separation factor S, with their 95 % bands."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.regression.result import Branch, Diagram
from tieline.regression.trust.records import BandPoint
from tieline.report.figures import style
from tieline.report.figures.labels import numbered, temperature_span
from tieline.report.figures.style import Panel
from tieline.report.figures.tie_lines import PHASES, DrawnLines
from tieline.report.figures.view import Scene

# The lowest and highest value, if there is any.
Limits = tuple[float, float] | None

_ROLES = ("raffinate", "extract")
# Room around the points, as a factor on K or S, and on x. A band may be far wider than the data.
_ROOM = 1.6
_X_ROOM = 1.12
_WIDEST_LINEAR_RATIO = 20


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
    figure = _coefficient_figure(lines, solute, diagram, bands, bars)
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
        separation = _separation_figure(scene, lines, diagram, phase, title, bands, bars)
        separation.update_xaxes(range=figure.layout.xaxis.range)
        caption = f"Separation factor of {names[solute]} from {names[scene.carrier]} at {span}."
        caption += " Bars are 95 % limits." * any(point and point.s_factors for point in bars)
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


def coefficient_limits(point: BandPoint, solute: int) -> Limits:
    low, high = point.k_low[solute], point.k_high[solute]
    return None if low is None or high is None else (low, high)


def separation_limits(point: BandPoint, solute: int, carrier: int) -> Limits:
    phases = np.array([point.phases])
    [value] = coefficients(phases, solute) / coefficients(phases, carrier)
    if not (point.s_factors and point.k_low[solute] and point.k_low[carrier] and value > 0):
        return None
    factor = point.s_factors[solute][carrier]
    return float(value / factor), float(value * factor)


def _separation_figure(
    scene: Scene,
    lines: DrawnLines,
    diagram: Diagram | None,
    phase: int,
    title: str,
    bands: Sequence[Sequence[BandPoint]],
    at_tie_lines: Sequence[BandPoint | None],
) -> go.Figure:
    assert lines.calculated is not None
    ratio = f"S = K<sub>{scene.solute + 1}</sub> / K<sub>{scene.carrier + 1}</sub>"
    figure = style.cartesian_figure(title, ratio, aspect=0.7)
    shown = _factors(scene, np.concatenate([lines.measured, lines.calculated]))
    ends = np.log10([np.nanmin(shown) / _ROOM, np.nanmax(shown) * _ROOM]).tolist()
    figure.update_yaxes(type="log", range=ends, nticks=6, tickformat=".3~g")
    limits = partial(separation_limits, solute=scene.solute, carrier=scene.carrier)
    add_bands(figure, bands, (phase, scene.solute), limits)
    bars = _error_bars(at_tie_lines, _factors(scene, lines.calculated), limits)
    branches = diagram.branches if diagram else []
    curves = [(np.array(branch.tie_lines), style.MODEL_CURVE) for branch in branches]
    marks = [(marked.measured, looks) for marked, looks in lines.marked()]
    for compositions, looks in (*lines.series("markers"), *marks, *curves):
        figure.add_scatter(
            x=compositions[:, phase, scene.solute].tolist(),
            y=style.with_gaps(_factors(scene, compositions)),
            hovertemplate=f"{lines.symbol} = %{{x:.4g}}<br>S = %{{y:.4g}}<extra></extra>",
            error_y=bars if compositions is lines.calculated else None,
            **looks,
        )
    return figure


def coefficients(compositions: Array, solute: int) -> Array:
    """NaN where a phase has none of the solute, or too little to detect."""
    fractions = compositions[:, :, solute]
    first, second = np.where(fractions > 0, fractions, np.nan).T
    ratios: Array = second / first
    return ratios


def leaner_phase(measured: Array, solute: int) -> int:
    """In the richer phase the solute passes through a maximum, where a curve would fold back."""
    return int(measured[:, :, solute].sum(axis=0).argmin())


def _coefficient_figure(
    lines: DrawnLines,
    solute: int,
    diagram: Diagram | None = None,
    bands: Sequence[Sequence[BandPoint]] = (),
    at_tie_lines: Sequence[BandPoint | None] = (),
) -> go.Figure:
    """A ternary has a curve and `bands` along it; otherwise `at_tie_lines` give error bars."""
    assert lines.calculated is not None
    phase = leaner_phase(lines.measured, solute)
    figure = _frame(lines.names, np.concatenate([lines.measured, lines.calculated]), solute, phase)
    limits = partial(coefficient_limits, solute=solute)
    add_bands(figure, bands, (phase, solute), limits)
    for branch in diagram.branches if diagram else []:
        phases = np.reshape(branch.tie_lines, (-1, 2, len(lines.names)))
        looks = {"legendgroup": "Correlated", "hoverinfo": "skip", **style.MODEL_CURVE}
        _add_points(figure, phases, solute, phase, **looks)
    error_bars = _error_bars(at_tie_lines, coefficients(lines.calculated, solute), limits)
    texts = [
        f"Tie line {k}, {t:g} K" for k, t in zip(lines.numbers, lines.temperatures, strict=True)
    ]
    hover = f"<b>%{{text}}</b><br>{lines.symbol} = %{{x:.4g}}<br>K = %{{y:.4g}}<extra></extra>"
    for compositions, looks in lines.series("markers"):
        looks |= {"legendgroup": looks["name"], "text": texts, "hovertemplate": hover}
        bars = error_bars if compositions is lines.calculated else None
        _add_points(figure, compositions, solute, phase, error_y=bars, **looks)
    for marked, looks in lines.marked():
        _add_points(figure, marked.measured, solute, phase, hoverinfo="skip", **looks)
    return figure


def _frame(names: Sequence[str], compositions: Array, solute: int, phase: int) -> go.Figure:
    title = f"Mole fraction in phase {PHASES[phase]} of<br>{numbered(names, solute)}"
    figure = style.cartesian_figure(title, "K = x(II) / x(I)", aspect=0.7)
    ratios = coefficients(compositions, solute)
    low, high = float(np.nanmin(ratios)) / _ROOM, float(np.nanmax(ratios)) * _ROOM
    figure.update_xaxes(range=[0, min(1, _X_ROOM * float(compositions[:, phase, solute].max()))])
    if high / low > _WIDEST_LINEAR_RATIO:
        ends = [math.log10(low), math.log10(high)]
        figure.update_yaxes(type="log", range=ends, nticks=6, tickformat=".3~g")
    else:
        figure.update_yaxes(range=[low, high])
    return figure


def _add_points(
    figure: go.Figure, compositions: Array, solute: int, phase: int, **looks: Any
) -> None:
    ratios = style.with_gaps(coefficients(compositions, solute))
    figure.add_scatter(x=compositions[:, phase, solute].tolist(), y=ratios, **looks)


def add_bands(
    figure: go.Figure,
    bands: Sequence[Sequence[BandPoint]],
    across: tuple[int, int],
    limits: Callable[[BandPoint], Limits],
) -> None:
    """`across` is the phase and the component whose fraction is on the horizontal axis."""
    phase, component = across
    runs = ([(p.phases[phase][component], *y) for p in band if (y := limits(p))] for band in bands)
    for number, run in enumerate(filter(None, runs)):
        x, low, high = zip(*run, strict=True)
        looks = {"showlegend": not number, "hoverinfo": "skip", **style.BAND}
        figure.add_scatter(x=x + x[::-1], y=low + high[::-1], **looks)


def _error_bars(
    points: Sequence[BandPoint | None], ratios: Array, limits: Callable[[BandPoint], Limits]
) -> dict[str, Any] | None:
    if not points:
        return None
    low, high = np.array([(p and limits(p)) or (None, None) for p in points], dtype=float).T
    return {
        "array": style.with_gaps(high - ratios),
        "arrayminus": style.with_gaps(ratios - low),
        "color": style.BLUE,
        "thickness": 1,
        "width": 3,
    }
