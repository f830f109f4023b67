"""The form of a density fit. The browser holds the files and answers; nothing is stored here."""

from typing import Annotated, Any

from fastapi import APIRouter, File, Form, Request, Response, UploadFile
from pydantic import BaseModel, RootModel

from tieline.density.constants import check_temperatures, constants_of
from tieline.density.options import TITLES, CriticalValues, DensityOptions
from tieline.density.result import DensityResult
from tieline.errors import InputError
from tieline.intake.densities import examples
from tieline.intake.densities.data import DensityData
from tieline.jobs.job_kind import Saved
from tieline.jobs.kinds.density import DENSITY, DensityRequest
from tieline.report.figures.labels import temperature_span
from tieline.store.workspaces import Workspace
from tieline.web.density import result_page
from tieline.web.density.sources import Source, answers_of, read_source
from tieline.web.density.uploads import family_within_limits, require_few_files
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.documents import validated
from tieline.web.downloads import download
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.job_page import JobPage
from tieline.web.pages.rendering import render_text
from tieline.web.uploads import json_object, received_file
from tieline.wording import counted

CSV = "text/csv; charset=utf-8"

router = APIRouter(route_class=PageRoute)

DensityFit = Saved[DensityRequest, DensityResult]


class UploadReading(BaseModel):
    """The part of the form that follows the files, and their data once nothing is left open."""

    html: str
    data: DensityData | None


class Texts(RootModel[dict[int, dict[str, str]]]):
    """The fields of each file, by its place among them."""


class AnswersByFile(RootModel[dict[int, dict[str, Any]]]):
    """As the import page gave them."""


@router.get("/density")
def form_page(request: Request, workspace: CurrentWorkspace) -> Response:
    return _page(request, workspace, DensityOptions(), compare=True, earlier="")


def _reopen(request: Request, workspace: Workspace, fit: DensityFit) -> Response:
    asked = fit.request
    return _page(request, workspace, asked.options, compare=asked.compare, earlier=fit.job.id)


@router.get("/density/example")
def example_file() -> Response:
    return download(examples.example(), examples.EXAMPLE_FILENAME.removesuffix(".csv"), "csv", CSV)


@router.get("/density/template")
def template_file() -> Response:
    return download(examples.template(), "tieline-density-template", "csv", CSV)


@router.post("/density/reading")
def reading(
    request: Request,
    workspace: CurrentWorkspace,
    services: CurrentServices,
    file: Annotated[list[UploadFile], File(default_factory=list)],
    texts: Annotated[str, Form()] = "{}",
    answers: Annotated[str, Form()] = "{}",
    earlier: Annotated[str, Form()] = "",
    shown: Annotated[int, Form()] = 0,
) -> UploadReading:
    """`earlier` is a fit whose data join the files. `shown` is the mixture to draw."""
    require_few_files(file)
    typed = validated(json_object(texts, "texts"), Texts.model_validate).root
    given = validated(json_object(answers, "answers"), AnswersByFile.model_validate).root
    sources = [
        read_source(
            *received_file(upload, services.settings),
            answers_of(typed.get(k, {})) | given.get(k, {}),
            services.settings,
        )
        for k, upload in enumerate(file)
    ]
    kept = _kept(DENSITY.open(workspace, earlier).request.data, sources) if earlier else None
    context: dict[str, Any] = {"sources": sources, "kept": kept, "data": None, "error": ""}
    if (kept or sources) and all(source.data for source in sources):
        parts = filter(None, [kept, *(source.data for source in sources)])
        try:
            context |= _preview(family_within_limits(parts, services.settings), shown)
        except InputError as error:
            context["error"] = str(error)
    html = render_text(request, "density/reading.html", **context)
    return UploadReading(html=html, data=context["data"])


def _kept(earlier: DensityData, sources: list[Source]) -> DensityData | None:
    """A file takes the place of its namesake, and any file that of the example."""
    names = {source.name for source in sources}
    names |= {examples.EXAMPLE_FILENAME} if sources else set()
    mixtures = [one for one in earlier.mixtures if one.file.partition(", sheet ")[0] not in names]
    return DensityData(mixtures=mixtures) if mixtures else None


def _preview(data: DensityData, shown: int) -> dict[str, Any]:
    from tieline.report.density.figures import measured_figure
    from tieline.report.density.tables import CONSTANT_HEADINGS, data_table

    constants, shown = constants_of(data), shown if 0 <= shown < len(data.mixtures) else 0
    # Not a refusal yet: the user may still give another critical temperature.
    try:
        too_hot, warnings = "", check_temperatures(data, constants, strictly=False)
    except InputError as error:
        too_hot, warnings = str(error), []
    return {
        "data": data,
        "summary": data_table(data),
        "notes": list(dict.fromkeys(note for mixture in data.mixtures for note in mixture.notes)),
        "shown": shown,
        "figure": measured_figure(data.mixtures[shown]),
        "constants": constants,
        "headings": CONSTANT_HEADINGS,
        "ranges": CriticalValues.model_json_schema()["properties"],
        "too_hot": too_hot,
        "warnings": warnings,
    }


def _page(
    request: Request, workspace: Workspace, options: DensityOptions, **context: Any
) -> Response:
    context |= {"examples": examples}
    return PAGE.render_form(request, workspace, "density.html", options=options, **context)


def _subtitle(fit: DensityFit) -> str:
    request = fit.request
    temperatures = [point.T for mixture in request.data.mixtures for point in mixture.points]
    return (
        f"{TITLES[request.options.model]} fit to {counted(len(temperatures), 'density point')} "
        f"at {temperature_span(temperatures)}"
    )


PAGE: JobPage[DensityRequest, DensityResult] = JobPage(
    DENSITY,
    router,
    _reopen,
    _subtitle,
    helpers={"sheets_of": result_page.sheets_of},
    figures={
        "parity": result_page.parity,
        "isotherms": result_page.isotherms,
        "calculator": result_page.calculator,
    },
)
