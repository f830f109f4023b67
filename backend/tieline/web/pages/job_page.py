"""What the page of a kind of job supplies to the pages that all kinds share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic

from fastapi import APIRouter, Request, Response

from tieline.jobs.job_kind import Asked, Found, JobKind, Saved
from tieline.report.figures.style import Panel
from tieline.store.workspaces import Workspace
from tieline.web.lists.view import saved_jobs
from tieline.web.pages.rendering import render

ANY_FIGURE = "*"


@dataclass(frozen=True)
class Viewing(Generic[Found]):
    """The query of `request` has the reader's choices. A share link has no `workspace`."""

    request: Request
    result: Found
    workspace: Workspace | None


@dataclass(frozen=True)
class JobPage(Generic[Asked, Found]):
    kind: JobKind[Asked, Found]
    # Its form, and whatever the form's script asks for.
    router: APIRouter
    # The form, filled in from a job.
    reopen: Callable[[Request, Workspace, Saved[Asked, Found]], Response]
    subtitle: Callable[[Saved[Asked, Found]], str]
    # job.html shows KIND/result.html. Another template extends it.
    template: str = "job.html"
    # What that is given besides `result`.
    helpers: Mapping[str, object] = field(default_factory=dict)
    # And what only its owner's page is given.
    for_owner: Callable[[Workspace, Saved[Asked, Found]], Mapping[str, object]] = lambda *_: {}
    # Figures and other pieces that the page's script fetches with `?figure=NAME`.
    figures: Mapping[str, Callable[[Viewing[Found]], Sequence[Panel] | Response]] = field(
        default_factory=dict
    )

    def render_form(
        self, request: Request, workspace: Workspace, template: str, /, **context: object
    ) -> Response:
        """With what job/list.html needs."""
        context |= saved_jobs(request, workspace, self.kind)
        return render(request, template, 200, page=self, kind=self.kind, **context)
