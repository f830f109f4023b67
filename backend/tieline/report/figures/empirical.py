"""The Othmer-Tobias, Hand and Bachman lines through measured tie lines."""

import numpy as np

from tieline.arrays import Array
from tieline.report.figures import style
from tieline.report.figures.style import Panel
from tieline.report.figures.view import Scene

# Two points always lie on a line.
FEWEST_POINTS = 3


def empirical_panels(scene: Scene) -> list[Panel]:
    if scene.size == 2:
        return []
    lines = scene.lines
    extract, raffinate = lines.measured[:, scene.extract].T, lines.measured[:, 1 - scene.extract].T
    solvent, carrier = extract[scene.solvent], raffinate[scene.carrier]

    def symbol(component: int, phase: str) -> str:
        return f"{lines.symbol}<sub>{component + 1}</sub><sup>{phase}</sup>"

    s, c = symbol(scene.solvent, "E"), symbol(scene.carrier, "R")
    with np.errstate(divide="ignore", invalid="ignore"):  # a zero fraction has no point
        plots = {
            "Othmer-Tobias": (
                (f"ln[(1 − {c}) / {c}]", np.log((1 - carrier) / carrier)),
                (f"ln[(1 − {s}) / {s}]", np.log((1 - solvent) / solvent)),
            ),
            "Hand": (
                (
                    f"ln({symbol(scene.solute, 'R')} / {c})",
                    np.log(raffinate[scene.solute] / carrier),
                ),
                (f"ln({symbol(scene.solute, 'E')} / {s})", np.log(extract[scene.solute] / solvent)),
            ),
            "Bachman": ((f"{s} / {c}", solvent / carrier), (s, solvent)),
        }
    panels = (_panel(name, *axes, lines.temperatures) for name, axes in plots.items())
    return [panel for panel in panels if panel]


def _panel(
    name: str, across: tuple[str, Array], up: tuple[str, Array], temperatures: Array
) -> Panel | None:
    figure, equations = style.cartesian_figure(across[0], up[0], aspect=0.7), list[str]()
    usable = np.isfinite(across[1]) & np.isfinite(up[1])
    for temperature in np.unique(temperatures):
        x, y = (values[usable & (temperatures == temperature)] for _, values in (across, up))
        if len(x) < FEWEST_POINTS or not (np.ptp(x) and np.ptp(y)):
            continue
        slope, intercept = np.polyfit(x, y, 1)
        marker, ends = style.component_marker(len(equations)), np.array([x.min(), x.max()])
        label = f"{temperature:g} K"
        figure.add_scatter(
            x=x.tolist(),
            y=y.tolist(),
            name=label,
            mode="markers",
            marker=marker,
            hovertemplate="%{x:.4g}, %{y:.4g}<extra></extra>",
        )
        figure.add_scatter(
            x=ends.tolist(),
            y=(intercept + slope * ends).tolist(),
            mode="lines",
            line={"color": marker["color"], "width": 1.3},
            showlegend=False,
            hoverinfo="skip",
        )
        fit = (
            f"intercept {intercept:.4g}, slope {slope:.4g}, R² = {np.corrcoef(x, y)[0, 1] ** 2:.4f}"
        )
        equations.append(f"At {label}: {fit}.")
    return Panel(name, f"{name}. {' '.join(equations)}", figure) if equations else None
