"""The workbench's extraction: the task from the form, its streams, and reasons for caution."""

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.extraction import MOST_STAGES, Extraction, ExtractionTask, extract
from tieline.errors import InputError
from tieline.models.parameters import component_index
from tieline.report.figures.overlays import Overlays
from tieline.web.workbench.basis import Basis
from tieline.web.workbench.fields import as_input_error
from tieline.web.workbench.outcome import ToolOutcome
from tieline.web.workbench.trial import Trial

# A stream may hold this many times the highest measured solute fraction without a warning.
BEYOND = 1.05


def design(trial: Trial, overlays: Overlays) -> ToolOutcome:
    basis = Basis.of(trial)
    task = _task(trial, basis)
    found = extract(trial.parameter_set, task)
    feed, solvent = np.array(task.feed), np.array(task.solvent)
    leaving = [("Raffinate", found.raffinate), ("Extract", found.extract)]
    between = [
        (f"Stage {number} {name}", stream)
        for number, stage in enumerate(found.stages, start=1)
        for name, stream in (("raffinate", stage.raffinate), ("extract", stage.extract))
    ]
    least = found.minimum_solvent_ratio
    lines = np.array([[stage.raffinate.x, stage.extract.x] for stage in found.stages])
    context = {
        "basis": basis.name,
        "extraction": found,
        "streams": [
            basis.row("Feed", 1.0, feed, feed),
            basis.row("Solvent", task.solvent_ratio, solvent, feed),
            *(basis.row(label, stream.amount, stream.x, feed) for label, stream in leaving),
        ],
        "stages": [basis.row(label, stream.amount, stream.x, feed) for label, stream in between],
        "least_solvent": None if least is None else basis.amount(least, solvent, feed),
        "cautions": _cautions(trial, found, lines),
    }
    ends = np.array([feed, solvent, found.raffinate.x, found.extract.x])
    return ToolOutcome(context, overlays.extraction(ends, lines))


def _task(trial: Trial, basis: Basis) -> ExtractionTask:
    fields = trial.fields
    feed = basis.mole_fractions("inlet", "feed")
    solvent = basis.mole_fractions("solvent", "solvent")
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
                "feed": feed.tolist(),
                "solvent": solvent.tolist(),
                "solvent_ratio": ratio / basis.amount(1.0, solvent, feed),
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


def _cautions(trial: Trial, found: Extraction, lines: Array) -> list[str]:
    names = trial.parameter_set.components
    solute = component_index(names, found.task.solute, "solute")
    measured = trial.bench.measurements.midpoints[:, solute]
    reached = lines[:, :, solute].mean(axis=1)
    cautions = []
    if not trial.judgement.sound:
        cautions.append("These parameters are not sound, so the streams may be wrong.")
    if trial.is_poor:
        cautions.append("These parameters match the measured tie lines poorly.")
    if trial.is_extrapolated:
        cautions.append("The temperature lies beyond the data.")
    if reached.max() > BEYOND * measured.max():
        cautions.append(f"A stage holds more {names[solute]} than any measured tie line.")
    elif reached.min() < measured[measured > 0].min(initial=1) / BEYOND:
        cautions.append(
            f"A stage is more dilute in {names[solute]} than any tie line in which it was "
            "measured, so its distribution there is extrapolated."
        )
    return cautions
