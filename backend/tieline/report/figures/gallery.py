"""The figures of a result by name, for the page, the report and the notebook."""

from collections.abc import Callable

from tieline.errors import InputError
from tieline.regression.result import FitResult
from tieline.report.figures.boiling import boiling_panels
from tieline.report.figures.deviations import convergence_figure, parity_figure, residual_figure
from tieline.report.figures.empirical import empirical_panels
from tieline.report.figures.gibbs import pair_panels, tie_line_panels
from tieline.report.figures.phase_diagrams import (
    pseudo_ternary_panel,
    solubility_panel,
    ternary_panel,
    tetrahedron_panel,
)
from tieline.report.figures.selectivity import selectivity_panels
from tieline.report.figures.style import Panel
from tieline.report.figures.unifac import unifac_panels
from tieline.report.figures.view import Scene, View


def _diagram(scene: Scene) -> list[Panel]:
    shapes = scene.shapes
    if not shapes:
        return [solubility_panel(scene)]
    shape = scene.view.shape or shapes[0]
    if shape not in shapes:
        raise InputError(f"shape: for {scene.size} components choose {' or '.join(shapes)}")
    if shape == "parity":
        return [_parity(scene)]
    if shape == "tetrahedron":
        return [tetrahedron_panel(scene)]
    return [ternary_panel(scene) if scene.size == 3 else pseudo_ternary_panel(scene)]


def _parity(scene: Scene) -> Panel:
    caption = "Calculated against measured fractions. A perfect fit lies on the dotted diagonal."
    return Panel("Parity", caption, parity_figure(scene.lines))


def _deviations(scene: Scene) -> list[Panel]:
    result = scene.result
    if not result.residuals:
        return [_parity(scene)]
    caption = "The RMSD of each tie line in mole fraction"
    caption += ", in the fit and when left out of it." if result.leave_one_out else "."
    caption += " None is an outlier." * (not any(r.outlier for r in result.residuals))
    return [_parity(scene), Panel("Residuals", caption, residual_figure(result))]


def _convergence(scene: Scene) -> list[Panel]:
    history = scene.result.convergence
    caption = "Convergence of the search."
    return [Panel("Convergence", caption, convergence_figure(history))] if history else []


FIGURES: dict[str, Callable[[Scene], list[Panel]]] = {
    "diagram": _diagram,
    "distribution": selectivity_panels,
    "binaries": boiling_panels,
    "pair-energy": pair_panels,
    "tie-line-energy": tie_line_panels,
    "deviations": _deviations,
    "empirical": empirical_panels,
    "unifac": unifac_panels,
    "convergence": _convergence,
}


def draw(result: FitResult, figure: str = "diagram", view: View | None = None) -> list[Panel]:
    """Empty if the result has nothing to show in that figure."""
    if figure not in FIGURES:
        raise InputError(f"figure: there is no {figure!r}; choose from {', '.join(FIGURES)}")
    return FIGURES[figure](Scene(result, view or View()))
