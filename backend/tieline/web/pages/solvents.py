"""The page that compares solvents. Its script asks for the comparison, which is stored nowhere."""

from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse

from tieline.errors import ConvergenceError, InputError
from tieline.extraction.masses import molar_masses_of
from tieline.extraction.records import FLOW_UNITS, MOST_SOLVENTS, Duty
from tieline.extraction.typical import TypicalDuty
from tieline.jobs.job_kind import Saved
from tieline.jobs.kinds.tie_lines import FIT
from tieline.measurements import Component
from tieline.regression.joint.matching import identity_of
from tieline.regression.options import FitOptions
from tieline.regression.result import FitResult
from tieline.report import extraction_tables as tables
from tieline.report.figures.solvents import stages_panel
from tieline.store.errors import NotFoundError
from tieline.store.jobs import list_jobs
from tieline.store.overview import latest_jobs
from tieline.store.systems import get_system, get_systems, load_measurements
from tieline.store.workspaces import Workspace
from tieline.web.density.floats import measured_densities
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.downloads import embedded_csv
from tieline.web.joint.partners import sharing_a_pair
from tieline.web.lists.view import system_picker
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render
from tieline.web.problems import problem
from tieline.web.workbench.fields import Fields, as_input_error
from tieline.web.workbench.gate import NotNowError, turn_to_calculate

router = APIRouter(route_class=PageRoute)

Ids = Annotated[tuple[str, ...], Query()]
Fit = Saved[FitOptions, FitResult]


@router.get("/solvents")
def solvents_page(
    request: Request, workspace: CurrentWorkspace, system: Ids = (), fit: str = ""
) -> Response:
    """With a `fit`, the other solvents for its solute and carrier are chosen too."""
    chosen = [*system, *(_rivals(workspace, FIT.open(workspace, fit)) if fit else ())]
    picker = system_picker(request, workspace, chosen, "tie-lines")
    data = (load_measurements(workspace, each.id) for each in picker.chosen[:MOST_SOLVENTS])
    by_mass = all(component.molar_mass for each in data for component in each.components)
    return render(
        request, "solvents.html", systems=picker, fit=fit, flow_units=FLOW_UNITS, by_mass=by_mass
    )


@router.get("/solvents/comparison")
def comparison(
    request: Request, workspace: CurrentWorkspace, systems: Ids = (), fit: str = ""
) -> Response:
    try:
        fits = _fits(workspace, systems, fit)
        results = [each.required_result() for each in fits]
        duty = _duty(Fields(request.query_params), results[0])
        with turn_to_calculate():
            from tieline.extraction.comparison import compare_solvents  # it loads the kernels

            found = compare_solvents(results, duty, measured_densities(workspace))
    except NotNowError as reason:
        return JSONResponse({"waiting": str(reason)}, 202)
    except (NotFoundError, ConvergenceError) as error:
        return problem(404 if isinstance(error, NotFoundError) else 422, str(error))
    labels = tables.solvent_labels(found)
    curves = {label: each.ratios_needed for label, each in zip(labels, found.solvents, strict=True)}
    context: dict[str, Any] = {
        "duty": tables.duty_text(found),
        "conclusion": tables.conclusion(found),
        "table": tables.comparison_table(found),
        "notes": tables.comparison_notes(found),
        "panel": stages_panel(curves, duty.target, duty.ratio_unit),
        "fits": [(label, each.job) for label, each in zip(labels, fits, strict=True)],
        "file": embedded_csv(
            tables.comparison_csv(found), f"solvents for {found.solute} from {found.carrier}"
        ),
    }
    return render(request, "solvents/comparison.html", 200, **context)


def _rivals(workspace: Workspace, fit: Fit) -> list[str]:
    """The fit's system, and the fitted ternaries with its solute and carrier."""
    own, result = get_system(workspace, fit.job.system_id), fit.result
    if result is None or (roles := result.find_roles()) is None:
        return [own.id]
    duty = {identity_of(Component(result.components[k])) for k in (roles.solute, roles.carrier)}
    others = [
        other.id
        for other in sharing_a_pair(workspace, own)
        if len(other.components) == 3
        and duty <= {identity_of(Component(name)) for name in other.components}
    ]
    latest = latest_jobs(workspace, FIT.name, others)
    fitted = [each for each in others if each in latest and latest[each].job.status == "done"]
    return [own.id, *fitted][:MOST_SOLVENTS]


def _fits(workspace: Workspace, system_ids: tuple[str, ...], preferred: str) -> list[Fit]:
    """Of each system the newest finished fit, or the `preferred` one, which then comes first."""
    if not 1 <= len(set(system_ids)) <= MOST_SOLVENTS:
        raise InputError(f"systems: tick from 1 to {MOST_SOLVENTS}")
    systems, fits = get_systems(workspace, system_ids), []
    if len(systems) < len(set(system_ids)):
        raise NotFoundError("one of these systems has been deleted; load the page again")
    for system in systems:
        done = [job.id for job in list_jobs(workspace, FIT.name, system.id) if job.status == "done"]
        if not done:
            raise InputError(f"{system.title} has no finished fit; fit it first, or untick it")
        fits.append(FIT.open(workspace, preferred if preferred in done else done[0]))
    return sorted(fits, key=lambda fit: fit.job.id != preferred)


def _duty(fields: Fields, first: FitResult) -> Duty:
    """Without a feed, one that lies within the first fit's data."""
    basis, share = fields.text("basis"), fields.optional("feed", "feed", 1e-7, 99.9999)
    if share is None and (roles := first.find_roles()):
        masses = molar_masses_of(first).values if basis == "mass" else None
        typical = TypicalDuty.of(first.measurements(), roles)
        share = 100 * typical.solute_fraction(np.array(masses) if masses else None)
    with as_input_error():
        return Duty.model_validate(
            {
                "basis": basis,
                "solute_fraction": (share or 50) / 100,
                "target": fields.number("target", "target", 0.001, 99.9999) / 100,
                "feed_flow": fields.number("feed_flow", "feed_flow", 1e-9, 1e12),
                "flow_unit": fields.text("flow_unit") or None,
                "times_minimum": fields.number("times_minimum", "times_minimum", 1.001, 100),
                "solvent_ratio": fields.optional("solvent_ratio", "solvent_ratio", 1e-4, 1e4),
                "temperature": fields.optional("temperature", "temperature", 1, 2000),
            }
        )
