"""An article's tie lines at one temperature, with D, S and their propagated uncertainties."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from markupsafe import Markup

from tieline.arrays import Array
from tieline.measurements import Basis
from tieline.regression.article.result import ArticleResult, ArticleSystem
from tieline.regression.result import FitResult
from tieline.report.empirical_lines import EmpiricalPlot, correlations
from tieline.report.figures.labels import temperature_span

RATIOS = {"D": "distribution coefficient", "S": "separation factor"}


@dataclass(frozen=True, eq=False)
class MeasuredIsotherm:
    """`assumed` is the uncertainty of a fraction whose file states none."""

    system: ArticleSystem
    rows: list[int]
    assumed: float | None = None

    @property
    def temperatures(self) -> list[float]:
        return [self.system.temperatures[row] for row in self.rows]

    @property
    def label(self) -> str:
        return temperature_span(self.temperatures)

    @property
    def roles(self) -> tuple[int, int, int]:
        assert self.system.roles, "a binary has no solute"
        return self.system.roles

    @cached_property
    def phases(self) -> Array:
        """`[tie line, raffinate or extract, component]`"""
        return np.array(self.system.tie_lines)[self.rows]

    @cached_property
    def stated(self) -> Array:
        return np.array(self.system.uncertainties, dtype=float)[self.rows]

    @cached_property
    def uncertainties(self) -> Array:
        """What is neither stated nor assumed is taken as the largest stated for its phase."""
        otherwise = self.assumed or np.fmax.reduce(self.stated, axis=2, keepdims=True)
        return np.where(np.isnan(self.stated), otherwise, self.stated)

    def ratio(self, symbol: str) -> tuple[Array, Array]:
        """D or S, and its standard uncertainty. NaN where a fraction is zero."""
        value, relative = self._distribution(self.roles[0])
        if symbol == "S":
            carrier, of_carrier = self._distribution(self.roles[1])
            value, relative = value / carrier, np.hypot(relative, of_carrier)
        return value, value * relative

    def correlations(self, indices: tuple[object, ...] = ()) -> list[EmpiricalPlot]:
        letter = fraction_letter(self.system)
        return correlations(self.phases[:, 0], self.phases[:, 1], self.roles, letter, indices)

    def fit(self, model: str) -> FitResult | None:
        """That to this isotherm alone, or else that to all."""
        everything = [*range(len(self.system.tie_lines))]
        return self.system.fit_of(model, self.rows) or self.system.fit_of(model, everything)

    def drawn_at(self, fit: FitResult) -> float | None:
        """The temperature of its diagram. A fit keeps those of a few temperatures only."""
        return next((each.T for each in fit.diagrams if each.T in self.temperatures), None)

    def branches(self, fit: FitResult) -> list[Array]:
        """The runs of a ternary's calculated tie lines, on this basis."""
        diagrams = (each for each in fit.diagrams if self.drawn_at(fit) == each.T)
        runs = (np.array(branch.tie_lines) for each in diagrams for branch in each.branches)
        masses = np.array(self.system.molar_masses if self.system.basis == "mass" else 1)
        return [_weighed(lines, masses) for lines in runs if lines.size]

    def _distribution(self, component: int) -> tuple[Array, Array]:
        """Extract over raffinate, and the relative uncertainty of that."""
        x = np.where(self.phases[:, :, component] > 0, self.phases[:, :, component], np.nan)
        return x[:, 1] / x[:, 0], np.hypot(*(self.uncertainties[:, :, component] / x).T)


def isotherms_of(system: ArticleSystem, article: ArticleResult) -> list[MeasuredIsotherm]:
    return [MeasuredIsotherm(system, rows, article.options.uncertainty) for rows in system.levels]


def on_basis(system: ArticleSystem, basis: Basis, article: ArticleResult) -> ArticleSystem | None:
    """None if no system gives the molar masses. Converted tie lines have no uncertainties."""
    if system.basis == basis:
        return system
    known = {
        identity: mass
        for each in (*article.literature, *article.systems, system)
        for identity, mass in zip(each.identities, each.molar_masses or (), strict=False)
    }
    if not known.keys() >= {*system.identities}:
        return None
    masses = np.array([known[identity] for identity in system.identities])
    lines = _weighed(np.array(system.tie_lines), masses if basis == "mass" else 1 / masses)
    update = {"tie_lines": lines.tolist(), "uncertainties": np.full(lines.shape, None).tolist()}
    return system.model_copy(update={"basis": basis, **update})


def _weighed(fractions: Array, weights: Array) -> Array:
    scaled: Array = fractions * weights / (fractions * weights).sum(axis=-1, keepdims=True)
    return scaled


def fraction_letter(system: ArticleSystem) -> str:
    return "w" if system.basis == "mass" else "x"


def system_name(system: ArticleSystem, article: ArticleResult) -> str:
    numbered = (f"{name} ({k})" for k, name in enumerate(system.components, 1))
    return " + ".join(numbered) + _set_number(system, article)


def roles_sentence(system: ArticleSystem) -> str:
    """What D and S rest on. Empty for a binary."""
    names = [system.components[k] for k in system.roles or ()]
    return "The solute is {}, the carrier {} and the solvent {}.".format(*names) if names else ""


def short_name(system: ArticleSystem, article: ArticleResult) -> str:
    """What tells it from the article's other systems."""
    every = [{*each.identities} for each in (*article.systems, *article.literature)]
    common = set.intersection(*every)
    named = zip(system.components, system.identities, strict=True)
    own = [name for name, identity in named if identity not in common]
    solvent = [system.components[system.roles[2]]] if system.roles else system.components
    return " + ".join(own or solvent) + _set_number(system, article)


def _set_number(system: ArticleSystem, article: ArticleResult) -> str:
    alike = [each for each in article.systems if {*each.identities} == {*system.identities}]
    numbers = [k for k, each in enumerate(alike, 1) if each is system and len(alike) > 1]
    return "".join(f", set {number}" for number in numbers)


def italic(symbol: str) -> Markup:
    return Markup("<i>{}</i>").format(symbol)
