"""The phase diagrams as panels: one for each system at each temperature."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from tieline.arrays import Array
from tieline.models.catalogue import MODELS
from tieline.regression.article.result import SAME_ISOTHERM, ArticleResult, ArticleSystem
from tieline.regression.result import FitResult
from tieline.report.article.figures import plates
from tieline.report.article.figures.plates import BLACK, COLOURS, DASHES, GREY, SHAPES
from tieline.report.article.isotherms import (
    MeasuredIsotherm,
    isotherms_of,
    on_basis,
    short_name,
    system_name,
)
from tieline.report.article.methods import models_fitted
from tieline.report.article.references import Citations
from tieline.report.figures.binary import binary_figure, solubility_trace
from tieline.report.figures.labels import literal, numbered, wrapped
from tieline.report.figures.style import Panel, Plate
from tieline.report.figures.ternary import ternary_figure, ternary_trace
from tieline.report.figures.tie_lines import DrawnLines
from tieline.report.figures.view import Scene, View

# In K. Literature this near to a panel's temperature is drawn in it.
NEARBY = 2.6
CORNER_WIDTH = 20


def diagram_plates(article: ArticleResult, cite: Citations) -> Iterator[Plate]:
    every = [level for system in article.systems for level in isotherms_of(system, article)]
    are_in_pairs = all(len(system.levels) == 2 for system in article.systems)
    columns = 3 if len(every) % 3 == 0 and not are_in_pairs else 2
    for levels in plates.dealt(every, columns, plates.MOST_ROWS):
        panels = [_panel(level, article, cite) for level in levels]
        yield plates.plate(_caption(levels, article), panels, columns, 68 if columns == 2 else 58)


def _caption(levels: list[MeasuredIsotherm], article: ArticleResult) -> Markup:
    sizes = {len(level.system.components) for level in levels}
    are_apart = {
        bool(level.system.fit_of(model, level.rows))
        for level in levels
        for model in article.options.models
        if level.fit(model) and len(level.system.levels) > 1
    }
    scope = {
        (True,): ", from the parameters fitted to each temperature",
        (False,): ", from the parameters fitted to all temperatures together",
        (False, True): ", from the parameters fitted to each temperature where there are any",
    }
    caption = Markup("Measured and correlated tie lines in {} fractions: {}.").format(
        " or ".join(sorted({level.system.basis for level in levels})),
        plates.lettered([system_name(level.system, article) for level in levels]),
    )
    caption += " Open symbols are the ends of the calculated tie lines"
    caption += " and curves the calculated binodals" * (min(sizes) < 4)
    caption += scope.get((*sorted(are_apart),), "") + "."
    lumping = " Beyond three components, all but the solute and the solvent are drawn as one."
    return caption + lumping * (max(sizes) > 3)


def _panel(level: MeasuredIsotherm, article: ArticleResult, cite: Citations) -> Panel:
    system, canvas = level.system, _PanelCanvas(level)
    for k, model in enumerate(models_fitted(article)):
        if fit := level.fit(model):
            canvas.add_fit(fit, k)
    if clouds := [(t, x) for t, x in system.cloud_points if _is_near(level, t, SAME_ISOTHERM)]:
        temperatures, points = zip(*clouds, strict=True)
        marker = {"color": GREY, "size": 3.5, "symbol": "circle"}
        canvas.add(np.array(points)[:, None], temperatures, name="Cloud points", marker=marker)
    alike = (s for s in article.literature if sorted(s.identities) == sorted(system.identities))
    for k, other in enumerate(alike):
        rows = [row for row, t in enumerate(other.temperatures) if _is_near(level, t, NEARBY)]
        if rows and (converted := on_basis(other, system.basis, article)):
            earlier = MeasuredIsotherm(converted, rows)
            canvas.add(
                earlier.phases[..., [*map(other.identities.index, system.identities)]],
                earlier.temperatures,
                name=literal(f"Literature{cite.of_literature(other)}, {earlier.label}"),
                mode="lines+markers" if system.roles else "markers",
                marker={"color": GREY, "size": 8, "symbol": SHAPES[-1 - k % 3]},
                line={"color": GREY, "width": 1, "dash": DASHES[2 + k // 3 % 2]},
            )
    label = level.label if system.roles else wrapped(short_name(system, article))
    return Panel(label, "", canvas.figure)


def _is_near(level: MeasuredIsotherm, temperature: float, reach: float) -> bool:
    is_binary = not level.system.roles
    return is_binary or min(abs(temperature - own) for own in level.temperatures) <= reach


def _lumped(system: ArticleSystem, compositions: Array) -> Array:
    """The solute, all the others, and the solvent: a triangle's top, left and right."""
    assert system.roles
    solute, solvent = (compositions[..., k] for k in system.roles[::2])
    return np.stack([solute, 1 - solute - solvent, solvent], axis=-1)


def _corner(names: list[str], index: int) -> str:
    """A name that two short lines cannot hold is left to the caption."""
    text = numbered(names, index, CORNER_WIDTH)
    has_long_word = any(len(word) > CORNER_WIDTH for word in re.split(r"[\s\-)\]]", names[index]))
    return f"component {index + 1}" if has_long_word or text.count("<br>") > 1 else text


class _PanelCanvas:
    """The measured tie lines on a binary's T-x axes or in a triangle, to draw more on."""

    def __init__(self, level: MeasuredIsotherm) -> None:
        self.level, self.system, names = level, level.system, level.system.components
        measured = _lumped(self.system, level.phases) if self.system.roles else level.phases
        numbers, temperatures = np.array(level.rows) + 1, np.array(level.temperatures)
        lines = DrawnLines(names[:3], numbers, temperatures, measured, basis=self.system.basis)
        if self.system.roles:
            self.figure = ternary_figure(lines, (0, 1, 2))
            solute, carrier, solvent = level.roles
            others = " + ".join(
                f"({k + 1})" for k in range(len(names)) if k not in (solute, solvent)
            )
            left = _corner(names, carrier) if len(names) == 3 else wrapped(others, CORNER_WIDTH)
            corners = _corner(names, solute), left, _corner(names, solvent)
            for corner, text in zip(self.figure.layout.annotations, corners, strict=True):
                corner.text = text
        else:
            self.figure = binary_figure(lines)
            self.figure.update_yaxes(title_text="<i>T</i>/K")
        marker = {"color": BLACK, "size": 6, "symbol": "circle"}
        self.figure.update_traces(marker=marker, line={"color": BLACK, "width": 1})

    def add(self, paths: Array, temperatures: Sequence[float], **looks: Any) -> None:
        """`paths` are `[path, point, component]`."""
        looks = {"mode": "markers"} | looks
        if self.system.roles:
            self.figure.add_trace(ternary_trace(_lumped(self.system, paths), (0, 1, 2), **looks))
        else:
            y = np.repeat(temperatures, paths.shape[1])
            self.figure.add_scatter(x=paths[..., 0].ravel(), y=y, cliponaxis=False, **looks)

    def add_fit(self, fit: FitResult, number: int) -> None:
        level, scene = self.level, Scene(fit, View(basis=self.system.basis))
        name, colour = (
            MODELS[fit.model].title + " (not sound)" * (not fit.sound),
            COLOURS[1 + number],
        )
        own = level.rows if len(fit.tie_lines) > len(level.rows) else slice(None)
        marker = {"color": colour, "size": 9, "symbol": f"{SHAPES[1 + number]}-open"}
        self.add(
            np.array(scene.lines.calculated)[own], level.temperatures, name=name, marker=marker
        )
        line = {"color": colour, "width": 1.3, "dash": DASHES[number]}
        for branch in level.branches(fit):
            self.add(branch.swapaxes(0, 1), (), name=name, mode="lines", line=line)
        if curve := fit.solubility_curve:
            gaps = [gap.model_copy(update={"phases": scene.converted(gap.phases)}) for gap in curve]
            self.figure.add_trace(solubility_trace(gaps, name=name, mode="lines", line=line))
