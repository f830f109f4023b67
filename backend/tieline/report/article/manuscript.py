"""The parts of an article, numbered, for every format to print."""

import itertools
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from tieline.models.catalogue import MODELS
from tieline.regression.article.result import ArticleFit, ArticleResult, ArticleSystem
from tieline.report.article.isotherms import MeasuredIsotherm, isotherms_of, system_name
from tieline.report.article.methods import fitted, methods
from tieline.report.article.references import Citations
from tieline.report.article.tables import article_tables
from tieline.report.tables import Table
from tieline.wording import counted, listed

if TYPE_CHECKING:
    from tieline.report.figures.style import Plate

TITLE = "Liquid-liquid equilibria and their correlation"


class Manuscript:
    def __init__(self, article: ArticleResult) -> None:
        self.article, self.citations = article, Citations()
        self.methods = methods(article, self.citations)
        for system in article.literature:
            self.citations.of_literature(system)
        self.sheets = article_tables(article)
        self.tables = [table for sheet in self.sheets.values() for table in sheet]

    @cached_property
    def plates(self) -> "list[Plate]":
        from tieline.report.article.figures import plates_of  # slow to import

        return plates_of(self.article, self.citations)

    def numbered_sheets(self) -> dict[str, list[Table]]:
        numbers = itertools.count(1)
        return {
            name: [
                replace(t, title=Markup("Table {}. {}").format(next(numbers), t.title))
                for t in tables
            ]
            for name, tables in self.sheets.items()
        }


def fit_label(system: ArticleSystem, fit: ArticleFit) -> str:
    return f"{MODELS[fit.model].title} at {MeasuredIsotherm(system, fit.rows).label}"


def things_to_check(article: ArticleResult) -> list[str]:
    """What an author should know before submitting, the gravest first."""
    grave, lesser = list[str](), list[str]()
    for system in article.systems:
        name, outliers = system_name(system, article), set[int]()
        for fit in system.fits:
            subject = f"{fit_label(system, fit)} on {name}"
            if not (result := fit.result):
                grave.append(f"{subject} was not fitted: {fit.obstacle.rstrip('.')}.")
            elif not result.sound:
                grave.append(f"{subject} is not sound. {' '.join(result.faults[:2])}")
            elif result.match == "poor":
                grave.append(f"{subject} is a poor match. {result.verdict.match.detail}")
            residuals = zip(fit.rows, result.residuals if result else (), strict=False)
            outliers |= {row + 1 for row, residual in residuals if residual.outlier}
        if outliers:
            rows = ", ".join(map(str, sorted(outliers)))
            lesser.append(
                f"In the table of {name}, a fit flags row {rows} as an outlier, and keeps it."
            )
        is_whole = all(len(fit.rows) == len(system.tie_lines) for fit in system.fits)
        if is_whole and len(system.levels) > 1 and article.options.temperatures != "together":
            lesser.append(f"No temperature of {name} could be fitted alone; all were, together.")
        lesser += [f"For {name}: {note}" for note in system.notes]
    lesser[:0] = _changing_roles(article)
    if doubted := sum(fit.verdict.limit == "doubted" for fit in fitted(article)):
        lesser.append(
            f"In {counted(doubted, 'fit')} a binary is in doubt, so do not offer those parameters "
            "for distillation. Each fit's report says why."
        )
    levels = [one for s in article.systems if s.roles for one in isotherms_of(s, article)]
    if any(np.isnan(level.uncertainties).all() for level in levels):
        lesser.append(
            "Some tie lines state no uncertainty, so their D and S have none. Give the standard "
            "uncertainty of a fraction to get them."
        )
    elif not article.options.uncertainty and any(np.isnan(v.stated).any() for v in levels):
        lesser.append(
            "Some fractions state no uncertainty, and were given the largest of their phase. Give "
            "the standard uncertainty of a fraction to use your own."
        )
    if not all(system.source for system in article.literature):
        lesser.append("A literature set names no source. Complete it in the references.")
    return grave + lesser


def _changing_roles(article: ArticleResult) -> list[str]:
    """One plot has the D and S of all systems, which then mean different things."""
    names, played = dict[str, str](), dict[str, dict[str, None]]()
    for system in (*article.systems, *article.literature):
        for role, k in zip(("solute", "carrier", "solvent"), system.roles or (), strict=False):
            name = names.setdefault(system.identities[k], system.components[k])
            played.setdefault(name, {})[f"the {role}"] = None
    return [
        f"In different systems {name} is {listed([*roles])}. Their D and S share a plot, and may "
        "not compare; if that is not meant, change the roles."
        for name, roles in played.items()
        if len(roles) > 1
    ]
