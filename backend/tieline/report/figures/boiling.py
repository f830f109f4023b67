"""A binary's boiling diagram and activity coefficients, as the model and the estimate have them."""

from collections.abc import Iterator
from typing import Any

from tieline.intake.lookup.substances import substances_of
from tieline.measurements import Component
from tieline.regression.prediction import ESTIMATE
from tieline.regression.trust.binaries import (
    BinaryModel,
    ComparedPair,
    compared_pairs,
    middle_temperature,
)
from tieline.regression.trust.boiling import LIQUIDS
from tieline.report.figures import style
from tieline.report.figures.labels import numbered
from tieline.report.figures.style import Panel
from tieline.report.figures.view import Scene
from tieline.wording import listed

_HOVER = "%{x:.4g}: %{y:.4g}<extra></extra>"


def boiling_panels(scene: Scene) -> list[Panel]:
    """Unless the view names a pair, the first that is doubted."""
    result = scene.result
    doubted = [pair for pair, b in zip(scene.pairs, result.binaries, strict=False) if b.doubts]
    pair = doubted[0] if doubted and not scene.view.pair else scene.pair
    numbers = zip(result.components, result.cas_numbers or [None] * scene.size, strict=True)
    typed = result.options.groups if result.options else None
    substances = substances_of([Component(name, cas=cas) for name, cas in numbers], typed)
    temperature = middle_temperature(scene.lines.temperatures)
    (compared,) = compared_pairs(result, substances, temperature, [pair])
    title = f"Mole fraction of<br>{numbered(result.components, pair[0])}"
    name = " + ".join(result.components[k] for k in pair)
    panels = [_boiling(compared, title, name)] if compared.fit.boiling else []
    return [*panels, _activities(compared, title, name)]


def _models(pair: ComparedPair) -> Iterator[tuple[str, BinaryModel, dict[str, Any]]]:
    yield "Model", pair.fit, {"width": 2.2}
    if pair.estimate:
        yield "Estimate", pair.estimate, {"width": 1.3, "dash": "dash"}


def _boiling(pair: ComparedPair, title: str, name: str) -> Panel:
    figure = style.cartesian_figure(title, "T / K", aspect=0.7, legend_rows=2)
    figure.update_xaxes(range=[0, 1])
    for label, model, line in _models(pair):
        if (curve := model.boiling) is None:
            continue
        sides = ("liquid", curve.x, style.BLUE, 1.0), ("vapour", curve.y, style.VERMILION, 0.6)
        for phase, fractions, colour, weight in sides:
            figure.add_scatter(
                x=fractions.tolist(),
                y=curve.T.tolist(),
                name=f"{label}, {phase}",
                mode="lines",
                line=line | {"color": colour, "width": weight * line["width"] + 0.3},
                hovertemplate=_HOVER,
            )
        if curve.azeotropes:
            symbol = "diamond" if model is pair.fit else "diamond-open"
            figure.add_scatter(
                x=[azeotrope.x for azeotrope in curve.azeotropes],
                y=[azeotrope.T for azeotrope in curve.azeotropes],
                name=f"{label}, azeotrope",
                mode="markers",
                marker={"color": style.INK, "size": 9, "symbol": symbol},
                cliponaxis=False,
                hovertemplate=_HOVER,
            )
    caption = f"{name} boiling at 1 atm, with an ideal vapour"
    acids = [substance.name for substance in pair.substances if substance.is_carboxylic_acid]
    caption += f", which does not hold for {listed(acids)}." if acids else "."
    return Panel("Boiling", caption, figure)


def _activities(pair: ComparedPair, title: str, name: str) -> Panel:
    figure = style.cartesian_figure(title, "ln γ", aspect=0.7, legend_rows=2)
    figure.update_xaxes(range=[0, 1])
    for label, model, line in _models(pair):
        for side, colour in enumerate((style.BLUE, style.VERMILION)):
            figure.add_scatter(
                x=LIQUIDS[:, 0].tolist(),
                y=style.with_gaps(model.ln_gammas[:, side]),
                name=f"{label}, ln γ<sub>{pair.pair[side] + 1}</sub>",
                mode="lines",
                line=line | {"color": colour},
                hovertemplate=_HOVER,
            )
    caption = f"Activity coefficients of {name} at {pair.temperature:g} K. "
    caption += f"The estimate is {ESTIMATE}." if pair.estimate else "There is no estimate."
    return Panel("Activity coefficients", caption, figure)
