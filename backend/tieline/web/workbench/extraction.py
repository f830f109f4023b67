"""The workbench's extraction: the task from the form, and its outcome."""

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.extraction.design import extract
from tieline.extraction.records import MOST_STAGES, ExtractionTask
from tieline.regression.result import FitResult
from tieline.report import extraction_tables as tables
from tieline.report.figures.overlays import Overlays
from tieline.web.downloads import embedded_csv
from tieline.web.workbench.basis import Basis
from tieline.web.workbench.fields import as_input_error
from tieline.web.workbench.outcome import ToolOutcome
from tieline.web.workbench.trial import Trial

# The form shows parameters rounded. Within this, they are still the fit's.
ROUNDING = 1e-4


def design(trial: Trial, overlays: Overlays) -> ToolOutcome:
    found = extract(_as_fit(trial), _task(trial))
    stem = f"{' '.join(found.components)} stream table"
    context = {
        "extraction": found,
        "facts": tables.target_facts(found),
        "tables": tables.stream_tables(found),
        "file": embedded_csv(tables.stream_csv(found), stem),
    }
    ends = np.array([found.feed.x, found.solvent.x, found.raffinate.x, found.extract.x])
    lines = np.array([[stage.raffinate.x, stage.extract.x] for stage in found.stages])
    return ToolOutcome(context, overlays.extraction(ends, lines))


def _as_fit(trial: Trial) -> FitResult:
    """The form's parameters with the fit's data. Once changed, they have no uncertainty."""
    fit, own = trial.bench.result, trial.parameter_set
    fitted, typed = (each.parameters.model_dump(exclude_none=True) for each in (fit, own))
    is_fitted = own.model == fit.model and fitted.keys() == typed.keys()
    is_fitted = is_fitted and all(
        np.allclose(_off_diagonal(fitted[name]), _off_diagonal(typed[name]), ROUNDING, ROUNDING)
        for name in fitted
    )
    judged = {"sound": trial.judgement.sound, "rmsd": trial.judgement.rmsd}
    changed = {"model": own.model, "parameters": own.parameters}
    return fit.model_copy(update=judged | changed | ({} if is_fitted else {"uncertainty": None}))


def _off_diagonal(values: object) -> Array:
    array = np.array(values)
    return array[~np.eye(len(array), dtype=bool)] if array.ndim == 2 else array


def _task(trial: Trial) -> ExtractionTask:
    fields, basis = trial.fields, Basis.of(trial)
    feed, solvent = basis.typed("inlet", "feed"), basis.typed("solvent", "solvent")
    ratio = fields.number("ratio", "solvent ratio", 1e-4, 1e4)
    single = fields.text("arrangement") == "single"
    stages = 1.0 if single else fields.number("stages", "stages", 1, MOST_STAGES)
    if not stages.is_integer():
        raise InputError("stages: give a whole number")
    target = fields.optional("target", "target recovery", 0.001, 99.9999)
    with as_input_error():
        return ExtractionTask.model_validate(
            {
                "temperature": trial.temperature,
                "basis": basis.name,
                "feed": feed.tolist(),
                "solvent": solvent.tolist(),
                "solvent_ratio": ratio,
                "feed_flow": fields.optional("feed_flow", "feed flow", 1e-9, 1e12) or 1.0,
                "flow_unit": fields.text("flow_unit") or None,
                "solute": _solute_name(trial),
                "arrangement": "counter-current" if single else fields.text("arrangement"),
                "stages": stages,
                "target": target and target / 100,
            }
        )


def _solute_name(trial: Trial) -> str:
    """The form gives its number, which could be another component's name."""
    names = trial.parameter_set.components
    return names[int(trial.fields.number("solute", "solute", 1, len(names))) - 1]
