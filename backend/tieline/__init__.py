"""Sound activity-coefficient parameters from liquid-liquid tie lines.

The names here are the public library; see docs/reference/python.md. They load on first use, so
that the command line and the web server start quickly.
"""

import ast
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tieline.binary_data import BinaryData as BinaryData
    from tieline.calculator.problem import EquilibriumProblem as EquilibriumProblem
    from tieline.calculator.result import EquilibriumOptions as EquilibriumOptions
    from tieline.calculator.result import EquilibriumResult as EquilibriumResult
    from tieline.calculator.solving import equilibrate as equilibrate
    from tieline.calculator.study.result import EquilibriumStudyOptions as EquilibriumStudyOptions
    from tieline.calculator.study.result import EquilibriumStudyResult as EquilibriumStudyResult
    from tieline.calculator.study.running import study_equilibria as study_equilibria
    from tieline.density.calculator import density_at as density_at
    from tieline.density.fitting import compare_density as compare_density
    from tieline.density.fitting import fit_density as fit_density
    from tieline.density.layering import LayeringOptions as LayeringOptions
    from tieline.density.layering import which_floats as which_floats
    from tieline.density.options import DensityOptions as DensityOptions
    from tieline.density.result import DensityResult as DensityResult
    from tieline.equilibrium.extrapolation import ExtrapolationWarning as ExtrapolationWarning
    from tieline.equilibrium.flash import flash as flash
    from tieline.errors import ConvergenceError as ConvergenceError
    from tieline.errors import InputError as InputError
    from tieline.errors import TielineError as TielineError
    from tieline.extraction.comparison import compare_solvents as compare_solvents
    from tieline.extraction.design import extract as extract
    from tieline.extraction.records import Duty as Duty
    from tieline.extraction.records import ExtractionTask as ExtractionTask
    from tieline.intake import read as read
    from tieline.intake.data_sets import read_data_sets as read_data_sets
    from tieline.intake.densities.reading import read_densities as read_densities
    from tieline.measurements import Component as Component
    from tieline.measurements import Measurements as Measurements
    from tieline.models.parameters import ParameterSet as ParameterSet
    from tieline.regression.article.options import ArticleOptions as ArticleOptions
    from tieline.regression.article.result import ArticleResult as ArticleResult
    from tieline.regression.article.running import fit_article as fit_article
    from tieline.regression.comparison import UnifacComparison as UnifacComparison
    from tieline.regression.comparison import compare_unifac as compare_unifac
    from tieline.regression.fitting import check as check
    from tieline.regression.fitting import fit as fit
    from tieline.regression.joint.fitting import fit_joint as fit_joint
    from tieline.regression.joint.options import JointOptions as JointOptions
    from tieline.regression.joint.result import JointResult as JointResult
    from tieline.regression.options import FitOptions as FitOptions
    from tieline.regression.planning.records import FeedOptions as FeedOptions
    from tieline.regression.planning.records import SuggestedFeeds as SuggestedFeeds
    from tieline.regression.planning.suggesting import suggest_feeds as suggest_feeds
    from tieline.regression.result import FitResult as FitResult
    from tieline.regression.studies.design import StudyOptions as StudyOptions
    from tieline.regression.studies.result import StudyResult as StudyResult
    from tieline.regression.studies.running import study as study
    from tieline.report.exports import export as export
    from tieline.report.exports import export_density as export_density

# The imports above are the one list of names. Type checkers follow them; Python only reads them.
_HOMES = {
    alias.asname: str(node.module)
    for node in ast.walk(ast.parse(Path(__file__).read_bytes()))
    if isinstance(node, ast.ImportFrom)
    for alias in node.names
    if alias.asname
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tieline' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__]
