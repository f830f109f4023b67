"""The methods section. Every sentence follows from the result, and tells only what was done."""

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from tieline.models.catalogue import MODELS
from tieline.regression.article.result import SAME_ISOTHERM, ArticleResult
from tieline.regression.result import FitResult
from tieline.regression.variables import ALPHA_RANGE, SIMULATION_ALPHAS
from tieline.report.article.isotherms import isotherms_of
from tieline.report.article.references import Citations
from tieline.wording import counted, listed

_IJ = "<sub><i>ij</i></sub>"


def fitted(article: ArticleResult) -> list[FitResult]:
    return [fit.result for system in article.systems for fit in system.fits if fit.result]


def models_fitted(article: ArticleResult) -> list[str]:
    return [m for m in article.options.models if any(fit.model == m for fit in fitted(article))]


def has_constant_term(result: FitResult) -> bool:
    return bool(np.any(result.parameters.a))


def _convention(model: str, with_constant: bool) -> Markup:
    """Such as "τ = exp(b/T) in UNIQUAC"."""
    record = MODELS[model]
    terms = f"<i>a</i>{_IJ} + " * with_constant + f"<i>b</i>{_IJ}/<i>T</i>"
    terms = f"exp({terms})" if record.is_exponential else terms
    return Markup(f"<i>{record.symbol}</i>{_IJ} = {terms} in {record.title}")


def conventions(models: list[str], with_constant: bool) -> Markup:
    return Markup(listed([_convention(model, with_constant) for model in models]))


def methods(article: ArticleResult, cite: Citations) -> list[Markup]:
    """Its paragraphs. They hold none of the user's text."""
    parts = _data(article, cite), _model(article, cite), _search(article, cite)
    return [Markup(text) for sentences in parts if (text := " ".join(sentences))]


def _data(article: ArticleResult, cite: Citations) -> Iterator[str]:
    levels = [one for s in article.systems if s.roles for one in isotherms_of(s, article)]
    if not levels:
        return
    bases = listed(sorted({level.system.basis for level in levels}))
    yield (
        "The distribution coefficient <i>D</i> is the solute's fraction in the extract (E) over "
        "that in the raffinate (R), and the separation factor <i>S</i> is <i>D</i> over the same "
        f"ratio for the carrier. They were calculated from the {bases} fractions, after each phase "
        "had been scaled to sum to 1."
    )
    if any(np.isfinite(level.ratio("D")[1]).any() for level in levels):
        yield (
            "Their standard uncertainties were propagated to first order from those of the "
            "fractions, which were taken as independent."
        )
    names = dict.fromkeys(c.name for level in levels for c in level.correlations() if c.line())
    if names:
        yield (
            f"The {listed([name + cite.of(name) for name in names])} lines were fitted at each "
            "temperature by linear least squares. They show how smooth the tie lines are, and are "
            "no test of thermodynamic consistency."
        )


def _model(article: ArticleResult, cite: Citations) -> Iterator[str]:
    fits, models, options = fitted(article), models_fitted(article), article.options
    titles = listed([MODELS[model].title + cite.of(model) for model in models])
    version = Markup.escape(article.version)
    yield f"The tie lines were correlated with {titles}, using Tieline {version}."
    yield from _temperatures(article)
    for record in (MODELS[model] for model in models if not MODELS[model].doi):
        yield f"{record.title} is {record.equations[0]}."
    if any("alpha" in MODELS[model].extras for model in models):
        low, high = SIMULATION_ALPHAS if options.aim == "simulation" else ALPHA_RANGE
        yield "NRTL's non-randomness <i>α</i> was " + (
            f"fitted for each pair, between {low:g} and {high:g}."
            if options.alpha == "fit"
            else f"fixed at {options.alpha:g}."
        )
    if sized := [fit for fit in fits if fit.parameters.r]:
        are_summed = any("from UNIFAC groups" in note for fit in sized for note in fit.notes)
        yield (
            "UNIQUAC had a coordination number of 10, and the <i>r</i> and <i>q</i> of Table 1"
            + (
                f"; those not given with the data are sums over UNIFAC groups{cite.of('groups')}."
                if are_summed
                else "."
            )
        )
    yield (
        "Each calculated tie line is the stable equilibrium of the measured tie line's midpoint, "
        f"found by minimising the Gibbs energy with a tangent-plane test{cite.of('stability')}."
    )


def _temperatures(article: ArticleResult) -> Iterator[str]:
    models, fits = models_fitted(article), fitted(article)
    # For each system: whether it has fits without and with a constant term.
    ways = [
        {has_constant_term(fit.result) for fit in system.fits if fit.result}
        for system in article.systems
    ]
    if narrow := [fit for fit in fits if not has_constant_term(fit)]:
        spans = [np.ptp([line.T for line in fit.tie_lines]) for fit in narrow]
        scope = "data within 5 K" if max(spans) > SAME_ISOTHERM else "single temperatures"
        yield f"For {scope}, the <i>b</i>{_IJ} were fitted, with {conventions(models, False)}."
    if len(narrow) < len(fits):
        scope = "each system" if all(True in way for way in ways) else "some of the systems"
        yield (
            f"For {scope if len(ways) > 1 else 'the whole system'}, one set of parameters was "
            f"{'also ' * all(len(way) > 1 for way in ways if True in way)}fitted to all "
            f"temperatures together, with {conventions(models, True)}."
        )


def _search(article: ArticleResult, cite: Citations) -> Iterator[str]:
    fits, options = fitted(article), article.options
    more = ""
    if options.objective == "distribution":
        more = ", plus (0.02 Δln <i>K</i>)<sup>2</sup> for each component found in both phases"
        more += ", where <i>K</i> is the ratio of its mole fractions"
    yield (
        "The parameters minimise the unweighted sum of squared differences between calculated and "
        f"measured mole fractions{more}. They were found by Levenberg-Marquardt "
        f"descents{cite.of('search')} from many starting points (random seed {options.seed}), "
        "with penalties on false phases."
    )
    if options.aim == "simulation":
        yield (
            "Further terms held small fractions to their measured logarithms, and pulled each "
            f"binary weakly towards modified UNIFAC{cite.of('modified')} or, without groups, "
            "towards a mildly non-ideal mixture, so these are not the closest possible fits."
        )
    sizes = {len(fit.components) for fit in fits}
    demands = {
        "a binary has one gap": 2 in sizes,
        "a ternary has one connected two-liquid region and no three liquids": 3 in sizes,
        "no pair in a larger system has two gaps": max(sizes) > 3,
    }
    tests = ["every midpoint forms exactly two liquids", *(d for d in demands if demands[d])]
    yield (
        "Each parameter set was then tested at its measured temperatures, to see that "
        f"{', and that '.join(tests)}."
    )
    if failed := sum(not fit.sound for fit in fits):
        yield f"The tables mark what failed this test: {failed} of {counted(len(fits), 'set')}."
    else:
        yield "No set failed."
    yield (
        "The root-mean-square deviation is RMSD = [Σ(<i>x</i><sup>calc</sup> − "
        "<i>x</i><sup>exp</sup>)<sup>2</sup>/(2<i>cN</i>)]<sup>1/2</sup>, with the sum over both "
        "phases, <i>c</i> components and <i>N</i> tie lines, in mole fractions."
    )
    if any(fit.uncertainty for fit in fits):
        yield (
            "Standard errors and pointwise 95\xa0% bands come from the fit linearised at its "
            "optimum, with the scatter estimated from the residuals; they do not cover an error of "
            "the model itself."
        )
    predicted = {p.model: p.title for s in article.systems for p in s.predictions if p.tie_lines}
    if predicted:
        titles = listed([title + cite.of(model) for model, title in predicted.items()])
        yield f"The same midpoints were also flashed with {titles}, with nothing fitted."
