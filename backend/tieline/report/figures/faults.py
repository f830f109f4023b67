"""Marks for what is wrong with a model, and for a temperature beyond the data."""

from collections.abc import Iterator, Sequence
from typing import Any

import plotly.graph_objects as go

from tieline.regression.fault_places import Place, midpoint_places, model_places
from tieline.report.figures import style
from tieline.report.figures.labels import temperature_span
from tieline.report.figures.view import Scene

_SYMBOLS = ("x", "hexagram", "hourglass", "bowtie", "diamond-tall")
_YELLOW = "#f0e442"


def fault_series(places: Sequence[Place]) -> Iterator[tuple[list[Place], dict[str, Any]]]:
    """The places of each kind of fault, with the looks of their trace."""
    for index, fault in enumerate(dict.fromkeys(place.fault for place in places)):
        marker = {"symbol": _SYMBOLS[index % len(_SYMBOLS)], "size": 13, "color": _YELLOW}
        yield (
            [place for place in places if place.fault == fault],
            {
                "name": f"Fault: {fault.lower()}",
                "mode": "lines+markers",
                "line": {"color": style.INK, "width": 2.5, "dash": "dashdot"},
                "marker": marker | {"line": {"color": style.INK, "width": 1.3}},
                "legendrank": 1002,
            },
        )


def every_fault(scene: Scene) -> Iterator[tuple[list[Place], dict[str, Any]]]:
    """`fault_series` over all the tie lines and temperatures."""
    if not (result := scene.result).sound:
        places = midpoint_places(result, list(range(len(result.tie_lines))))
        places += [place for level in scene.levels for place in model_places(result, level)]
        yield from fault_series(places)


def mark_extrapolation(figure: go.Figure, scene: Scene) -> str:
    """Marks the figure itself, so that a saved copy says it too. Returns words for the caption."""
    if not scene.is_extrapolated:
        return ""
    figure.add_annotation(
        text=f"Extrapolated<br>to {scene.temperature:g} K",
        font={"color": "#8a4b00", "size": 12},
        bgcolor="#fdf3e3",
        borderpad=4,
        showarrow=False,
        **{"xref": "paper", "x": 1, "xanchor": "right", "yref": "paper", "y": 1, "yanchor": "top"},
    )
    span = temperature_span(scene.measured_range)
    return f" Extrapolated: the data are at {span}, and the verdict holds only there."
