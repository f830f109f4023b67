"""A fit's counterpart with the other aim: the options that make it, and the one that exists."""

from tieline.jobs.job_kind import Saved
from tieline.jobs.kinds.tie_lines import FIT
from tieline.regression.options import SIMULATED, Aim, FitOptions
from tieline.regression.result import FitResult
from tieline.store.jobs import Job
from tieline.store.workspaces import Workspace
from tieline.web.workbench.refit import ASKED, ASKED_OF_THE_MODEL


def with_aim(options: FitOptions, aim: Aim) -> FitOptions:
    """The same question, put to the default search. NRTL replaces a model that simulators lack."""
    kept = ASKED - {"allow_unsound"} | {"terms"}
    if options.model in SIMULATED:
        kept |= ASKED_OF_THE_MODEL | {"model", "r", "q"}
    if options.objective in ("activity", "one-step"):
        kept -= {"objective"}
    if options.aim == "closest" and options.alpha == FitOptions().alpha:
        kept -= {"alpha"}
    return FitOptions.model_validate(options.model_dump(include=kept) | {"aim": aim})


def _counterpart(workspace: Workspace, fit: Saved[FitOptions, FitResult]) -> Job | None:
    own = fit.request
    for other in FIT.listed(workspace, fit.job.system_id):
        if other.job.status in ("failed", "cancelled") or (theirs := other.request).aim == own.aim:
            continue
        if any(with_aim(own, aim) == with_aim(theirs, aim) for aim in (own.aim, theirs.aim)):
            return other.job
    return None


def other_aim(workspace: Workspace, fit: Saved[FitOptions, FitResult]) -> dict[str, object]:
    """For result/other_aim.html."""
    if fit.result is None:
        return {}
    aim: Aim = "simulation" if fit.request.aim == "closest" else "closest"
    return {
        "counterpart": _counterpart(workspace, fit),
        "other_options": with_aim(fit.request, aim),
    }
