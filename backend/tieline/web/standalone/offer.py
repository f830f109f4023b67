"""What a kind of stand-alone job supplies to the routes and pages that all kinds share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic

from fastapi import APIRouter, Request, Response

from tieline.report.exports import export_format
from tieline.report.figures import Panel
from tieline.settings import Settings
from tieline.store.standalone.kind import Kind
from tieline.store.standalone.saved import Asked, Found, Saved
from tieline.web.downloads import download


@dataclass(frozen=True)
class Offer(Generic[Asked, Found]):
    kind: Kind
    # The text of its link in the navigation, which leads to /NAME.
    label: str
    # Its own pages: the form at /NAME, and at /COLLECTION/{NAME_id}/edit filled in from a job.
    pages: APIRouter
    # Raises InputError for a request that is past the server's limits.
    check_limits: Callable[[Asked, Settings], None]
    title: Callable[[Asked], str]
    subtitle: Callable[[Asked], str]
    # What NAME/result.html is given besides `result`.
    helpers: Mapping[str, object] = field(default_factory=dict)
    # Those that the result's page fetches by name.
    figures: Mapping[str, Callable[[Found], Sequence[Panel]]] = field(default_factory=dict)
    is_in_navigation: bool = True
    # Pieces of that page that follow the reader's choices, which are in the request's query.
    views: Mapping[str, Callable[[Request, Found], Response]] = field(default_factory=dict)
    # A dependency that reads a request from uploaded files, for POST /COLLECTION/files.
    from_files: Callable[..., Asked] | None = None
    # Whether it is known to take long, and so lets other jobs go first.
    is_lengthy: Callable[[Asked], bool] = lambda _: False

    def download(self, saved: Saved[Asked, Found], format_name: str) -> Response:
        chosen = export_format(self.kind.result, format_name)
        subject = self.kind.name if format_name == chosen.extension else format_name
        source = saved.required_result() if chosen.needs_result else saved.request
        stem = f"{subject} {self.title(saved.request)}"
        return download(chosen.render(source), stem, chosen.extension, chosen.media_type)
