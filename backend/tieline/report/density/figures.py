"""Density and excess volume against composition at each temperature, and the parity plot."""

from collections.abc import Callable
from functools import partial

import numpy as np
import plotly.graph_objects as go
from plotly.colors import make_colorscale, sample_colorscale

from tieline.arrays import Array
from tieline.density.calculator import model_densities, model_excess_volumes
from tieline.density.points import Points
from tieline.density.result import DensityResult
from tieline.errors import InputError
from tieline.intake.densities.data import DensityMixture
from tieline.report.figures import style
from tieline.report.figures.labels import hover_text, literal, wrapped

CURVE_POINTS = 81
# Beyond this, the temperatures or mixtures are too many for a legend.
MOST_SERIES = 12
COLD_TO_HOT = make_colorscale([style.BLUE, style.GREEN, style.VERMILION])
DENSITY_TITLE = "Density / (kg/m³)"
Model = Callable[[Array, Array], Array]


def density_figure(result: DensityResult, mixture: int = 0, component: int = 0) -> go.Figure:
    """Against the mole fraction of `component`. Both count from 0."""
    measured = _points(result, mixture, component).density
    model = partial(model_densities, result, mixture)
    return _isotherms(result.data.mixtures[mixture], component, DENSITY_TITLE, measured, model)


def measured_figure(mixture: DensityMixture) -> go.Figure:
    """The data alone, before any fit."""
    return _isotherms(mixture, 0, DENSITY_TITLE, Points.of(mixture).density, None)


def excess_figure(result: DensityResult, mixture: int = 0, component: int = 0) -> go.Figure | None:
    """None if the data come nowhere near the pure liquids, from which the excess is counted."""
    points = _points(result, mixture, component)
    measured = np.array(result.mixtures[mixture].excess_volumes, dtype=float)
    if not (np.isfinite(measured) & (points.x.max(axis=1) < 1)).any():
        return None
    title, model = "Excess volume / (cm³/mol)", partial(model_excess_volumes, result, mixture)
    return _isotherms(result.data.mixtures[mixture], component, title, measured, model)


def parity_figure(result: DensityResult) -> go.Figure:
    """A series for each mixture, or for a network's training and test points."""
    mixtures = result.data.mixtures
    measured = np.array([point.density for mixture in mixtures for point in mixture.points])
    calculated = np.concatenate([fit.calculated for fit in result.mixtures])
    labels = np.array([mixture.label for mixture in mixtures for _ in mixture.points])
    hints = np.array([f"{literal(m.label)}, {p.T:g} K" for m in mixtures for p in m.points])
    if result.network:
        tests = [np.isin(range(f.errors.points), f.test_points) for f in result.mixtures]
        labels = np.where(np.concatenate(tests), "Test", "Training")
    series = sorted(set(labels), reverse=True) if result.network else list(dict.fromkeys(labels))
    if len(series) > MOST_SERIES:
        labels, series = np.full(len(labels), "All mixtures"), ["All mixtures"]
    titles = "Measured density / (kg/m³)", "Calculated density / (kg/m³)"
    figure = style.cartesian_figure(*titles, aspect=0.85, legend_rows=(len(series) + 1) // 2)
    low, high = (float(end([measured, calculated])) for end in (np.min, np.max))
    figure.add_shape(
        type="line", x0=low, y0=low, x1=high, y1=high, line=style.GUIDE_LINE, layer="below"
    )
    for index, label in enumerate(series):
        rows = labels == label
        figure.add_scatter(
            x=measured[rows].tolist(),
            y=calculated[rows].tolist(),
            name=wrapped(str(label), 36),
            mode="markers",
            marker=style.component_marker(index) | {"size": 6},
            text=hints[rows].tolist(),
            hovertemplate="<b>%{text}</b><br>%{x:.2f}, %{y:.2f} kg/m³<extra></extra>",
        )
    return figure


def _points(result: DensityResult, mixture: int, component: int) -> Points:
    mixtures = result.data.mixtures
    if not (0 <= mixture < len(mixtures) and 0 <= component < len(mixtures[mixture].components)):
        raise InputError("there is no such mixture or component in this fit")
    return Points.of(mixtures[mixture])


def _isotherms(
    mixture: DensityMixture, component: int, title: str, measured: Array, model: Model | None
) -> go.Figure:
    """The model is a curve for a binary, and open markers where one fraction does not fix it."""
    points, names = Points.of(mixture), mixture.components
    isotherms = points.isotherms()
    has_legend = len(isotherms) <= MOST_SERIES
    x_title = wrapped(f"Mole fraction of {names[component]}", 44)
    figure = style.cartesian_figure(x_title, title, 0.7, has_legend * ((len(isotherms) + 3) // 4))
    colours = sample_colorscale(COLD_TO_HOT, np.linspace(0, 1, len(isotherms)).tolist())
    for index, (rows, colour) in enumerate(zip(isotherms, colours, strict=True)):
        T, x = points.T[rows], points.x[rows]
        name = f"{T.mean():.5g} K"
        look = {"name": name, "legendgroup": name, "hoverinfo": "y+text"}
        marker = style.component_marker(index) | {"color": colour, "size": 7}
        figure.add_scatter(
            x=x[:, component].tolist(),
            y=style.with_gaps(measured[rows].round(6)),
            mode="markers",
            marker=marker,
            text=[hover_text(f"Measured, {t:g} K", one) for t, one in zip(T, x, strict=True)],
            **look,
        )
        if model is None:
            continue
        is_curve = len(names) == 2 and np.ptp(x[:, 0]) > 0
        if is_curve:
            first = np.linspace(x[:, 0].min(), x[:, 0].max(), CURVE_POINTS)
            T, x = np.full(CURVE_POINTS, T.mean()), np.column_stack([first, 1 - first])
        figure.add_scatter(
            x=x[:, component].round(6).tolist(),
            y=style.with_gaps(model(T, x).round(6)),
            mode="lines" if is_curve else "markers",
            line={"color": colour, "width": 1.5},
            marker=marker | {"symbol": f"{marker['symbol']}-open", "size": 12},
            text=f"Calculated, {name}",
            showlegend=False,
            **look,
        )
    return figure
