"""Stages against solvent ratio, for one solvent or several."""

import math
from collections.abc import Mapping, Sequence

from tieline.extraction.records import NeededRatio
from tieline.report.figures import style
from tieline.report.figures.labels import wrapped
from tieline.report.figures.style import Panel

MOST_DRAWN = 15
# Room around the curves, as a factor on the ratio. A band may be far wider.
_ROOM = 1.5


def stages_panel(
    curves: Mapping[str, Sequence[NeededRatio]], target: float, unit: str
) -> Panel | None:
    """`curves` are by the solvent's label. None if they are all empty."""
    drawn = {label: [p for p in curve if p.stages <= MOST_DRAWN] for label, curve in curves.items()}
    if not (ratios := [point.ratio for curve in drawn.values() for point in curve]):
        return None
    figure = style.cartesian_figure(f"Solvent / feed, {unit}", "Stages", 0.65, len(curves))
    for index, (label, curve) in enumerate(drawn.items()):
        marker, counts = style.component_marker(index), [point.stages for point in curve]
        if limits := [point.limits for point in curve if point.limits]:
            figure.add_scatter(
                x=[low for low, _ in limits] + [high for _, high in reversed(limits)],
                y=counts + counts[::-1],
                hoverinfo="skip",
                showlegend=False,
                opacity=0.18,
                **style.BAND | {"fillcolor": marker["color"], "legendgroup": str(index)},
            )
        figure.add_scatter(
            x=[point.ratio for point in curve],
            y=counts,
            name=wrapped(label),
            legendgroup=str(index),
            mode="lines+markers",
            marker=marker,
            line={"color": marker["color"], "width": 1.5},
            hovertemplate=f"%{{y}} stages need %{{x:.3g}} {unit}<extra></extra>",
        )
    ends = [math.log10(min(ratios) / _ROOM), math.log10(max(ratios) * _ROOM)]
    figure.update_xaxes(type="log", range=ends, nticks=6, tickformat=".3~g")
    figure.update_yaxes(range=[0, MOST_DRAWN + 0.5])
    caption = f"The solvent with which each number of stages recovers {100 * target:g} %."
    has_bands = any(point.limits for curve in drawn.values() for point in curve)
    return Panel("Stages", caption + " Shaded: the fit's 95 % limits." * has_bands, figure)
