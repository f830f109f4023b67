"""The workspace's pairs: saved from a result or an article, held in a fit, and assembled."""

from contextlib import suppress
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field

from tieline.errors import InputError
from tieline.jobs.kinds import OFFERED
from tieline.models.parameters import ComponentReference
from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.report.exports import export_format
from tieline.report.exports.assembled import AssembledSet
from tieline.store import pairs
from tieline.store.errors import NotFoundError
from tieline.store.overview import pair_listing
from tieline.store.pairs import PairEntry, SavedPair
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.downloads import export_download
from tieline.web.lists.api import Browser
from tieline.web.pairs import sources
from tieline.web.pairs.assembling import assembled, select_pairs
from tieline.web.pairs.holding import holding, to_hold
from tieline.web.pairs.subjects import PlannedFit, subject_of
from tieline.web.workbench.gate import NotNowError, turn_to_calculate

router = APIRouter(prefix="/pairs", tags=["pairs"])


class PairOfResult(BaseModel):
    """`job` is the id of a fit or a joint fit. `components` are names, or numbers from 1."""

    model_config = ConfigDict(extra="forbid")

    job: str
    components: tuple[ComponentReference, ComponentReference]


class PairsToHold(PlannedFit):
    pairs: list[str] = Field(min_length=1, max_length=200)


class HeldOptions(BaseModel):
    """Start the fit with these `options`."""

    options: dict[str, Any]
    warnings: list[str]


@router.get("")
def list_pairs(workspace: CurrentWorkspace, browse: Browser) -> list[SavedPair]:
    """`sort` may also be name or temperature."""
    return [*browse(pair_listing(workspace))]


@router.post("/from-result", status_code=201)
def save_from_result(
    workspace: CurrentWorkspace, response: Response, asked: PairOfResult
) -> SavedPair:
    """Numbers that are saved already come back with 200."""
    for kind in (kind for kind in OFFERED if kind.result in (FitResult, JointResult)):
        with suppress(NotFoundError):
            saved = kind.open(workspace, asked.job)
            entry = sources.from_result(saved.required_result(), asked.components, saved.title)
            return _save(workspace, response, entry)
    raise NotFoundError("there is no such fit; it may have been deleted")


@router.post("/from-article", status_code=201)
def save_from_article(
    workspace: CurrentWorkspace, response: Response, article: sources.ArticlePair
) -> SavedPair:
    return _save(workspace, response, sources.from_article(article))


@router.post("/from-estimate", status_code=201, response_model=SavedPair)
def save_an_estimate(
    workspace: CurrentWorkspace, response: Response, asked: sources.PairToEstimate
) -> SavedPair | Response:
    """202 with `waiting` means that the server is loading or busy: ask again."""
    try:
        with turn_to_calculate():
            entry = sources.from_estimate(asked)
    except NotNowError as reason:
        return JSONResponse({"waiting": str(reason)}, 202)
    return _save(workspace, response, entry)


@router.post("/hold")
def hold_pairs(workspace: CurrentWorkspace, asked: PairsToHold) -> HeldOptions:
    """The options, with the pairs as fixed values. Nothing is stored or started."""
    saved = [pairs.get_pair(workspace, each) for each in dict.fromkeys(asked.pairs)]
    subject, options = subject_of(workspace, asked)
    chosen = to_hold(saved, subject.components, options.model)
    return HeldOptions(
        options=asked.options | holding(chosen, subject.components, options),
        warnings=[warning for each in chosen if (warning := subject.warning(each))],
    )


@router.get("/assembled", response_class=Response)
def download_assembled(
    workspace: CurrentWorkspace,
    component: Annotated[list[str], Query()],
    model: sources.PairModel = "nrtl",
    use: Annotated[tuple[str, ...], Query()] = (),
    format: str = "json",
) -> Response:
    """Repeat `component` for each. `use` has the id to take where a pair is saved twice."""
    chosen = export_format(AssembledSet, format)
    selection = select_pairs(pairs.list_pairs(workspace), component, model, use)
    if set(use) - {each.pair.id for slot in selection.slots for each in slot.candidates}:
        raise InputError("use: one of these is no saved pair of these components and this model")
    result = assembled(selection)
    return export_download(result, format, chosen, f"{' '.join(result.components)} {model} pairs")


@router.get("/{pair_id}")
def get_pair(workspace: CurrentWorkspace, pair_id: str) -> SavedPair:
    """It is also a parameter file."""
    return pairs.get_pair(workspace, pair_id)


@router.delete("/{pair_id}", status_code=204)
def delete_pair(workspace: CurrentWorkspace, pair_id: str) -> None:
    """Fits that held it keep its values."""
    pairs.delete_pair(workspace, pair_id)


def _save(workspace: Workspace, response: Response, entry: PairEntry) -> SavedPair:
    saved, is_new = pairs.save_pair(workspace, entry)
    response.status_code = 201 if is_new else 200
    return saved
