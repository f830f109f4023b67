"""Studies: start one, follow it, stop it, and take its result so far."""

from datetime import datetime
from functools import partial

from fastapi import APIRouter, Request, Response

from tieline.regression.studies.design import StudyOptions
from tieline.regression.studies.result import StudyResult
from tieline.store import jobs, studies
from tieline.store.studies import STUDY
from tieline.web import study_actions
from tieline.web.dependencies import CurrentServices, CurrentWorkspace, share_url
from tieline.web.downloads import result_download
from tieline.web.events import EventStream, JobProgress, stream_progress

router = APIRouter(prefix="/studies", tags=["studies"])


class StudyRequest(StudyOptions):
    """`systems` are ids."""

    systems: list[str]


class StudySummary(JobProgress):
    created_at: datetime
    finished_at: datetime | None
    share_url: str | None = None


class StudyDetail(StudySummary):
    """`result` covers the runs that have ended so far."""

    result: StudyResult


@router.post("", status_code=202)
def start_study(
    request: Request, workspace: CurrentWorkspace, services: CurrentServices, asked: StudyRequest
) -> StudyDetail:
    options = StudyOptions(**{name: getattr(asked, name) for name in StudyOptions.model_fields})
    study = study_actions.start_study(workspace, services, asked.systems, options)
    return get_study(request, workspace, study.id)


@router.get("")
def list_studies(request: Request, workspace: CurrentWorkspace) -> list[StudySummary]:
    """Newest first, without their results."""
    return [_summary(request, study) for study in jobs.list_jobs(workspace, STUDY)]


@router.get("/{study_id}")
def get_study(request: Request, workspace: CurrentWorkspace, study_id: str) -> StudyDetail:
    summary = _summary(request, jobs.get_job(workspace, STUDY, study_id))
    return StudyDetail(**dict(summary), result=studies.load_study(workspace, study_id))


@router.get("/{study_id}/events", response_class=EventStream)
def follow_study(
    workspace: CurrentWorkspace, services: CurrentServices, study_id: str
) -> EventStream:
    """Server-sent events, as for a fit."""
    return stream_progress(partial(jobs.get_job, workspace, STUDY, study_id), services)


@router.post("/{study_id}/cancel")
def cancel_study(request: Request, workspace: CurrentWorkspace, study_id: str) -> StudyDetail:
    """Runs that have ended keep their results."""
    jobs.cancel_job(workspace, STUDY, study_id)
    return get_study(request, workspace, study_id)


@router.get("/{study_id}/export", response_class=Response)
def export_study(workspace: CurrentWorkspace, study_id: str, format: str = "json") -> Response:
    return result_download(studies.load_study(workspace, study_id), format)


def _summary(request: Request, study: jobs.Job) -> StudySummary:
    summary = StudySummary.model_validate(study)
    if study.share_token is not None:
        summary.share_url = share_url(request, study.share_token)
    return summary
