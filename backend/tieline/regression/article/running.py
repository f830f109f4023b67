"""Runs an article's fits, and UNIFAC's predictions beside them."""

import time
from collections.abc import Sequence
from importlib.metadata import version

from tieline.errors import ConvergenceError, InputError
from tieline.measurements import Measurements
from tieline.progress import Progress, ProgressCallback
from tieline.regression.article.options import ArticleOptions
from tieline.regression.article.planning import (
    as_literature,
    planned,
    with_uncertainties,
)
from tieline.regression.article.result import ArticleFit, ArticleResult, UnifacDeviation
from tieline.regression.comparison import compare_unifac
from tieline.regression.fitting import fit


def fit_article(
    systems: Sequence[Measurements],
    options: ArticleOptions | None = None,
    progress: ProgressCallback | None = None,
    *,
    literature: Sequence[Measurements] = (),
    threads: int | None = None,
) -> ArticleResult:
    """Fit each model to each system. `export(result, "zip")` gives the tables and figures.

    The `literature` is only drawn. A fit that cannot be made is listed with its cause.
    """
    settings, started = options or ArticleOptions(), time.perf_counter()
    plan = planned(systems, settings, len(literature))
    total, ended = sum(not each.obstacle for _, system in plan for each in system.fits), 0

    def report(state: Progress) -> None:
        if progress:
            progress(
                Progress((ended + state.fraction) / total, f"Fit {ended + 1} of {total}", 0, None)
            )

    def run(data: Measurements, each: ArticleFit) -> ArticleFit:
        nonlocal ended
        if each.obstacle:
            return each
        try:
            asked = settings.for_model(each.model)
            result = fit(data.select(each.rows), asked, report, threads=threads)
            return each.model_copy(update={"result": result})
        except (InputError, ConvergenceError) as error:
            return each.model_copy(update={"obstacle": str(error)})
        finally:
            ended += 1

    done = [
        with_uncertainties(system, data).model_copy(
            update={"fits": [run(data, f) for f in system.fits], "predictions": _predictions(data)}
        )
        for data, system in plan
    ]
    if not any(each.result for system in done for each in system.fits):
        raise InputError(f"{' + '.join(done[0].components)}: {done[0].fits[0].obstacle}")
    return ArticleResult(
        version=version("tieline"),
        options=settings,
        systems=done,
        literature=[as_literature(data, done) for data in literature],
        seconds=time.perf_counter() - started,
    )


def _predictions(data: Measurements) -> list[UnifacDeviation]:
    return [
        UnifacDeviation(
            model=one.model,
            title=one.title,
            tie_lines=[line.deviation() for line in one.tie_lines],
            obstacle=one.obstacle,
            notes=[*one.notes],
        )
        for one in compare_unifac(data).predictions
    ]
