"""Suggested feeds, and the tie lines that they should give, among the measured ones."""

from dataclasses import replace

import numpy as np

from tieline.regression.planning.records import SuggestedFeeds
from tieline.regression.result import FitResult
from tieline.report.figures import style
from tieline.report.figures.binary import binary_figure
from tieline.report.figures.style import Panel
from tieline.report.figures.ternary import solute_on_top, ternary_figure, ternary_trace
from tieline.report.figures.view import Scene, View

_EXPECTED = {
    "name": "Expected",
    "mode": "lines",
    "line": {"color": style.GREEN, "width": 2},
}
_FEEDS = {
    "name": "Feed",
    "mode": "markers",
    "marker": {"color": style.GREEN, "symbol": "diamond", "size": 9},
}


def feed_panels(result: FitResult, plan: SuggestedFeeds) -> list[Panel]:
    """One for each temperature of a ternary's feeds, one for a binary, and none beyond."""
    if len(result.components) == 2:
        return [_binary_panel(result, plan)]
    feeds_at = {feed.T for feed in plan.feeds}
    panels = []
    for diagram in (each for each in result.diagrams if each.T in feeds_at):
        scene = Scene(result, View(temperature=diagram.T))
        own = {n: feed for n, feed in enumerate(plan.feeds, 1) if feed.T == diagram.T}
        corners, lines = solute_on_top(scene.roles), replace(scene.nearest_lines, calculated=None)
        figure = ternary_figure(lines, corners, diagram, scene.bands(diagram.T))
        expected = (np.array(feed.phases) for feed in own.values())
        figure.add_trace(ternary_trace(expected, corners, **_EXPECTED))
        feeds = np.array([feed.x for feed in own.values()])
        texts = [f"Feed {number}" for number in own]
        figure.add_trace(ternary_trace([feeds], corners, hovertext=texts, **_FEEDS))
        caption = f"The feeds at {diagram.T:g} K, in mole fractions."
        panels.append(Panel(f"Feeds at {diagram.T:g} K", caption, figure))
    return panels


def _binary_panel(result: FitResult, plan: SuggestedFeeds) -> Panel:
    scene = Scene(result)
    lines = replace(scene.lines, calculated=None)
    figure = binary_figure(lines, result.solubility_curve, scene.bands())
    x = [x for feed in plan.feeds for x in (feed.phases[0][0], feed.phases[1][0], None)]
    y = [y for feed in plan.feeds for y in (feed.T, feed.T, None)]
    figure.add_scatter(x=x, y=y, hoverinfo="skip", **_EXPECTED)
    x, y = [feed.x[0] for feed in plan.feeds], [feed.T for feed in plan.feeds]
    texts = [f"Feed {number}" for number in range(1, len(x) + 1)]
    figure.add_scatter(x=x, y=y, hovertext=texts, hoverinfo="text", **_FEEDS)
    return Panel("Feeds", "The feeds and their expected liquids, in mole fractions.", figure)
