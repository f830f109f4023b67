"""Vapour-liquid data, γ∞ and excess enthalpies, alone or against a fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.binary_data import BinaryData
from tieline.regression.joint.result import BinaryFit
from tieline.report.figures import style
from tieline.report.figures.labels import literal, numbered, temperature_span
from tieline.report.figures.style import Panel

# With more isotherms or isobars than this, the points are one cloud.
MOST_SERIES = 7
_HOVER = "%{x:.5g}: %{y:.5g}<extra></extra>"


@dataclass(frozen=True)
class _Axes:
    """Each point's place. `vapour` is its second place across, or NaN."""

    across: Array
    up: Array
    vapour: Array


def binary_data_figure(data: BinaryData, fit: BinaryFit | None = None) -> go.Figure:
    """T-x-y or P-x-y, γ∞ against T, or hᴱ against x. A `fit` must be one of these `data`."""
    series = _series(data)
    is_cloud = len(series) > MOST_SERIES
    if is_cloud:
        series = [("", np.arange(len(data)))]
    measured, model = _measured(data), fit and _calculated(data, fit)
    figure = style.cartesian_figure(*_titles(data), aspect=0.7)
    if data.kind == "gamma-infinity":
        figure.update_yaxes(type="log" if measured.up.max() > 10 * measured.up.min() else "linear")
    else:
        figure.update_xaxes(range=[0, 1])
    for index, (label, rows) in enumerate(series):
        rows = rows[np.argsort(measured.across[rows], kind="stable")]
        marker = style.component_marker(index)
        for phase, side in _sides(data):
            name = ", ".join(filter(None, (label, phase))) or "Measured"
            look = marker | {"symbol": marker["symbol"] + "-open" * (side == "vapour")}
            if model:
                # A line needs two places to join, and means nothing through a cloud.
                is_line = not is_cloud and len(np.unique(measured.across[rows])) > 1
                looks = _model_look(marker["color"], side, is_line)
                _add(figure, model, side, rows, f"Model, {phase}" if phase else "Model", **looks)
            errors = _error_bars(data, rows, marker["color"]) if side == "across" else None
            _add(figure, measured, side, rows, name, mode="markers", marker=look, error_y=errors)
    if fit and not all(fit.in_fit):
        # A pure liquid says nothing about the pair, and nobody misses it in the fit.
        left = ~np.array(fit.in_fit) & ~np.isin(data.x, (0, 1))
        cross = {"mode": "markers", "marker": style.LEFT_OUT["marker"]}
        _add(figure, measured, "across", np.flatnonzero(left), str(style.LEFT_OUT["name"]), **cross)
    entries = sum(bool(trace.showlegend) for trace in figure.data)
    style.add_legend_rows(figure, (entries - 1) // 3)
    return figure


def binary_data_panel(data: BinaryData, fit: BinaryFit | None = None) -> Panel:
    """The figure with its label and caption."""
    pair, span = " + ".join(data.names), temperature_span(data.T)
    if data.kind == "gamma-infinity":
        label, caption = "γ∞", f"Activity coefficients at infinite dilution in {pair}."
    elif data.kind == "excess-enthalpy":
        label, caption = "hᴱ", f"Excess enthalpy of {pair} at {span}."
    elif data.is_isobaric:
        label, caption = "T-x-y", f"Boiling temperatures of {pair}."
    else:
        label, caption = "P-x-y", f"Bubble pressures of {pair} at {span}."
    if fit:
        caption += " The model is calculated at each measured point."
    return Panel(label, caption, binary_data_figure(data, fit))


def _series(data: BinaryData) -> list[tuple[str, Any]]:
    """The label and the rows of each isotherm, isobar or solute."""
    if data.kind == "gamma-infinity":
        solutes = [(side, np.flatnonzero(np.equal(data.x, side))) for side in (0, 1)]
        return [
            (f"{literal(data.names[side])} in {literal(data.names[1 - side])}", rows)
            for side, rows in solutes
            if len(rows)
        ]
    if data.is_isobaric:
        return [(f"{np.median(np.take(data.values, r)):.4g} kPa", r) for r in data.isobars()]
    return [(f"{np.median(np.take(data.T, rows)):g} K", rows) for rows in data.isotherms()]


def _sides(data: BinaryData) -> Sequence[tuple[str, str]]:
    return [("liquid", "across"), ("vapour", "vapour")] if data.kind == "vle" else [("", "across")]


def _titles(data: BinaryData) -> tuple[str, str]:
    if data.kind == "gamma-infinity":
        return "T / K", "γ<sup>∞</sup>"
    across = f"Mole fraction of<br>{numbered(data.names, 0)}"
    if data.kind == "excess-enthalpy":
        return across, "h<sup>E</sup> / (J/mol)"
    return across, "T / K" if data.is_isobaric else "P / kPa"


def _measured(data: BinaryData) -> _Axes:
    across = data.T if data.kind == "gamma-infinity" else data.x
    return _axes(across, data.T if data.is_isobaric else data.values, data.y)


def _calculated(data: BinaryData, fit: BinaryFit) -> _Axes | None:
    across = data.T if data.kind == "gamma-infinity" else data.x
    if not data.is_isobaric:
        return _axes(across, fit.calculated, fit.calculated_y)
    return _axes(across, fit.boiling_T, fit.boiling_y) if fit.boiling_T else None


def _axes(across: list[float], up: list[float], vapour: Sequence[float | None] | None) -> _Axes:
    return _Axes(np.array(across), np.array(up), np.array(vapour or [None] * len(up), dtype=float))


def _model_look(colour: str, side: str, is_line: bool) -> dict[str, Any]:
    if is_line:
        dash = "dash" if side == "vapour" else "solid"
        return {"mode": "lines", "line": {"color": colour, "width": 1.6, "dash": dash}}
    symbol = "y-up-open" if side == "vapour" else "cross-thin-open"
    return {"mode": "markers", "marker": {"color": colour, "size": 11, "symbol": symbol}}


def _error_bars(data: BinaryData, rows: Any, colour: str) -> dict[str, Any] | None:
    if not data.uncertainties or data.is_isobaric:
        return None
    sizes = [data.uncertainties[k] or 0 for k in rows]
    return {"array": sizes, "color": colour, "thickness": 1, "width": 2}


def _add(figure: go.Figure, axes: _Axes, side: str, rows: Any, name: str, **looks: Any) -> None:
    """Traces of one name share an entry of the legend."""
    across = getattr(axes, side)
    rows = rows[np.isfinite(across[rows])]
    if len(rows):
        figure.add_scatter(
            x=across[rows].tolist(),
            y=axes.up[rows].tolist(),
            name=name,
            legendgroup=name,
            showlegend=all(trace.name != name for trace in figure.data),
            cliponaxis=False,
            hovertemplate=_HOVER,
            **looks,
        )
