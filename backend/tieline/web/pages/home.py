"""The start page, with new data and all that is stored, and the page of the workspace."""

from collections import Counter

from fastapi import APIRouter, Request, Response

from tieline.intake.examples import EXAMPLES
from tieline.jobs.kinds import OFFERED
from tieline.jobs.kinds.tie_lines import FIT
from tieline.regression.joint.matching import MOST_DATA_SETS
from tieline.store.overview import holdings, latest_jobs, system_listing
from tieline.store.usage import used_bytes
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.lists.view import list_view
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render

router = APIRouter(route_class=PageRoute)


@router.get("/")
def home_page(request: Request, services: CurrentServices, workspace: CurrentWorkspace) -> Response:
    systems = list_view(request, system_listing(workspace))
    return render(
        request,
        "home.html",
        is_shared=services.settings.mode == "shared",
        examples=EXAMPLES,
        systems=systems,
        latest=latest_jobs(workspace, FIT.name, [system.id for system in systems.entries]),
        most_fitted_together=MOST_DATA_SETS,
    )


@router.get("/workspace")
def workspace_page(
    request: Request, services: CurrentServices, workspace: CurrentWorkspace
) -> Response:
    return render(
        request,
        "workspace.html",
        is_shared=services.settings.mode == "shared",
        contents=_contents(workspace),
        room=_room(workspace),
    )


def _room(workspace: Workspace) -> str:
    if workspace.max_bytes is None:
        return ""
    used, most = used_bytes(workspace) / 1e6, workspace.max_bytes / 1e6
    return f"That takes {'less than 0.1' if used < 0.1 else f'{used:,.1f}'} MB of its {most:,g} MB."


def _contents(workspace: Workspace) -> list[str]:
    """In words, and nothing for an empty workspace."""
    held = holdings(workspace)
    counts = Counter({("system", "systems"): held.systems})
    for kind in OFFERED:
        counts[kind.noun, kind.plural] += held.jobs.get(kind.name, 0)
    counts["saved pair", "saved pairs"] = held.pairs
    return [f"{count:,} {words[count > 1]}" for words, count in counts.items() if count]
