"""All systems and temperatures in one plot: D and S, and the empirical lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import plotly.graph_objects as go
from markupsafe import Markup

from tieline.regression.article.result import ArticleResult, ArticleSystem
from tieline.report.article.figures import plates
from tieline.report.article.figures.plates import COLOURS, FILLS, GREY, LABEL_WIDTH, SHAPES
from tieline.report.article.isotherms import (
    RATIOS,
    MeasuredIsotherm,
    fraction_letter,
    on_basis,
    short_name,
)
from tieline.report.article.references import Citations
from tieline.report.empirical_lines import fraction_symbol
from tieline.report.figures import style
from tieline.report.figures.empirical import add_line
from tieline.report.figures.labels import wrapped
from tieline.report.figures.style import Panel, Plate

MOST_SERIES = 24
_ROOM, _WIDEST_LINEAR_RATIO = 1.35, 15


@dataclass(frozen=True)
class _MarkedIsotherm:
    level: MeasuredIsotherm
    name: str
    marker: dict[str, Any]


def _series(article: ArticleResult, cite: Citations) -> list[_MarkedIsotherm]:
    """A shape for each system and a fill for each temperature, while there are enough."""
    every = [system for system in (*article.systems, *article.literature) if system.roles]
    ranks, series = plates.temperature_ranks(every), list[_MarkedIsotherm]()
    is_tidy = len(every) <= len(SHAPES) and max(ranks.values(), default=0) < len(FILLS)
    for k, system in enumerate(every):
        is_own = _is_own(system, article)
        name, source = short_name(system, article), "" if is_own else cite.of_literature(system)
        for rows in system.levels:
            level = MeasuredIsotherm(system, rows, article.options.uncertainty if is_own else None)
            turn, shape = divmod(len(series), len(SHAPES))
            fill, colour = turn + shape % 2, len(series)
            if is_tidy:
                fill, shape, colour = ranks[level.temperatures[0]], k, k
            marker = {
                "color": COLOURS[colour % len(COLOURS)] if is_own else GREY,
                "symbol": SHAPES[shape] + FILLS[fill % len(FILLS)],
                "size": 8,
            }
            label = wrapped(f"{name}, {level.label}{source}", LABEL_WIDTH)
            series.append(_MarkedIsotherm(level, label, marker))
    return series


def _is_own(system: ArticleSystem, article: ArticleResult) -> bool:
    return any(system is each for each in article.systems)


def _on_one_basis(series: list[_MarkedIsotherm], article: ArticleResult) -> list[_MarkedIsotherm]:
    """Mass fractions if all the article's own data are, and the literature can be converted."""
    systems = [each.level.system for each in series]
    is_by_mass = all(system.basis == "mass" for system in article.systems)
    is_by_mass &= all(on_basis(system, "mass", article) for system in systems)
    found = []
    for each, system in zip(series, systems, strict=True):
        converted = on_basis(system, "mass" if is_by_mass else "mole", article) or system
        level = MeasuredIsotherm(converted, each.level.rows)
        found.append(each if converted is system else replace(each, level=level))
    return found


def comparison_plates(article: ArticleResult, cite: Citations) -> Iterator[Plate]:
    for series in plates.dealt(_on_one_basis(_series(article, cite), article), 1, MOST_SERIES):
        levels = [each.level for each in series]
        figures = {symbol: found for symbol in RATIOS if (found := ratio_figure(levels, symbol))}
        for symbol, figure in figures.items():
            for each in series:
                add_ratios(figure, each.level, symbol, name=each.name, marker=each.marker)
        caption = Markup(
            "{} of the measured tie lines, against the solute's {} fraction in the raffinate."
        ).format(
            Markup(" and ").join(Markup("{} <i>{}</i>").format(RATIOS[s], s) for s in figures),
            levels[0].system.basis,
        )
        are_known = [np.isfinite(level.ratio("D")[1]).any() for level in levels]
        where = ", where they are known" * (not all(are_known))
        caption = "The " + caption + f" Bars are standard uncertainties{where}." * any(are_known)
        if figures:
            yield plates.plate(caption, [Panel("", "", f) for f in figures.values()], 2, 72)


def line_plates(article: ArticleResult, cite: Citations) -> Iterator[Plate]:
    """On each system's own basis, as in the table."""
    own = [each for each in _series(article, cite) if _is_own(each.level.system, article)]
    for basis in ("mole", "mass"):
        alike = [each for each in own if each.level.system.basis == basis]
        for series in plates.dealt(alike, 1, MOST_SERIES):
            is_uniform = len({each.level.roles for each in series}) == 1
            indices, panels = () if is_uniform else ("solute", "carrier", "solvent"), []
            usual = (each.level.correlations(indices)[:2] for each in series)
            for lines in zip(*usual, strict=True):
                figure = style.cartesian_figure(str(lines[0].across), str(lines[0].up), 1)
                for correlation, each in zip(lines, series, strict=True):
                    if line := correlation.line():
                        add_line(figure, line, each.name, each.marker)
                panels += [Panel(lines[0].name, "", figure)] * bool(figure.data)
            if names := " and ".join(panel.label for panel in panels):
                yield plates.plate(f"The {names} lines, in {basis} fractions.", panels, 2, 72)


def ratio_figure(levels: Sequence[MeasuredIsotherm], symbol: str) -> go.Figure | None:
    """Empty axes that hold the D or S of these tie lines, if they have any."""
    values = np.concatenate([level.ratio(symbol)[0] for level in levels])
    if not np.isfinite(values).any():
        return None
    solutes = {level.roles[0] + 1 for level in levels}
    index = solutes.pop() if len(solutes) == 1 else "solute"
    across = fraction_symbol(fraction_letter(levels[0].system), index, "R")
    figure = style.cartesian_figure(str(across), f"<i>{symbol}</i>", 1)
    richest = max(level.phases[:, 0, level.roles[0]].max() for level in levels)
    figure.update_xaxes(range=[0, min(1, 1.08 * richest)])
    low, high = np.nanmin(values) / _ROOM, np.nanmax(values) * _ROOM
    if high / low > _WIDEST_LINEAR_RATIO:
        figure.update_yaxes(type="log", range=np.log10([low, high]).tolist())
    else:
        figure.update_yaxes(range=[low, high])
    return figure


def add_ratios(figure: go.Figure, level: MeasuredIsotherm, symbol: str, **looks: Any) -> None:
    values, errors = level.ratio(symbol)
    looks.setdefault("error_y", {"array": errors} if np.isfinite(errors).any() else None)
    figure.add_scatter(x=level.phases[:, 0, level.roles[0]], y=values, mode="markers", **looks)
