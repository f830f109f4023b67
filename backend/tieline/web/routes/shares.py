"""Read-only links to a result. The routes under /shared need the token and no workspace."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from tieline.regression.result import FitResult
from tieline.regression.studies.result import StudyResult
from tieline.store import shares
from tieline.store.fits import FIT
from tieline.store.studies import STUDY
from tieline.web.dependencies import CurrentServices, CurrentWorkspace, share_url
from tieline.web.downloads import result_download

router = APIRouter(tags=["shares"])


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


@router.get("/shared/{token}")
def get_shared_result(
    services: CurrentServices, token: str, response: Response
) -> FitResult | StudyResult:
    response.headers["Cache-Control"] = "no-store"  # or a cache would outlive the revocation
    return shares.load_shared_result(services.database, token)


@router.get("/shared/{token}/export", response_class=Response)
def export_shared_result(services: CurrentServices, token: str, format: str = "json") -> Response:
    return result_download(shares.load_shared_result(services.database, token), format)
