"""The form of a study on equilibrium problems."""

from collections.abc import Iterable

from fastapi import APIRouter, Request, Response, UploadFile

from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.study.result import EquilibriumStudyOptions, EquilibriumStudyResult
from tieline.jobs.job_kind import Saved
from tieline.jobs.kinds.equilibrium import (
    EQUILIBRIUM,
    EQUILIBRIUM_STUDY,
    MOST_PROBLEMS,
    EquilibriumStudyRequest,
)
from tieline.report import equilibrium_study_tables, study_conclusions
from tieline.report.equilibrium_words import conditions_of
from tieline.report.figures.studies import step_profiles_figure
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.documents import uploaded_documents
from tieline.web.equilibrium.examples import EXAMPLES
from tieline.web.equilibrium.reading import read_request
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.job_page import JobPage
from tieline.web.pages.rendering import render
from tieline.wording import counted

# These need no constants, which are slow to look up.
OFFERED_EXAMPLES = ("two-liquids", "hydration")
FIRST_CHOICE = EquilibriumStudyOptions(
    optimizer=["pso-c", "pso-cf"], finish=["none", "nelder-mead"], iterations=[50]
)

router = APIRouter(route_class=PageRoute)

Study = Saved[EquilibriumStudyRequest, EquilibriumStudyResult]


@router.get("/equilibrium_study")
def form_page(request: Request, workspace: CurrentWorkspace) -> Response:
    return _page(request, workspace, [], FIRST_CHOICE)


def _reopen(request: Request, workspace: Workspace, study: Study) -> Response:
    return _page(request, workspace, study.request.problems, study.request.options)


@router.post("/equilibrium_study/file")
def open_file(request: Request, file: UploadFile) -> Response:
    choices = _choices(uploaded_documents(file.file.read(), EquilibriumProblem), "from a file")
    return render(request, "equilibrium_study/problems.html", choices=choices, ticked=len(choices))


def _page(
    request: Request,
    workspace: Workspace,
    chosen: list[EquilibriumProblem],
    options: EquilibriumStudyOptions,
) -> Response:
    choices = _choices(chosen, "from the earlier study")
    ticked = len(choices) or 1
    others = [
        (each.request.problem, f"solved {each.job.created_at:%d %b %Y, %H:%M} UTC")
        for each in EQUILIBRIUM.listed(workspace)[:MOST_PROBLEMS]
    ]
    others += [(read_request(EXAMPLES[k].sheet()).problem, "example") for k in OFFERED_EXAMPLES]
    for problem, origin in others:
        choices |= _choices([problem], origin) | choices
    return PAGE.render_form(
        request,
        workspace,
        "equilibrium_study.html",
        choices=choices,
        ticked=ticked,
        options=options,
        first_choice=FIRST_CHOICE,
        published=EquilibriumStudyOptions(preset="bonilla-pso").model_dump(exclude={"seed"}),
    )


def _choices(problems: Iterable[EquilibriumProblem], origin: str) -> dict[str, tuple[str, str]]:
    """The JSON of each different problem, with its title and what tells it from its like."""
    return {
        problem.model_dump_json(exclude_none=True): (
            problem.title,
            f"{conditions_of(problem)} · {origin}",
        )
        for problem in problems
    }


def _design(study: Study) -> str:
    options = study.request.options
    return f"{counted(len(options.variants()), 'variant')} × {counted(options.repeats, 'repeat')}"


PAGE: JobPage[EquilibriumStudyRequest, EquilibriumStudyResult] = JobPage(
    EQUILIBRIUM_STUDY,
    router,
    _reopen,
    _design,
    helpers={
        "tables": equilibrium_study_tables,
        "conclusions": study_conclusions,
        "profiles_figure": step_profiles_figure,
    },
)
