"""Read-only links to a result. The routes under /shared need the token and no workspace."""

import operator
from functools import reduce

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from tieline.regression.result import FitResult
from tieline.regression.studies.result import StudyResult
from tieline.store import shares
from tieline.store.fits import FIT
from tieline.store.standalone import STANDALONE
from tieline.store.standalone.saved import Saved
from tieline.store.studies import STUDY
from tieline.web.dependencies import CurrentServices, CurrentWorkspace, share_url
from tieline.web.downloads import result_download
from tieline.web.standalone import offers

router = APIRouter(tags=["shares"])

_RESULTS = [FitResult, StudyResult, *(kind.result for kind in STANDALONE.values())]


class Share(BaseModel):
    url: str


@router.post("/fits/{fit_id}/share")
def share_fit(request: Request, workspace: CurrentWorkspace, fit_id: str) -> Share:
    """A fit has one link at a time; asking again returns it."""
    return Share(url=share_url(request, shares.share_job(workspace, FIT, fit_id)))


@router.delete("/fits/{fit_id}/share", status_code=204)
def revoke_share(workspace: CurrentWorkspace, fit_id: str) -> None:
    shares.revoke_share(workspace, FIT, fit_id)


@router.post("/studies/{study_id}/share")
def share_study(request: Request, workspace: CurrentWorkspace, study_id: str) -> Share:
    """As for a fit."""
    return Share(url=share_url(request, shares.share_job(workspace, STUDY, study_id)))


@router.delete("/studies/{study_id}/share", status_code=204)
def revoke_study_share(workspace: CurrentWorkspace, study_id: str) -> None:
    shares.revoke_share(workspace, STUDY, study_id)


@router.get("/shared/{token}", response_model=reduce(operator.or_, _RESULTS))
def get_shared_result(services: CurrentServices, token: str, response: Response) -> BaseModel:
    response.headers["Cache-Control"] = "no-store"  # or a cache would outlive the revocation
    shared = shares.load_shared_result(services.database, token)
    return shared.required_result() if isinstance(shared, Saved) else shared


@router.get("/shared/{token}/export", response_class=Response)
def export_shared_result(services: CurrentServices, token: str, format: str = "json") -> Response:
    shared = shares.load_shared_result(services.database, token)
    if isinstance(shared, Saved):
        return offers()[shared.job.kind].download(shared, format)
    return result_download(shared, format)
