"""The Gibbs energy of mixing along a line of compositions, with the tangent that a split shares."""

import numpy as np
import plotly.graph_objects as go

from tieline.arrays import Array
from tieline.equilibrium.lattice import edge_points
from tieline.equilibrium.pairs import pair_gaps
from tieline.models.mixture import Mixture, gibbs, mixture_at
from tieline.report.figures import style
from tieline.report.figures.faults import mark_extrapolation
from tieline.report.figures.labels import numbered
from tieline.report.figures.style import Panel
from tieline.report.figures.view import Scene

_STEPS = 240
_ENERGY = "Δ<sub>mix</sub>g / RT"
# Calculated phases closer than this are one liquid.
_NO_LENGTH = 1e-9
# How far the curve goes on beyond each phase, in lengths of the tie line.
_OVERHANG = 0.3


def pair_panels(scene: Scene) -> list[Panel]:
    names, (i, j) = scene.result.components, scene.pair
    mixture, edge = mixture_at(scene.result, scene.temperature), edge_points(_STEPS)
    path = np.zeros((len(edge), scene.size))
    path[:, [i, j]] = edge
    figure = _curve(f"Mole fraction of<br>{numbered(names, i)}", path[:, i], mixture, path)
    gaps = pair_gaps(mixture)[i, j]
    for number, phases in enumerate(gaps):
        _add_tangent(figure, phases[:, i], _energies(mixture, phases), (0, 1), not number)
    splits = "; ".join(f"{gap[0, i]:.4g} and {gap[1, i]:.4g}" for gap in gaps)
    caption = f"{names[i]} + {names[j]} at {scene.temperature:g} K: "
    caption += f"the tangent touches at {splits}." if gaps else "the pair mixes in all proportions."
    return [Panel("Binary", caption + mark_extrapolation(figure, scene), figure)]


def tie_line_panels(scene: Scene) -> list[Panel]:
    line = scene.result.tie_lines[scene.view.tie_line - 1]
    mixture, phases = mixture_at(scene.result, line.T), np.array(line.calculated)
    splits = np.abs(phases[1] - phases[0]).max() > _NO_LENGTH
    if not splits:
        phases = np.array(line.measured)
    step = phases[1] - phases[0]
    # Where the line leaves the compositions that exist.
    low = max([-_OVERHANG, *(-phases[0, step > 0] / step[step > 0])])
    high = min([1 + _OVERHANG, *(-phases[0, step < 0] / step[step < 0])])
    positions = low + (high - low) * edge_points(_STEPS)[:, 0]
    path = np.maximum(phases[0] + positions[:, None] * step, 0)
    figure = _curve("Position from phase I (0) to phase II (1)", positions, mixture, path)
    caption = f"Tie line {scene.view.tie_line} at {line.T:g} K. "
    if splits:
        ends = _energies(mixture, phases)
        _add_tangent(figure, np.array([0.0, 1.0]), ends, (low, high), True)
        above = np.array(figure.data[0].y) - (ends[0] + positions * (ends[1] - ends[0]))
        hump = above[(positions >= 0) & (positions <= 1)].max()
        caption += f"Between the correlated phases the curve rises {hump:.3g} RT above the tangent."
    else:
        caption += "The model does not split it, so the curve follows the measured tie line."
    return [Panel("Tie line", caption, figure)]


def _energies(mixture: Mixture, path: Array) -> Array:
    return np.array([gibbs(mixture, np.ascontiguousarray(x)) for x in path])


def _curve(title: str, positions: Array, mixture: Mixture, path: Array) -> go.Figure:
    figure = style.cartesian_figure(title, _ENERGY, aspect=0.7)
    figure.update_xaxes(range=[positions[0], positions[-1]])
    figure.add_scatter(
        x=positions.tolist(),
        y=_energies(mixture, path).tolist(),
        name="Model",
        mode="lines",
        line=style.BINODAL_LINE,
        hovertemplate="%{x:.4g}: %{y:.4g}<extra></extra>",
    )
    return figure


def _add_tangent(
    figure: go.Figure, positions: Array, energies: Array, span: tuple[float, float], named: bool
) -> None:
    slope = (energies[1] - energies[0]) / (positions[1] - positions[0])
    figure.add_scatter(
        x=span,
        y=[float(energies[0] + slope * (end - positions[0])) for end in span],
        name="Common tangent",
        showlegend=named,
        mode="lines",
        line={"color": style.VERMILION, "width": 1.4, "dash": "dash"},
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=positions.tolist(),
        y=energies.tolist(),
        name="Phases",
        showlegend=named,
        mode="markers",
        marker=style.CALCULATED_MARKER,
        cliponaxis=False,
        hovertemplate="%{x:.4g}: %{y:.4g}<extra></extra>",
    )
