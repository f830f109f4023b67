"""The pages of articles: the form with the list, and one article with its tables and figures."""

import base64
from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from tieline.errors import InputError
from tieline.jobs.job_kind import Saved
from tieline.jobs.kinds.article import ARTICLE, ArticleSettings
from tieline.models.catalogue import MODELS
from tieline.regression.article.result import ArticleResult
from tieline.regression.result import FitResult
from tieline.report.article.isotherms import roles_sentence, system_name
from tieline.report.article.manuscript import Manuscript, fit_label, things_to_check
from tieline.report.exports import export_format
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.downloads import export_download, mark_of
from tieline.web.lists.view import system_picker
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.job_page import JobPage, Viewing
from tieline.web.pages.rendering import render
from tieline.wording import counted, listed

router = APIRouter(route_class=PageRoute)

SavedArticle = Saved[ArticleSettings, ArticleResult]
_WAYS = {"both": "apart and together", "apart": "apart", "together": "together"}


@router.get("/article")
def article_form(
    request: Request, workspace: CurrentWorkspace, system: Annotated[tuple[str, ...], Query()] = ()
) -> Response:
    return _form(request, workspace, ArticleSettings(), system)


def _reopen(request: Request, workspace: Workspace, earlier: SavedArticle) -> Response:
    return _form(request, workspace, earlier.request, [*earlier.job.systems])


def _form(
    request: Request, workspace: Workspace, options: ArticleSettings, chosen: Sequence[str]
) -> Response:
    literature = [each for place, each in enumerate(chosen, 1) if place in options.literature]
    own = [each for each in chosen if each not in literature]
    return PAGE.render_form(
        request,
        workspace,
        "article.html",
        options=options,
        order=chosen,
        systems=system_picker(request, workspace, own, "tie-lines"),
        literature=system_picker(request, workspace, literature, "tie-lines", "earlier_"),
    )


def _subtitle(saved: SavedArticle) -> str:
    asked = saved.request
    models = listed([MODELS[model].title for model in asked.models])
    earlier = f", beside {counted(len({*asked.literature}), 'literature set')}"
    return f"{models}, temperatures {_WAYS[asked.temperatures]}{earlier * bool(asked.literature)}"


def _figures(viewing: Viewing[ArticleResult]) -> Response:
    """As they will be printed."""
    from tieline.report.figures.printing import printed  # slow to import

    plates = Manuscript(viewing.result).plates
    images = [base64.b64encode(printed(plate, ["svg"])["svg"]).decode() for plate in plates]
    return render(
        viewing.request, "article/figures.html", figures=[*zip(plates, images, strict=True)]
    )


def _fit(viewing: Viewing[ArticleResult]) -> Response:
    """One of its fits as a download. `number` counts through all of them, from 1."""
    query = viewing.request.query_params
    fits = (fit for system in viewing.result.systems for fit in system.fits)
    found = {str(number): fit for number, fit in enumerate(fits, 1)}.get(query.get("number", ""))
    if not (result := found and found.result):
        raise InputError("number: the article has no such fit")
    name, temperatures = query.get("format", "html"), {line.T for line in result.tie_lines}
    stem = f"{result.model} {' '.join(result.components)} {min(temperatures):.0f}"
    stem += f" {max(temperatures):.0f}" * (len(temperatures) > 1) + " K"
    stem += f" {mark_of(result.model_dump_json(include={'parameters'}))}"
    return export_download(result, name, export_format(FitResult, name), stem)


_HELPERS: dict[str, object] = {
    "manuscript_of": Manuscript,
    "things_to_check": things_to_check,
    "system_name": system_name,
    "roles_sentence": roles_sentence,
    "fit_label": fit_label,
}
PAGE: JobPage[ArticleSettings, ArticleResult] = JobPage(
    ARTICLE,
    router,
    _reopen,
    _subtitle,
    "article/page.html",
    _HELPERS,
    figures={"figures": _figures, "fit": _fit},
)
