"""A list on a page. The page's address says what is asked of it; lists/widgets.html draws it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic

from fastapi import Request

from tieline.binary_data import DataKind
from tieline.jobs.job_kind import JobKind
from tieline.store.listing import (
    LONGEST_SEARCH,
    MOST_PER_PAGE,
    PER_PAGE,
    Browsing,
    Entry,
    Listing,
    Page,
)
from tieline.store.overview import system_listing
from tieline.store.systems import System, get_systems
from tieline.store.workspaces import Workspace

# A short list needs no search, and a form has room for few rows.
SEARCHED_FROM = 6
PER_PAGE_OF_A_FORM = 8

_SORT_LABELS = {
    "match": "Best match first",
    "newest": "Newest first",
    "oldest": "Oldest first",
    "name": "By name",
    "temperature": "By temperature",
    "points": "Most points first",
    "rmsd": "Lowest RMSD first",
}


@dataclass(frozen=True)
class ListView(Generic[Entry]):
    """`prefix` starts its names in the address, where a page has two lists."""

    page: Page[Entry]
    sorts: Mapping[str, str]
    prefix: str
    chosen: Sequence[Entry] = ()

    @property
    def entries(self) -> Sequence[Entry]:
        return self.page.entries

    @property
    def is_empty(self) -> bool:
        return not (self.page.total or self.page.browsing.search)

    @property
    def is_searchable(self) -> bool:
        asked, usual = self.page.browsing, next(iter(self.sorts))
        return self.page.total >= SEARCHED_FROM or bool(asked.search) or asked.sort != usual

    @property
    def fits_one_request(self) -> bool:
        return self.page.total <= MOST_PER_PAGE


def list_view(
    request: Request, listing: Listing[Entry], prefix: str = "", per_page: int = PER_PAGE
) -> ListView[Entry]:
    """An address that has outlived its page, as after a deletion, shows the nearest one."""
    search, sort, number = (
        request.query_params.get(prefix + name, "") for name in ("search", "sort", "page")
    )
    asked = Browsing(
        search.strip()[:LONGEST_SEARCH],
        sort if sort in listing.sorts else listing.usual,
        max(1, int(number[:9])) if number.isdecimal() else 1,
        MOST_PER_PAGE if number == "all" else per_page,
    )
    page = listing.browse(asked)
    if page.total and not page.entries:
        page = listing.browse(replace(asked, page=page.last))
    return ListView(page, {name: _SORT_LABELS[name] for name in listing.sorts}, prefix)


def system_picker(
    request: Request,
    workspace: Workspace,
    chosen: Sequence[str],
    kind: DataKind | None = None,
    prefix: str = "pick_",
) -> ListView[System]:
    """For `picker` in lists/systems.html: the systems that a form may take."""
    view = list_view(request, system_listing(workspace, kind), prefix, PER_PAGE_OF_A_FORM)
    own = [each for each in get_systems(workspace, chosen) if kind in (None, each.kind)]
    return replace(view, chosen=own)


def saved_jobs(request: Request, workspace: Workspace, kind: JobKind[Any, Any]) -> dict[str, Any]:
    """What job/list.html needs."""
    view = list_view(request, kind.listing(workspace))
    ids = {each for saved in view.entries for each in [*saved.job.systems][:3]}
    return {"saved": view, "inputs": {each.id: each for each in get_systems(workspace, ids)}}
