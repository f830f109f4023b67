"""The form of a study on equilibrium problems."""

from collections.abc import Iterable

from fastapi import APIRouter, Request, Response, UploadFile

from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.study.options import EquilibriumStudyOptions
from tieline.report.equilibrium_words import conditions_of
from tieline.store.jobs import list_jobs
from tieline.store.standalone import equilibrium
from tieline.store.standalone.equilibrium_study import KIND, MOST_PROBLEMS
from tieline.store.standalone.saved import load_saved
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.documents import uploaded_documents
from tieline.web.equilibrium.examples import EXAMPLES
from tieline.web.equilibrium.reading import read_request
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render
from tieline.web.pages.standalone import listing

# These need no constants, which are slow to look up.
OFFERED_EXAMPLES = ("two-liquids", "hydration")
FIRST_CHOICE = EquilibriumStudyOptions(
    optimizer=["pso-c", "pso-cf"], finish=["none", "nelder-mead"], iterations=[50]
)

router = APIRouter(route_class=PageRoute)


@router.get("/equilibrium_study")
def form_page(request: Request, workspace: CurrentWorkspace) -> Response:
    return _page(request, workspace, [], FIRST_CHOICE)


@router.get("/equilibrium-studies/{equilibrium_study_id}/edit")
def reopened_page(
    request: Request, workspace: CurrentWorkspace, equilibrium_study_id: str
) -> Response:
    asked = load_saved(workspace, KIND, equilibrium_study_id).request
    return _page(request, workspace, asked.problems, asked.options)


@router.post("/equilibrium_study/file")
def open_file(request: Request, file: UploadFile) -> Response:
    choices = _choices(uploaded_documents(file.file.read(), EquilibriumProblem))
    return render(request, "equilibrium_study/problems.html", choices=choices, ticked=len(choices))


def _page(
    request: Request,
    workspace: Workspace,
    chosen: list[EquilibriumProblem],
    options: EquilibriumStudyOptions,
) -> Response:
    newest = list_jobs(workspace, equilibrium.KIND.name)[:MOST_PROBLEMS]
    solved = [equilibrium.EquilibriumRequest.model_validate(job.options).problem for job in newest]
    examples = [read_request(EXAMPLES[name].sheet()).problem for name in OFFERED_EXAMPLES]
    return render(
        request,
        "equilibrium_study.html",
        choices=_choices([*chosen, *solved, *examples]),
        ticked=len(_choices(chosen)) or 1,
        options=options,
        published=EquilibriumStudyOptions(preset="bonilla-pso").model_dump(exclude={"seed"}),
        **listing(workspace, KIND),
    )


def _choices(problems: Iterable[EquilibriumProblem]) -> dict[str, tuple[str, str]]:
    """The JSON of each different problem, with its title and conditions."""
    return {
        problem.model_dump_json(exclude_none=True): (problem.title, conditions_of(problem))
        for problem in problems
    }
