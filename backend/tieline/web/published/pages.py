"""The pages that search published data, and the part of a system's page that lists them."""

import itertools
from dataclasses import dataclass
from typing import Any, cast
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response

from tieline.binary_data import KIND_TITLES, BinaryData, DataKind
from tieline.errors import InputError
from tieline.intake.checks import check_data
from tieline.intake.typed_numbers import typed_number
from tieline.measurements import Component, Measurements
from tieline.published.finding import Literature, inquiry_of, suggestions, words_in
from tieline.published.sets import load_sets
from tieline.published.solvents import ROOM_TEMPERATURE, published_solvents
from tieline.store import published
from tieline.store.database import Database
from tieline.store.published import PublishedSet
from tieline.store.systems import load_measurements
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.lists.view import list_view
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render

router = APIRouter(route_class=PageRoute)


@dataclass(frozen=True)
class Unmatched:
    """A name that the archive lacks, and the queries that try each similar one in its place."""

    name: str
    instead: dict[str, str]


@router.get("/published")
def search_page(
    request: Request,
    services: CurrentServices,
    search: str = "",
    kind: str = "",
    coldest: str = "",
    hottest: str = "",
) -> Response:
    database = services.database
    asked = {"search": search, "kind": kind, "coldest": coldest, "hottest": hottest}
    context: dict[str, Any] = {"total": None, "unmatched": [], "article": None, "problem": ""}
    try:
        context |= _searched(request, database, asked)
    except InputError as error:
        context["problem"] = str(error)
    size = published.index_size(database) if not search.strip() else None
    context |= {"asked": asked, "size": size, "kinds_of_data": KIND_TITLES}
    return _page(request, database, "published/search.html", context)


def _searched(request: Request, database: Database, asked: dict[str, str]) -> dict[str, Any]:
    if asked["kind"] not in ("", *KIND_TITLES):
        raise InputError("Choose a kind of data from the list")
    ends = _temperature(asked["coldest"], "Lowest T"), _temperature(asked["hottest"], "Highest T")
    kind = cast(DataKind, asked["kind"]) if asked["kind"] else None
    inquiry = inquiry_of(words_in(asked["search"]), kind, *ends)
    if not (inquiry.names or inquiry.doi):
        return {}
    literature = inquiry.literature(database)
    wanted = inquiry.wanted(literature, larger=True)
    sets = wanted and published.set_listing(database, wanted)

    def instead(name: str, other: str) -> str:
        words = [other if each == name else each for each in inquiry.names] + [inquiry.doi]
        return urlencode(asked | {"search": "; ".join(filter(None, words))})

    return {
        "total": sets.count() if sets else 0,
        "found": sets and list_view(request, sets, "found_"),
        "unmatched": [
            Unmatched(name, {other: instead(name, other) for other in suggestions(database, name)})
            for name in literature.unknown
        ],
        "doi": inquiry.doi,
        "article": inquiry.doi and published.article_title(database, inquiry.doi),
    }


@router.get("/published/solvents")
def solvents_page(
    request: Request,
    services: CurrentServices,
    solute: str = "",
    carrier: str = "",
    temperature: str = "",
) -> Response:
    database, asked = services.database, {"solute": solute.strip(), "carrier": carrier.strip()}
    context: dict[str, Any] = {"solvents": None, "unmatched": [], "problem": ""}
    try:
        at = _temperature(temperature, "Near T") or ROOM_TEMPERATURE
        if all(asked.values()):
            literature = Literature(database, [*map(Component, asked.values())])
            context["solvents"] = published_solvents(literature, at)
            context["unmatched"] = [
                Unmatched(
                    name,
                    {
                        other: urlencode(asked | {role: other, "temperature": temperature})
                        for other in suggestions(database, name)
                    },
                )
                for role, name in asked.items()
                if name in literature.unknown
            ]
        elif any(asked.values()):
            raise InputError("Name both the solute and its carrier")
    except InputError as error:
        context["problem"] = str(error)
    context |= {"asked": asked | {"temperature": temperature}, "usual": ROOM_TEMPERATURE}
    return _page(request, database, "published/solvents.html", context)


def _temperature(text: str, label: str) -> float | None:
    if not text.strip():
        return None
    if (kelvin := typed_number(text.strip().removesuffix("K"), label)) <= 0:
        raise InputError(f"{label}: a temperature in K is above 0")
    return kelvin


def _page(request: Request, database: Database, template: str, context: dict[str, Any]) -> Response:
    status = 422 if context["problem"] else 200
    return render(request, template, status, has_index=published.has_index(database), **context)


@router.get("/published/{published_id}")
def preview_page(request: Request, services: CurrentServices, published_id: str) -> Response:
    about = published.get_set(services.database, published_id)
    (loaded,) = load_sets(services.database, [about])
    data = loaded.data
    doubts = [] if isinstance(data, BinaryData) else check_data(data, loaded.sums)
    return render(request, "published/preview.html", about=about, measurements=data, doubts=doubts)


@router.get("/systems/{system_id}/published")
def on_system(request: Request, workspace: CurrentWorkspace, system_id: str) -> Response:
    """Fetched by the system's page, which does not wait for the screening."""
    from tieline.published.proposal import proposal_for  # slow to import

    data = load_measurements(workspace, system_id)
    literature = Literature(workspace.database, data.components)
    return render(
        request,
        "published/on_system.html",
        mixtures=_mixtures(literature, data),
        unknown=literature.unknown,
        proposal=proposal_for(literature, data),
        own=literature.repeating(data),
    )


def _mixtures(literature: Literature, data: Measurements) -> list[tuple[str, list[PublishedSet]]]:
    parts = [data.components] * (len(data.names) > 2)
    parts += itertools.combinations(data.components, 2)
    return [(" + ".join(c.name for c in part), literature.on(part)) for part in parts]
