"""Systems: data of any kind that were uploaded or taken from an example."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Form, Response
from pydantic import BaseModel, ConfigDict, WrapValidator

from tieline.binary_data import BinaryData, DataKind
from tieline.intake.examples import template
from tieline.intake.roles import checked_roles, roles_of
from tieline.measurements import Basis, RoleNames, StatedPair
from tieline.models.parameters import ComponentReference
from tieline.regression.trust.records import PhasePair
from tieline.store import systems
from tieline.store.overview import system_listing
from tieline.store.workspaces import Workspace
from tieline.web import actions
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.documents import validated
from tieline.web.downloads import download
from tieline.web.lists.api import Browser
from tieline.web.uploads import ReceivedUpload

router = APIRouter(tags=["systems"])


class SystemSummary(BaseModel):
    """`title` is the `name`, with as much as it takes to tell it from others of that name."""

    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    filename: str
    created_at: datetime
    components: list[str]
    tie_line_count: int
    kind: DataKind
    point_count: int
    temperature_range: tuple[float, float]
    title: str
    note: str
    corrects: str | None
    corrected_by: str | None


class ChosenRoles(BaseModel):
    """Components by their names, or their numbers from 1."""

    model_config = ConfigDict(extra="forbid")

    solute: ComponentReference
    carrier: ComponentReference
    solvent: ComponentReference


class SystemChanges(BaseModel):
    """What is left out stays. A blank `name` restores that of the components.

    `corrects` can only be null, which keeps a copy and its original as equals.
    """

    model_config = ConfigDict(extra="forbid")

    name: systems.SystemName = None
    note: systems.Note = ""
    corrects: None = None
    roles: ChosenRoles | None = None


class MeasuredTieLine(BaseModel):
    """Phases I and II in mole fractions, at `T` in K.

    `P` (kPa) and the standard `uncertainties` of the fractions are null where none was stated.
    """

    T: float
    measured: PhasePair
    P: float | None = None
    uncertainties: StatedPair | None = None


class SystemDetail(SystemSummary):
    """`basis` is that of the file; `notes` say what was assumed or looked up in reading it.

    A system of another `kind` has no tie lines, and its numbers are in `binary`.
    """

    basis: Basis
    source: str
    notes: list[str]
    molar_masses: list[float | None]
    tie_lines: list[MeasuredTieLine]
    binary: BinaryData | None = None
    roles: RoleNames | None = None


@router.post("/systems", status_code=201)
def upload_system(
    workspace: CurrentWorkspace,
    services: CurrentServices,
    upload: ReceivedUpload,
    corrects: Annotated[str | None, Form(description="The system that it supersedes")] = None,
) -> SystemDetail:
    """The fields beside `file` supply what it leaves open."""
    return _in_detail(workspace, actions.add_upload(workspace, services.settings, upload, corrects))


@router.get("/systems")
def list_systems(workspace: CurrentWorkspace, browse: Browser) -> list[SystemSummary]:
    """`sort` may also be name or temperature."""
    return [SystemSummary.model_validate(system) for system in browse(system_listing(workspace))]


@router.get("/systems/{system_id}")
def get_system(workspace: CurrentWorkspace, system_id: str) -> SystemDetail:
    return _in_detail(workspace, systems.get_system(workspace, system_id))


@router.patch("/systems/{system_id}")
def describe_system(
    workspace: CurrentWorkspace,
    system_id: str,
    changes: Annotated[SystemChanges, WrapValidator(validated)],
) -> SystemDetail:
    if changes.roles:
        roles = checked_roles(
            systems.load_measurements(workspace, system_id), **dict(changes.roles)
        )
        systems.choose_roles(workspace, system_id, roles)
    described = changes.model_dump(exclude_unset=True, exclude={"roles"})
    systems.describe_system(workspace, system_id, **described)
    return get_system(workspace, system_id)


@router.get("/systems/{system_id}/file", response_class=Response)
def download_upload(workspace: CurrentWorkspace, system_id: str) -> Response:
    """The file as it was uploaded."""
    filename = systems.get_system(workspace, system_id).filename
    stem, extension = filename.rsplit(".", 1) if "." in filename else (filename, "")
    content = systems.load_upload(workspace, system_id)
    return download(content, stem, extension, "application/octet-stream")


@router.delete("/systems/{system_id}", status_code=204)
def delete_system(workspace: CurrentWorkspace, system_id: str) -> None:
    """Also stops and deletes its fits and the studies that include it, and revokes their links."""
    systems.delete_system(workspace, system_id)


@router.post("/examples/{name}", status_code=201)
def add_example(workspace: CurrentWorkspace, services: CurrentServices, name: str) -> SystemDetail:
    """Makes a system of a bundled example, as if its file had been uploaded."""
    return _in_detail(workspace, actions.add_example(workspace, services.settings, name))


@router.get("/template", response_class=Response)
def download_template(kind: DataKind = "tie-lines") -> Response:
    """A clean file to overwrite with one's own numbers."""
    stem = "tieline-template" if kind == "tie-lines" else f"tieline-template-{kind}"
    return download(template(kind), stem, "csv", "text/csv; charset=utf-8")


def _in_detail(workspace: Workspace, system: systems.System) -> SystemDetail:
    data = systems.load_data_set(workspace, system.id)
    lines, binary = (None, data) if isinstance(data, BinaryData) else (data, None)
    roles = roles_of(lines) if lines else None
    return SystemDetail(
        **dict(SystemSummary.model_validate(system)),
        basis=lines.basis if lines else "mole",
        source=data.source,
        notes=list(data.notes),
        molar_masses=[component.molar_mass for component in data.components],
        tie_lines=[MeasuredTieLine(**line) for line in lines.as_json()] if lines else [],
        binary=binary,
        roles=roles.named(data.names) if roles else None,
    )
