"""The distance of the Gibbs energy from the feed's tangent plane, for two or three coordinates."""

import numpy as np
import plotly.graph_objects as go
from scipy.interpolate import griddata
from scipy.spatial import ConvexHull

from tieline.arrays import Array
from tieline.calculator.result import EquilibriumResult
from tieline.calculator.solving import TangentSurface, tangent_surface
from tieline.report.equilibrium_words import TYPE_NAMES, phase_names
from tieline.report.figures import style
from tieline.report.figures.labels import wrapped
from tieline.report.figures.style import Panel

_DISTANCE = "Tangent-plane distance / RT"
_GRID = 121
_LINES = {
    "liquid": style.BINODAL_LINE,
    "vapor": {"color": style.PURPLE, "width": 2, "dash": "6px,3px"},
    "dense fluid": {"color": style.GREEN, "width": 2, "dash": "2px,3px"},
}
_OUTLINED = {"line": {"color": "white", "width": 1}}
_FEED = {"color": style.INK, "size": 12, "symbol": "cross", **_OUTLINED}
_TRIAL = {"color": style.INK, "size": 17, "symbol": "diamond-open", "line": {"width": 1.6}}
_PHASE = {"color": style.BLUE, "size": 10, "symbol": "square", **_OUTLINED}
_SHADES = [[0, "#e2701a"], [0.4999, "#fde9d7"], [0.5, "#f4f8fb"], [1, "#7fa3bd"]]


def tangent_plane_panels(result: EquilibriumResult) -> list[Panel]:
    surface = tangent_surface(result)
    if surface is None:
        return []
    places = _places(result, surface)
    if len(surface.names) == 2:
        figure, below = _curve(result, surface, places), "Where the curve is below zero"
    else:
        figure, below = _map(result, surface, places), "In the orange region, where it is negative"
    caption = "The distance of the Gibbs energy from the feed’s tangent plane. "
    if result.stable and surface.distances.min() > -1e-9:
        caption += "It is nowhere negative, so the feed is stable."
    else:
        caption += f"{below}, a new phase would lower the energy."
    if len(surface.names) == 3:
        caption += f" The rest of each mixture is {surface.names[2]}."
    if places.min() < -1e-9 <= surface.points.min():
        caption += " It is not drawn where a transformed fraction is negative."
    return [Panel("Tangent plane", caption, figure)]


def _axis(surface: TangentSurface, index: int) -> str:
    quantity = "Transformed fraction" if surface.transformed else "Mole fraction"
    return f"{quantity} of<br>{wrapped(surface.names[index])}"


def _places(result: EquilibriumResult, surface: TangentSurface) -> Array:
    """The feed, the trial and each phase. The surface leaves out what the feed lacks."""
    names = result.problem.components
    listed = [names[k] for k in result.transformed_components] or names
    states = [result.feed_state, result.trial, *result.phases]
    fractions = np.array([state.X or state.x for state in states])
    return fractions[:, [listed.index(name) for name in surface.names]]


def _curve(result: EquilibriumResult, surface: TangentSurface, places: Array) -> go.Figure:
    order = np.argsort(surface.points[:, 0])
    x, y = surface.points[order, 0], surface.distances[order]
    types = np.array(surface.types)[order]
    figure = style.cartesian_figure(_axis(surface, 0), _DISTANCE, aspect=0.7, legend_rows=2)
    figure.update_xaxes(range=[min(0, places[:, 0].min()), max(1, places[:, 0].max())])
    figure.update_yaxes(zeroline=True, zerolinecolor=style.MUTED, exponentformat="power")
    for key, name in TYPE_NAMES.items():
        if (own := types == key).any():
            # One point further, so that the pieces meet.
            shown = own | np.r_[False, own[:-1]]
            figure.add_scatter(
                x=x.tolist(),
                y=[float(value) if on else None for value, on in zip(y, shown, strict=True)],
                name=f"As a {name}",
                mode="lines",
                line=_LINES[key],
                hovertemplate="%{x:.4g}: %{y:.4g}<extra></extra>",
            )
    heights = np.interp(places[:, 0], x, y, left=np.nan, right=np.nan)
    heights[:2] = 0, result.tpdf_min
    _mark_states(figure, result, places, heights)
    return figure


def _map(result: EquilibriumResult, surface: TangentSurface, places: Array) -> go.Figure:
    """On square axes, as the transformed fractions of a phase may be negative."""
    points, title = surface.points[:, :2], _axis(surface, 1)
    spanned = np.r_[points, places[:, :2]]
    low, high = spanned.min(axis=0), spanned.max(axis=0)
    figure = style.cartesian_figure(_axis(surface, 0), title, aspect=1)
    figure.update_layout(margin_l=68 + 18 * title.count("<br>"))
    figure.update_layout(xaxis_range=[low[0], high[0]], yaxis_range=[low[1], high[1]])
    figure.update_xaxes(mirror=False, showgrid=False)
    figure.update_yaxes(mirror=False, showgrid=False)
    x, y = np.linspace(points.min(axis=0), points.max(axis=0), _GRID).T
    grid = tuple(np.meshgrid(x, y))
    inside = griddata(points, surface.distances, grid)
    nearest = griddata(points, surface.distances, grid, method="nearest")
    figure.add_trace(_contours(x, y, np.where(np.isnan(inside), nearest, inside), result))
    plain = {"mode": "lines", "showlegend": False, "hoverinfo": "skip"}
    if spanned.sum(axis=1).max() < 1 + 1e-9:
        # The corner is empty, and a phone has no room beside the figure.
        figure.update_traces(colorbar={"x": 0.8, "y": 1, "yanchor": "top", "len": 0.6})
    else:
        figure.update_layout(margin_r=76)
    # Covers the contours beyond the surface, which would otherwise end in steps.
    corners = points[ConvexHull(points).vertices]
    outline, (left, bottom), (right, top) = np.r_[corners, corners[:1]], low - 1, high + 1
    frame = [[left, bottom], [left, top], [right, top], [right, bottom], [left, bottom]]
    cover = {"fill": "toself", "fillcolor": "white", "line": {"width": 0}}
    edge = {"line": {"color": style.MUTED, "width": 1}}
    for path, looks in ((np.r_[frame, outline], cover), (outline, edge)):
        figure.add_scatter(x=path[:, 0].tolist(), y=path[:, 1].tolist(), **looks, **plain)
    if len(phases := places[2:]) > 1:
        across, up = np.r_[phases, phases[:1]][:, :2].T.tolist()
        figure.add_scatter(x=across, y=up, line={"color": style.BLUE, "width": 1.3}, **plain)
    _mark_states(figure, result, places, places[:, 1])
    return figure


def _contours(x: Array, y: Array, distances: Array, result: EquilibriumResult) -> go.Contour:
    """Each sign has a square-root scale of its own, since a well may be very shallow."""
    depth = max(-min(distances.min(), result.tpdf_min), 0.0)
    height = max(distances.max(), 1e-12)
    has_well = depth > 1e-9
    below = -np.sqrt(np.maximum(-distances, 0) / depth) if has_well else 0.0
    scaled = np.sqrt(np.maximum(distances, 0) / height) + below
    ticks = [-1, -0.5, 0, 0.5, 1] if has_well else [0, 0.5, 1]
    return go.Contour(
        x=x.round(6).tolist(),
        y=y.round(6).tolist(),
        z=scaled.round(3).tolist(),
        zmin=-1 if has_well else 0,
        zmax=1,
        colorscale=_SHADES if has_well else [[0, _SHADES[2][1]], _SHADES[3]],
        contours={"start": ticks[0], "end": 1, "size": 0.125},
        line={"color": "rgba(29, 41, 53, 0.25)", "width": 0.5},
        hoverinfo="skip",
        colorbar={
            "title": {"text": "D / RT", "font": {"size": 12}},
            "tickvals": ticks,
            "ticktext": [f"{t * abs(t) * (depth if t < 0 else height):.2g}" for t in ticks],
            "tickfont": {"size": 11},
            "thickness": 10,
            "outlinewidth": 0,
            "xpad": 4,
            "ypad": 0,
        },
    )


def _mark_states(
    figure: go.Figure, result: EquilibriumResult, places: Array, heights: Array
) -> None:
    labels = ["Feed", "Trial phase", *phase_names(result)]
    series = (
        ("Phases", _PHASE, range(2, len(labels)), len(result.phases) > 1),
        ("Feed", _FEED, range(1), True),
        ("Trial phase", _TRIAL, range(1, 2), result.tpdf_min < 0),
    )
    for name, marker, rows, is_shown in series:
        if is_shown:
            figure.add_scatter(
                x=places[rows, 0].tolist(),
                y=heights[rows].tolist(),
                name=name,
                mode="markers",
                marker=marker,
                cliponaxis=False,
                hoverinfo="text",
                hovertext=[
                    f"<b>{labels[k]}</b><br>{', '.join(f'{x:.4g}' for x in places[k])}"
                    for k in rows
                ],
            )
