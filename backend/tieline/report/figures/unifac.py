"""UNIFAC's tie lines and binodal over the data."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tieline.equilibrium.diagram import whole_diagram
from tieline.models.mixture import Mixture
from tieline.regression.comparison import (
    PredictedTieLines,
    UnifacComparison,
    compare_unifac,
    measurements_of,
)
from tieline.regression.diagrams import gaps_over_range, stored_diagram
from tieline.regression.trust.records import phase_pair
from tieline.report.figures.binary import binary_figure
from tieline.report.figures.deviations import parity_figure
from tieline.report.figures.labels import temperature_span
from tieline.report.figures.phase_diagrams import add_conditions
from tieline.report.figures.style import Panel
from tieline.report.figures.ternary import ternary_figure
from tieline.report.figures.view import Scene, View
from tieline.report.unifac_tables import SOURCES, unifac_tables


def unifac_section(scene: Scene, levels: Sequence[float] = ()) -> dict[str, object]:
    """For result/unifac_comparison.html. A ternary is drawn at each of `levels`, or as viewed."""
    comparison = compare_unifac(scene.result)
    scenes = [replace(scene, view=View(temperature=t)) for t in levels] if scene.size == 3 else []
    return {
        "tables": unifac_tables(comparison, scene.result),
        "panels": [panel for one in scenes or [scene] for panel in _panels(one, comparison)],
        "sources": SOURCES,
    }


def unifac_panels(scene: Scene) -> list[Panel]:
    return _panels(scene, compare_unifac(scene.result))


def _panels(scene: Scene, comparison: UnifacComparison) -> list[Panel]:
    """One for each variant that makes a prediction."""
    found = (one for one in comparison.predictions if one.tie_lines)
    return [_panel(scene, one, comparison.prediction(one.model).mixture_at) for one in found]


def _panel(
    scene: Scene, predicted: PredictedTieLines, mixture_at: Callable[[float], Mixture]
) -> Panel:
    calculated = scene.converted([line.calculated for line in predicted.tie_lines])
    lines, data = replace(scene.lines, calculated=calculated), measurements_of(scene.result)
    title = predicted.title
    if scene.size == 2:
        curve = [
            gap.model_copy(update={"phases": phase_pair(scene.converted(gap.phases))})
            for gap in gaps_over_range(mixture_at, data)
        ]
        figure, caption = binary_figure(lines, curve), f"Mutual solubilities by {title}."
    elif scene.size == 3:
        lines, level = lines.select(scene.nearest_lines.numbers - 1), scene.temperature
        mapped = whole_diagram(mixture_at(level))
        diagram = scene.converted_diagram(stored_diagram(level, mapped, data.compositions))
        figure = ternary_figure(lines, (scene.solute, scene.others[0], scene.solvent), diagram)
        span = temperature_span(np.unique(lines.temperatures).tolist())
        caption = f"Tie lines by {title} at {span}, in {lines.basis} fractions."
        caption += f" The binodal is drawn at {level:g} K." * (span != f"{level:g} K")
        if not mapped.complete:
            caption += " The solver could not trace the whole binodal."
        elif not diagram.branches:
            caption += " It predicts one liquid throughout."
        title += f", {level:g} K"
    else:
        figure, caption = parity_figure(lines), f"Fractions by {title} against measured ones."
    figure.update_traces(name="Predicted", selector={"name": "Correlated"})
    add_conditions(figure, title)
    return Panel(title, f"{caption} RMSD over all tie lines: {predicted.rmsd:.3g}.", figure)
