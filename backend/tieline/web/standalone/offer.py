"""What a kind of stand-alone job supplies to the routes and pages that all kinds share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic

from fastapi import APIRouter, Request, Response

from tieline.errors import InputError
from tieline.report.figures import Panel
from tieline.settings import Settings
from tieline.store.standalone.kind import Kind
from tieline.store.standalone.saved import Asked, Found, Saved
from tieline.web.downloads import download

_MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "py": "text/plain; charset=utf-8",
}


@dataclass(frozen=True)
class Download(Generic[Asked, Found]):
    """One that does not need the result is offered for a failed job too."""

    label: str
    purpose: str
    extension: str
    render: Callable[[Saved[Asked, Found]], bytes]
    needs_result: bool = True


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
    downloads: Mapping[str, Download[Asked, Found]]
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
        if format_name not in self.downloads:
            raise InputError(
                f"format: there is no {format_name!r}; choose from {', '.join(self.downloads)}"
            )
        chosen = self.downloads[format_name]
        subject = self.kind.name if format_name == chosen.extension else format_name
        media_type = _MEDIA_TYPES.get(chosen.extension, "application/octet-stream")
        stem = f"{subject} {self.title(saved.request)}"
        return download(chosen.render(saved), stem, chosen.extension, media_type)


def result_json(saved: Saved[Asked, Found]) -> bytes:
    return saved.required_result().model_dump_json().encode()
