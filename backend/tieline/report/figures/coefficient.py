"""A solute's distribution coefficient K = x(II)/x(I): measured, correlated, and its 95 % band."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.regression.result import Diagram
from tieline.regression.trust.records import BandPoint
from tieline.report.figures import style
from tieline.report.figures.labels import numbered
from tieline.report.figures.tie_lines import PHASES, DrawnLines

# Room around the points, as a factor on K and on x. A band may be far wider than the data.
_K_ROOM = 1.6
_X_ROOM = 1.12
_WIDEST_LINEAR_RATIO = 20


def coefficients(compositions: Array, solute: int) -> Array:
    """NaN where a phase has none of the solute, or too little to detect."""
    fractions = compositions[:, :, solute]
    first, second = np.where(fractions > 0, fractions, np.nan).T
    ratios: Array = second / first
    return ratios


def leaner_phase(measured: Array, solute: int) -> int:
    """In the richer phase the solute passes through a maximum, where a curve would fold back."""
    return int(measured[:, :, solute].sum(axis=0).argmin())


def coefficient_figure(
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
    for number, band in enumerate(bands):
        _add_band(figure, band, solute, phase, showlegend=not number)
    for branch in diagram.branches if diagram else []:
        phases = np.reshape(branch.tie_lines, (-1, 2, len(lines.names)))
        curve = {"mode": "lines", "line": {"color": style.BLUE, "width": 1.8}, "hoverinfo": "skip"}
        _add_points(
            figure, phases, solute, phase, legendgroup="Correlated", showlegend=False, **curve
        )
    error_bars = _error_bars(at_tie_lines, coefficients(lines.calculated, solute), solute)
    for name, rank, compositions, marker, bars in (
        ("Correlated", 2, lines.calculated, style.CALCULATED_MARKER, error_bars),
        ("Measured", 1, lines.measured, style.MEASURED_MARKER, None),
    ):
        _add_points(
            figure,
            compositions,
            solute,
            phase,
            name=name,
            legendgroup=name,
            legendrank=rank,
            mode="markers",
            marker=marker,
            error_y=bars,
            text=[
                f"Tie line {k}, {t:g} K"
                for k, t in zip(lines.numbers, lines.temperatures, strict=True)
            ],
            hovertemplate=f"<b>%{{text}}</b><br>{lines.symbol} = %{{x:.4g}}<br>K = %{{y:.4g}}"
            "<extra></extra>",
        )
    return figure


def _frame(names: Sequence[str], compositions: Array, solute: int, phase: int) -> go.Figure:
    title = f"Mole fraction in phase {PHASES[phase]} of<br>{numbered(names, solute)}"
    figure = style.cartesian_figure(title, "K = x(II) / x(I)", aspect=0.7)
    ratios = coefficients(compositions, solute)
    low, high = float(np.nanmin(ratios)) / _K_ROOM, float(np.nanmax(ratios)) * _K_ROOM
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
    ratios = _with_gaps(coefficients(compositions, solute))
    figure.add_scatter(x=compositions[:, phase, solute].tolist(), y=ratios, **looks)


def _add_band(
    figure: go.Figure, band: Sequence[BandPoint], solute: int, phase: int, showlegend: bool
) -> None:
    points = [point for point in band if point.k_low[solute] is not None]
    x = [point.phases[phase][solute] for point in points]
    figure.add_scatter(
        x=x + x[::-1],
        y=[p.k_low[solute] for p in points] + [p.k_high[solute] for p in reversed(points)],
        showlegend=showlegend,
        hoverinfo="skip",
        **style.BAND,
    )


def _error_bars(
    points: Sequence[BandPoint | None], ratios: Array, solute: int
) -> dict[str, Any] | None:
    if not points:
        return None
    limits = [(p.k_low[solute], p.k_high[solute]) if p else (None, None) for p in points]
    low, high = np.array(limits, dtype=float).T
    return {
        "array": _with_gaps(high - ratios),
        "arrayminus": _with_gaps(ratios - low),
        "color": style.BLUE,
        "thickness": 1,
        "width": 3,
    }


def _with_gaps(values: Iterable[float]) -> list[float | None]:
    return [None if math.isnan(value) else float(value) for value in values]
