"""The page of a system, which has the form of a fit, and that of a fit."""

from collections.abc import Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import ValidationError

from tieline.binary_data import BinaryData
from tieline.errors import InputError, concerning
from tieline.intake.checks import check_data
from tieline.intake.typed_numbers import plain_number
from tieline.jobs.job_kind import Saved
from tieline.jobs.kernels import COMPILING
from tieline.jobs.kinds.tie_lines import FIT
from tieline.models.parameters import ComponentReference
from tieline.refusals import describe_invalid
from tieline.regression.options import FitOptions
from tieline.regression.planning.records import FeedOptions
from tieline.regression.result import FitResult
from tieline.report.figures.earlier import on_result
from tieline.report.figures.style import Panel
from tieline.report.figures.view import Scene, View
from tieline.store.errors import NotFoundError
from tieline.store.pairs import list_pairs
from tieline.store.systems import get_system, get_systems, load_data_set, load_origin, load_upload
from tieline.store.workspaces import Workspace
from tieline.web.density.floats import render_floats
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.joint.partners import sharing_a_pair
from tieline.web.lists.view import list_view
from tieline.web.pages.aims import other_aim
from tieline.web.pages.as_printed import as_printed
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.fit_form import form_components
from tieline.web.pages.formats import options_summary
from tieline.web.pages.job_page import ANY_FIGURE, JobPage, Viewing
from tieline.web.pages.next_feeds import render_next_feeds
from tieline.web.pages.rendering import render
from tieline.web.pairs.holding import offers
from tieline.web.pairs.subjects import FitSubject
from tieline.web.published.overlay import earlier_for, published_context

FITS_PER_PAGE = 8

router = APIRouter(route_class=PageRoute)


@router.get("/systems/{system_id}")
def system_page(
    request: Request,
    workspace: CurrentWorkspace,
    system_id: str,
    blend: Annotated[tuple[str, ...], Query()] = (),
    model: str = "",
) -> Response:
    """The form's script asks again with `blend` and `model`, for the fields that depend on them."""
    return _system_page(request, workspace, system_id, blend, model, None)


@router.get("/fits/{fit_id}/compare")
def comparison_page(
    request: Request, workspace: CurrentWorkspace, fit_id: str, other: str = ""
) -> Response:
    """Two fits of one system, the older first. Without `other`, both are the same."""
    fits = [FIT.open(workspace, each) for each in (fit_id, other or fit_id)]
    first, second = (fit.result for fit in fits)
    if not (first and second):
        raise NotFoundError("one of these fits has no result to compare")
    if first.components != second.components or fits[0].job.systems != fits[1].job.systems:
        raise NotFoundError("only fits of the same system and blend can be compared")
    numbers = FIT.numbers(workspace, fits[0].job.system_id)
    numbered = sorted(((numbers[fit.job.id], fit) for fit in fits), key=lambda pair: pair[0])
    inputs = get_systems(workspace, fits[0].job.systems)
    return render(request, "comparison.html", fits=numbered, inputs=inputs, back=fits[0].job.id)


def _reopen(request: Request, workspace: Workspace, fit: Saved[FitOptions, FitResult]) -> Response:
    asked = fit.request
    return _system_page(request, workspace, fit.job.system_id, asked.blend, asked.model, asked)


def _system_page(
    request: Request,
    workspace: Workspace,
    system_id: str,
    blend: Sequence[ComponentReference],
    model: str,
    given: FitOptions | None,
) -> Response:
    measurements = load_data_set(workspace, system_id)
    system, origin = get_system(workspace, system_id), load_origin(workspace, system_id)
    relatives = get_systems(workspace, [*filter(None, (system.corrects, system.corrected_by))])
    shown: dict[str, Any] = {"system": system, "measurements": measurements, "origin": origin}
    shown["relatives"] = {each.id: each for each in relatives}
    if isinstance(measurements, BinaryData):
        return render(request, "binary_data.html", 200, **shown)
    printed = None
    # The form's script wants only the fields.
    if (origin.has_file or origin.answers.edits) and not {"blend", "model"} & {
        *request.query_params
    }:
        content = load_upload(workspace, system_id)
        printed = as_printed(measurements, content, system.filename, origin.answers)
    return render(
        request,
        "system.html",
        200,
        **shown,
        printed=printed,
        doubts=check_data(measurements, origin.sums),
        form=form_components(measurements, blend, model),
        fits=list_view(request, FIT.listing(workspace, system_id), per_page=FITS_PER_PAGE),
        fit_numbers=FIT.numbers(workspace, system_id),
        given=given,
        partners=sharing_a_pair(workspace, system),
        held_offers=offers(list_pairs(workspace), measurements.components),
        subject=FitSubject(measurements.components, [measurements]),
        **published_context(workspace.database, measurements),
    )


def view_of(viewing: Viewing[Any]) -> View:
    choices = dict(viewing.request.query_params)
    del choices["figure"]
    choices.pop("earlier", None)
    if "temperature" in choices:
        with concerning("temperature"):
            choices["temperature"] = plain_number(choices["temperature"])
    try:
        return View.model_validate(choices)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from error


def _figure(viewing: Viewing[FitResult]) -> Sequence[Panel]:
    from tieline.report.figures.gallery import draw  # slow to import

    asked, result, view = viewing.request.query_params, viewing.result, view_of(viewing)
    panels = draw(result, asked["figure"], view)
    if asked.get("earlier") and viewing.workspace:
        earlier = earlier_for(viewing.workspace.database, result.measurements())
        return on_result(panels, asked["figure"], Scene(result, view), earlier)
    return panels


def _for_owner(workspace: Workspace, fit: Saved[FitOptions, FitResult]) -> dict[str, object]:
    published = fit.result and published_context(workspace.database, fit.result.measurements())
    return other_aim(workspace, fit) | (published or {})


def _unifac(viewing: Viewing[FitResult]) -> Response:
    from tieline.report.figures.unifac import unifac_section  # slow to import

    section = unifac_section(Scene(viewing.result, view_of(viewing)))
    return render(viewing.request, "result/unifac_comparison.html", unifac=section)


PAGE = JobPage(
    FIT,
    router,
    _reopen,
    subtitle=lambda fit: f"Fit with {options_summary(fit.job.options)}",
    template="fit.html",
    helpers={"scene_of": Scene, "compiling_stage": COMPILING, "feed_options": FeedOptions()},
    figures={
        "floats": render_floats,
        "next-feeds": render_next_feeds,
        "unifac": _unifac,
        ANY_FIGURE: _figure,
    },
    for_owner=_for_owner,
)
