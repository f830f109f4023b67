"""The index of published data, which every workspace reads, and taking from it."""

import threading
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, ConfigDict, Field

from tieline.binary_data import DataKind
from tieline.errors import concerning
from tieline.published.finding import Literature, inquiry_of
from tieline.published.sets import LoadedSet, load_sets
from tieline.published.summary import SetSummary
from tieline.regression.joint.matching import MOST_DATA_SETS
from tieline.settings import Settings
from tieline.store import systems
from tieline.store.published import find_sets, get_set, system_with_file
from tieline.store.workspaces import Workspace
from tieline.web.actions import require_fittable
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.downloads import download
from tieline.web.routes.systems import SystemSummary

router = APIRouter(tags=["published"])

Kelvin = Annotated[float | None, Query(gt=0, allow_inf_nan=False, description="K")]
# Or two requests at once would both find the set missing, and both add it.
_taking = threading.Lock()


class ProposedSet(SetSummary):
    purpose: str


class ChosenSets(BaseModel):
    """The ids of published sets. Without any, those that are proposed."""

    model_config = ConfigDict(extra="forbid")

    sets: list[str] | None = Field(None, max_length=MOST_DATA_SETS - 1)


class JointInput(BaseModel):
    """The system, and then those of the sets: the body of a joint fit."""

    systems: list[str]


@router.get("/published")
def find_published(
    services: CurrentServices,
    name: Annotated[list[str], Query(description="A name, a CAS number or a DOI; repeat it")] = [],  # noqa: B006
    kind: DataKind | None = None,
    coldest: Kelvin = None,
    hottest: Kelvin = None,
) -> list[SetSummary]:
    """The data sets on these components or any two of them. One name gives all that have it."""
    inquiry = inquiry_of(name, kind, coldest, hottest)
    wanted = inquiry.wanted(inquiry.literature(services.database))
    return [*map(SetSummary.of, find_sets(services.database, wanted))] if wanted else []


@router.get("/published/{published_id}/file", response_class=Response)
def download_published(services: CurrentServices, published_id: str) -> Response:
    """A clean file, with its citation."""
    (loaded,) = load_sets(services.database, [get_set(services.database, published_id)])
    stem = loaded.filename.removesuffix(".csv")
    return download(loaded.clean_file(), stem, "csv", "text/csv; charset=utf-8")


@router.post("/published/{published_id}/system", status_code=201)
def take_published(
    workspace: CurrentWorkspace, services: CurrentServices, published_id: str
) -> SystemSummary:
    """Makes a system of it, unless the workspace has that one already."""
    (loaded,) = load_sets(services.database, [get_set(services.database, published_id)])
    (system_id,) = _taken(workspace, services.settings, [loaded])
    return SystemSummary.model_validate(systems.get_system(workspace, system_id))


@router.get("/systems/{system_id}/published")
def propose(workspace: CurrentWorkspace, system_id: str) -> list[ProposedSet]:
    """A small, consistent choice of binary data for a joint fit with these tie lines."""
    from tieline.published.proposal import proposal_for  # slow to import

    data = systems.load_measurements(workspace, system_id)
    proposal = proposal_for(Literature(workspace.database, data.components), data)
    return [
        ProposedSet(**dict(SetSummary.of(each)), purpose=proposal.chosen[each.id])
        for each in proposal.sets
    ]


@router.post("/systems/{system_id}/published")
def take_for_joint_fit(
    workspace: CurrentWorkspace,
    services: CurrentServices,
    system_id: str,
    chosen: ChosenSets | None = None,
) -> JointInput:
    """Makes systems of published sets, under names that a joint fit matches with this one's."""
    from tieline.published.proposal import for_joint_fit, proposal_for

    data, database = systems.load_measurements(workspace, system_id), workspace.database
    literature = Literature(database, data.components)
    if chosen is None or chosen.sets is None:
        sets = proposal_for(literature, data).sets
    else:
        sets = [get_set(database, each) for each in dict.fromkeys(chosen.sets)]
    taken = _taken(workspace, services.settings, for_joint_fit(literature, sets))
    return JointInput(systems=[*dict.fromkeys([system_id, *taken])])


def _taken(workspace: Workspace, settings: Settings, sets: list[LoadedSet]) -> list[str]:
    """Nothing is stored unless all are within the limits."""
    for each in sets:
        with concerning(f"{each.about.label}, {' + '.join(each.about.names)}"):
            require_fittable(each.data, settings)
    with _taking:
        return [_system_of(workspace, each) for each in sets]


def _system_of(workspace: Workspace, loaded: LoadedSet) -> str:
    file = loaded.filename, loaded.clean_file()
    if found := system_with_file(workspace, *file):
        return found
    return systems.add_system(workspace, loaded.data, *file, sums=loaded.sums).id
