"""The figures of a study. A result that is not sound is always an open marker."""

from typing import Any

import plotly.graph_objects as go

from tieline.regression.studies.result import StudyResult
from tieline.report.figures import style
from tieline.report.figures.labels import wrapped

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star")
_LOG_AXIS = {"type": "log", "nticks": 6, "tickformat": ".3~g"}


def runs_figure(result: StudyResult, system: int) -> go.Figure:
    """The RMSD of every run on one system."""
    labels = [wrapped(variant.label, 22) for variant in result.variants]
    figure = style.cartesian_figure("RMSD", "", aspect=max(0.5, 0.085 * len(labels)))
    figure.update_xaxes(_LOG_AXIS)
    figure.update_yaxes(
        tickvals=list(range(len(labels))), ticktext=labels, range=[len(labels) - 0.5, -0.5]
    )
    repeats = result.options.repeats
    for name, sound, marker in (
        ("Sound", True, {"color": style.BLUE, "symbol": "circle"}),
        ("Not sound", False, {"color": style.VERMILION, "symbol": "circle-open"}),
    ):
        found = [
            (run, run.outcome.rmsd)
            for run in result.runs
            if run.system == system and run.outcome and run.outcome.sound == sound
        ]
        figure.add_scatter(
            x=[rmsd for _, rmsd in found],
            # Side by side, or repeats that agree would hide one another.
            y=[run.variant + 0.6 * ((run.repeat + 0.5) / repeats - 0.5) for run, _ in found],
            text=[f"repeat {run.repeat + 1}, seed {run.seed}" for run, _ in found],
            name=name,
            mode="markers",
            marker={**marker, "size": 8},
            hovertemplate="%{x:.4g}, %{text}",
        )
    _keep_in_view(figure, [value for trace in figure.data for value in trace.x])
    return figure


def curves_figure(result: StudyResult, system: int) -> go.Figure:
    """The median convergence of each variant on one system."""
    figure = style.cartesian_figure("Evaluations", "Best objective RMSD", aspect=0.6)
    figure.update_xaxes(_LOG_AXIS, tickformat="~s")
    figure.update_yaxes(_LOG_AXIS)
    for summary in result.summaries:
        if summary.system == system and summary.statistics:
            unsound = summary.done - summary.sound
            mark = f" ({unsound} of {summary.done} not sound)" if unsound else ""
            figure.add_scatter(
                x=[evaluations for evaluations, _ in summary.statistics.convergence],
                y=[rmsd for _, rmsd in summary.statistics.convergence],
                name=result.variants[summary.variant].label + mark,
                **_steps(summary.variant),
            )
    return figure


def systems_figure(result: StudyResult) -> go.Figure:
    """The best repeat of each variant on each system."""
    figure = style.cartesian_figure("System", "RMSD", aspect=0.6)
    figure.update_xaxes(tick0=1, dtick=1 + len(result.systems) // 20)
    figure.update_yaxes(_LOG_AXIS)
    for number, variant in enumerate(result.variants):
        bests = {
            summary.system: summary.statistics.best
            for summary in result.summaries
            if summary.variant == number and summary.statistics
        }
        symbol = _SYMBOLS[number % len(_SYMBOLS)]
        symbols = [symbol if best.sound else f"{symbol}-open" for best in bests.values()]
        shift = 0.4 * ((number + 0.5) / len(result.variants) - 0.5)
        figure.add_scatter(
            x=[system + 1 + shift for system in bests],
            y=[best.rmsd for best in bests.values()],
            text=["sound" if best.sound else "not sound" for best in bests.values()],
            name=variant.label,
            mode="markers",
            marker=style.component_marker(number) | {"symbol": symbols, "size": 9},
            hovertemplate="%{y:.4g}, %{text}",
        )
    return figure


def profiles_figure(result: StudyResult) -> go.Figure:
    figure = style.cartesian_figure("Evaluations, relative to the fewest", "Problems solved", 0.6)
    figure.update_xaxes(_LOG_AXIS)
    figure.update_yaxes(range=[-0.03, 1.03], tickformat=".0%")
    end = 2 * max(profile.steps[-1][0] for profile in result.profiles)
    for number, profile in enumerate(result.profiles):
        ratios, shares = zip(*profile.steps, (end, profile.steps[-1][1]), strict=True)
        figure.add_scatter(x=ratios, y=shares, name=profile.label, **_steps(number))
    return figure


def _steps(number: int) -> dict[str, Any]:
    colour, dash = style.component_marker(number)["color"], _DASHES[number % len(_DASHES)]
    return {"mode": "lines", "line": {"color": colour, "dash": dash, "width": 2, "shape": "hv"}}


def _keep_in_view(figure: go.Figure, values: list[float]) -> None:
    """Widens the axis, so that a change in the sixth digit does not look like a leap."""
    if values:
        low, high = min(values) / 1.2, max(values) * 1.2
        figure.add_shape(type="line", yref="paper", x0=low, x1=high, y0=0, y1=0, line_width=0)
