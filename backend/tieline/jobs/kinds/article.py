"""The job that makes all the fits of an article."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from tieline.binary_data import DataSet, require_tie_lines
from tieline.errors import InputError
from tieline.jobs.job_kind import JobContext, JobKind, Saved
from tieline.jobs.kernels import wait_for_kernels
from tieline.measurements import Measurements
from tieline.option_fields import option
from tieline.regression.article.options import ArticleOptions
from tieline.regression.article.result import ArticleResult
from tieline.settings import Settings
from tieline.store import limits


class ArticleSettings(ArticleOptions):
    """The options of an article on stored systems."""

    literature: list[Annotated[int, Field(ge=1)]] = option([], "Literature")
    """The systems that are only drawn for comparison, by their places in `systems`, from 1."""


def _divided(
    asked: ArticleSettings, data_sets: Sequence[DataSet]
) -> tuple[ArticleOptions, list[Measurements], list[Measurements]]:
    """The options, the systems to fit and the literature."""
    if max(asked.literature, default=0) > len(data_sets):
        raise InputError(f"literature: choose numbers from 1 to {len(data_sets)}")
    numbered = [*enumerate(map(require_tie_lines, data_sets), 1)]
    return (
        ArticleOptions(**asked.model_dump(exclude={"literature"})),
        [data for number, data in numbered if number not in asked.literature],
        [data for number, data in numbered if number in asked.literature],
    )


def _run(asked: ArticleSettings, job: JobContext) -> ArticleResult:
    wait_for_kernels(job.report)
    # Not before: the import is slow, and could not be cancelled.
    from tieline.regression.article.running import fit_article

    options, own, literature = _divided(asked, job.systems)
    return fit_article(own, options, job.report, literature=literature, threads=job.threads)


def _admit(asked: ArticleSettings, data_sets: Sequence[DataSet], settings: Settings) -> None:
    from tieline.regression.article.planning import planned  # slow to import

    options, own, literature = _divided(asked, data_sets)
    plan = planned(own, options, len(literature))
    count = sum(not fit.obstacle for _, system in plan for fit in system.fits)
    limits.require_runs_within_limits(count, settings, "fits of the article")


def _series_name(systems: Sequence[Sequence[str]]) -> str:
    """Such as "water + acetic acid + 5 others"."""
    common = [name for name in systems[0] if all(name in other for other in systems)]
    others = [*dict.fromkeys(name for names in systems for name in names if name not in common)]
    if not common:
        return f"{' + '.join(systems[0])} and {len(systems) - 1} more"
    varied = " or ".join(others) if len(others) < 3 else f"{len(others)} others"
    return " + ".join(filter(None, [*common, varied]))


def _subject(result: ArticleResult) -> str:
    return _series_name([system.components for system in result.systems])


def _title(saved: Saved[ArticleSettings, ArticleResult]) -> str:
    numbered = enumerate(saved.job.systems.values(), 1)
    own = [name.split(" + ") for k, name in numbered if k not in saved.request.literature]
    return _subject(saved.result) if saved.result else _series_name(own or [["Article"]])


ARTICLE = JobKind(
    name="article",
    request=ArticleSettings,
    result=ArticleResult,
    run=_run,
    inputs="several",
    admit=_admit,
    is_lengthy=lambda _: True,
    title=_title,
    file_stem=_subject,
    collection="articles",
    page="tieline.web.pages.article",
    form="/article",
    label="Articles",
    noun="article",
)
