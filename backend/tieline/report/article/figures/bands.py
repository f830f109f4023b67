"""Each ternary's D and S beside the model's curves and their 95 % bands."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go
from markupsafe import Markup

from tieline.models.catalogue import MODELS
from tieline.regression.article.result import ArticleResult, ArticleSystem
from tieline.regression.result import FitResult
from tieline.report.article.figures import plates
from tieline.report.article.figures.comparisons import add_ratios, ratio_figure
from tieline.report.article.figures.plates import COLOURS, DASHES, FILLS, LABEL_WIDTH, SHAPES
from tieline.report.article.isotherms import (
    RATIOS,
    MeasuredIsotherm,
    isotherms_of,
    short_name,
    system_name,
)
from tieline.report.article.methods import models_fitted
from tieline.report.figures.labels import wrapped
from tieline.report.figures.selectivity import (
    add_bands,
    coefficient_limits,
    coefficients,
    separation_limits,
)
from tieline.report.figures.style import Panel, Plate
from tieline.report.figures.view import Scene, View

# Of the shortest measured tie line. Nearer to the plait point a curve would fold back.
SHORTEST_SHARE = 0.7


def band_plates(article: ArticleResult) -> Iterator[Plate]:
    ternaries = [system for system in article.systems if len(system.components) == 3]
    ranks = plates.temperature_ranks(ternaries)
    drawn = [
        (system, panels) for system in ternaries if (panels := _panels(system, article, ranks))
    ]
    for rows in plates.dealt(drawn, 1, plates.MOST_ROWS):
        subjects = [system_name(system, article) for system, panels in rows for _ in panels]
        caption = Markup(
            "Measured (symbols) and calculated (curves) <i>D</i> and <i>S</i>, with the fit's "
            "pointwise 95\xa0% bands where it has any: {}."
        ).format(plates.lettered(subjects))
        if len(models_fitted(article)) > 1:
            caption += " The model is the one that matches the system best."
        yield plates.plate(caption, [panel for _, panels in rows for panel in panels], 2, 60)


def _panels(system: ArticleSystem, article: ArticleResult, ranks: dict[float, int]) -> list[Panel]:
    levels, panels = isotherms_of(system, article), []

    def fits_of(model: str) -> list[FitResult]:
        return [fit for level in levels if (fit := level.fit(model))]

    def badness(fits: list[FitResult]) -> tuple[float, ...]:
        return -len(fits), sum(not fit.sound for fit in fits), sum(fit.rmsd for fit in fits)

    if not (fits := min(map(fits_of, article.options.models), key=badness)):
        return []
    model, is_sound = fits[0].model, all(fit.sound for fit in fits)
    title = f"{short_name(system, article)}, {MODELS[model].title}{' (not sound)' * (not is_sound)}"
    for symbol in RATIOS:
        if not (figure := ratio_figure(levels, symbol)):
            return []
        looks = [_looks(ranks[level.temperatures[0]]) for level in levels]
        for level, (marker, _) in zip(levels, looks, strict=True):
            add_ratios(figure, level, symbol, name=level.label, marker=marker, error_y=None)
        for level, (_, line) in zip(levels, looks, strict=True):
            if fit := level.fit(model):
                _add_model(figure, level, fit, symbol, line)
        panels.append(Panel(wrapped(title, LABEL_WIDTH), "", figure))
    return panels


def _looks(rank: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """The marker and the line of a temperature."""
    colour, symbol = COLOURS[rank % len(COLOURS)], SHAPES[rank % len(SHAPES)] + FILLS[rank % 2]
    line = {"color": colour, "width": 1.3, "dash": DASHES[rank % len(DASHES)]}
    return {"color": colour, "size": 8, "symbol": symbol}, line


def _add_model(
    figure: go.Figure, level: MeasuredIsotherm, fit: FitResult, symbol: str, line: dict[str, Any]
) -> None:
    solute, carrier, _ = level.roles

    def is_long(phases: Any) -> bool:
        lengths = [np.linalg.norm(np.subtract(*pair)) for pair in (phases, *level.phases)]
        return bool(lengths[0] > SHORTEST_SHARE * min(lengths[1:]))

    limits = {
        "D": partial(coefficient_limits, solute=solute),
        "S": partial(separation_limits, solute=solute, carrier=carrier),
    }
    if temperature := level.drawn_at(fit):
        bands = Scene(fit, View(basis=level.system.basis)).bands(temperature)
        kept = [[point for point in band if is_long(point.phases)] for band in bands]
        add_bands(figure, kept, (0, solute), limits[symbol])
    for branch in level.branches(fit):
        lines = branch[[*map(is_long, branch)]]
        y = coefficients(lines, solute) / (coefficients(lines, carrier) if symbol == "S" else 1)
        figure.add_scatter(x=lines[:, 0, solute], y=y, name=level.label, mode="lines", line=line)
