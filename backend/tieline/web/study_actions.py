"""Accepts a study, or says why not."""

from collections.abc import Sequence

from tieline.errors import InputError
from tieline.regression.studies.design import StudyOptions, feasible_fits
from tieline.regression.studies.result import StudySystem
from tieline.store.jobs import Job
from tieline.store.limits import require_search_within_limits, require_study_within_limits
from tieline.store.studies import StudyPlan, add_study
from tieline.store.systems import load_measurements
from tieline.store.workspaces import Workspace
from tieline.web.actions import accepting_job
from tieline.web.dependencies import Services


def start_study(
    workspace: Workspace, services: Services, system_ids: Sequence[str], options: StudyOptions
) -> Job:
    if len(set(system_ids)) < len(system_ids):
        raise InputError("systems: one of them is given twice")
    require_study_within_limits(options, len(system_ids), services.settings)
    batch = [load_measurements(workspace, system_id) for system_id in system_ids]
    for measurements, fit in feasible_fits(batch, options):
        require_search_within_limits(fit, services.settings, measurements)
    plan = StudyPlan(study=options, systems=[StudySystem.of(each) for each in batch])
    with accepting_job(workspace, services):
        return add_study(workspace, plan, system_ids)
