"""The figures of a study. A result that is not sound is always an open marker."""

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from tieline.regression.studies.result import StudyResult
from tieline.report.figures import style
from tieline.report.figures.labels import wrapped
from tieline.report.study_tables import readable

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star")
_LOG_AXIS = {"type": "log", "nticks": 6, "tickformat": ".3~g"}


def runs_figure(result: StudyResult, system: int) -> go.Figure:
    """The RMSD of every run on one system."""
    labels = [wrapped(readable(variant.label), 22) for variant in result.variants]
    figure = style.cartesian_figure("RMSD", "", aspect=max(0.5, 0.085 * len(labels)))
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
    _logarithmic_x(figure, margin=1.2)
    return figure


def curves_figure(result: StudyResult, system: int) -> go.Figure:
    """The median convergence of each variant on one system."""
    figure = style.cartesian_figure("Evaluations", "Best objective RMSD", aspect=0.6)
    figure.update_yaxes(_LOG_AXIS)
    for summary in result.summaries:
        if summary.system == system and summary.statistics:
            unsound = summary.done - summary.sound
            mark = f" ({unsound} of {summary.done} not sound)" if unsound else ""
            figure.add_scatter(
                x=[evaluations for evaluations, _ in summary.statistics.convergence],
                y=[rmsd for _, rmsd in summary.statistics.convergence],
                name=readable(result.variants[summary.variant].label) + mark,
                **_steps(summary.variant),
            )
    _logarithmic_x(figure, number_format="~s")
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
            name=readable(variant.label),
            mode="markers",
            marker=style.component_marker(number) | {"symbol": symbols, "size": 9},
            hovertemplate="%{y:.4g}, %{text}",
        )
    return figure


def profiles_figure(result: StudyResult) -> go.Figure:
    return step_profiles_figure(
        [readable(profile.label) for profile in result.profiles],
        [profile.steps for profile in result.profiles],
        "Evaluations, relative to the fewest",
        "Problems solved",
    )


def step_profiles_figure(
    names: Sequence[str],
    profiles: Sequence[Sequence[tuple[float, float]]],
    x_title: str,
    y_title: str,
) -> go.Figure:
    figure = style.cartesian_figure(x_title, y_title, 0.6)
    figure.update_yaxes(range=[-0.03, 1.03], tickformat=".0%")
    end = 2 * max(steps[-1][0] for steps in profiles)
    for number, (name, steps) in enumerate(zip(names, profiles, strict=True)):
        ratios, shares = zip(*steps, (end, steps[-1][1]), strict=True)
        figure.add_scatter(x=ratios, y=shares, name=name, **_steps(number))
    _logarithmic_x(figure)
    return figure


def _steps(number: int) -> dict[str, Any]:
    colour, dash = style.component_marker(number)["color"], _DASHES[number % len(_DASHES)]
    return {"mode": "lines", "line": {"color": colour, "dash": dash, "width": 2, "shape": "hv"}}


def _logarithmic_x(figure: go.Figure, margin: float = 1.02, number_format: str = ".3~g") -> None:
    """The `margin` keeps a change in the sixth digit from looking like a leap."""
    values = [value for trace in figure.data for value in trace.x if value > 0] or [1.0]
    low, high = math.log10(min(values) / margin), math.log10(max(values) * margin)
    span = high - low
    # Plotly's own choice, a label at each digit, overlaps on a horizontal axis.
    step = math.ceil(span / 6) if span > 2.5 else "D2" if span > 0.7 else None
    ends = [low - 0.02 * span, high + 0.02 * span]
    figure.update_xaxes(_LOG_AXIS, range=ends, dtick=step, tickformat=number_format)
