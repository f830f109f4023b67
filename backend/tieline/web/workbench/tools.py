"""The workbench's tools. Each has a template of its name in `workbench/outcomes/`."""

from collections.abc import Callable

import numpy as np

from tieline.equilibrium.flash import flash
from tieline.errors import InputError
from tieline.intake.printed_parameters import parse_parameters
from tieline.intake.typed_numbers import typed_numbers
from tieline.jobs.kinds.tie_lines import FIT
from tieline.models.catalogue import MODELS
from tieline.regression.literature import Printed, appraise
from tieline.report.figures.overlays import Overlays
from tieline.web.workbench.basis import Basis
from tieline.web.workbench.extraction import design
from tieline.web.workbench.fields import as_input_error
from tieline.web.workbench.outcome import ToolOutcome
from tieline.web.workbench.trial import Trial, diagram_at

MOST_COMPARED = 6


def split_feed(trial: Trial, overlays: Overlays) -> ToolOutcome:
    basis = Basis.of(trial)
    feed = basis.mole_fractions("feed", "feed")
    phases = flash(trial.parameter_set, feed.tolist(), trial.temperature)
    rows = [
        basis.row(f"Liquid {number}", phase.amount, phase.x, feed)
        for number, phase in enumerate(phases, start=1)
    ]
    traces = overlays.feed(feed, np.array([phase.x for phase in phases]))
    return ToolOutcome({"basis": basis.name, "streams": rows}, traces)


def weigh(trial: Trial, overlays: Overlays) -> ToolOutcome:
    measurements = trial.bench.measurements
    weights = np.array(trial.fields.weights(len(measurements)))
    squares = (trial.judgement.calculated - measurements.compositions) ** 2
    deviations = np.sqrt(squares.mean(axis=(1, 2)))
    context = {
        "excluded": (np.flatnonzero(weights == 0) + 1).tolist(),
        "deviations": deviations.tolist(),
    }
    return ToolOutcome(context, overlays.handles(weights))


def compare(trial: Trial, overlays: Overlays) -> ToolOutcome:
    chosen = [(n, fit) for n, fit in trial.bench.siblings() if trial.fields.text(f"fit-{fit.id}")]
    if len(chosen) > MOST_COMPARED:
        raise InputError(f"compare: tick at most {MOST_COMPARED} fits")
    results = {f"Fit {n}": FIT.load_result(trial.bench.workspace, fit.id) for n, fit in chosen}
    traces = []
    for index, (label, result) in enumerate(results.items()):
        if len(result.components) == 3:
            branches = diagram_at(result, trial.temperature).branches
            traces += overlays.other_binodal(label, index, branches)
        elif len(result.components) == 2:
            traces += overlays.other_solubilities(label, index, result.solubility_curve)
    sets = [trial.parameter_set, *results.values()]
    sums = [each.parameters.at(trial.temperature) for each in sets]
    return ToolOutcome({"results": results, "sums": sums}, traces)


def read_article(trial: Trial, overlays: Overlays) -> ToolOutcome:
    fields, fitted = trial.fields, trial.bench.result.parameters
    if not fields.text("printed"):
        return ToolOutcome({"appraisal": None})
    with as_input_error():
        printed = Printed.model_validate(
            {
                "text": fields.texts["printed"],
                "unit": fields.text("printed_unit"),
                "model": fields.text("printed_model"),
                "alpha": fields.optional("printed_alpha", "α", 0.001, 1),
                "Q": fields.optional("printed_Q", "Q", -1e3, 1e3),
                "r": typed_numbers(fields.text("printed_r"), "r") or fitted.r,
                "q": typed_numbers(fields.text("printed_q"), "q") or fitted.q,
            }
        )
    appraisal = appraise(trial.bench.with_known_sizes(), printed)
    readings = [reading for reading in (appraisal.as_printed, *appraisal.slips) if reading]
    traces = []
    if len(trial.parameter_set.components) == 3:
        for index, reading in enumerate(readings):
            label = "As printed" if reading is appraisal.as_printed else "Slip undone"
            branches = diagram_at(reading.parameter_set, trial.temperature).branches
            traces += overlays.other_binodal(label, index, branches)
    context = {"appraisal": appraisal, "readings": readings}
    return ToolOutcome(context | _as_read(printed, len(trial.parameter_set.components)), traces)


def _as_read(printed: Printed, size: int) -> dict[str, object]:
    model = MODELS[printed.model]
    found = parse_parameters(printed.text, size, model.is_symmetric, printed.unit)
    has_alpha = "alpha" in model.extras
    is_unused = not has_alpha and not np.isnan(found.alpha).all()
    return {
        "printed": printed,
        "values": found.values.tolist(),
        "has_alpha": has_alpha,
        "alpha": np.nan_to_num(found.alpha, nan=printed.alpha or 0.0).tolist(),
        "left_out": found.left_out + [f"α, which {model.title} does not have"] * is_unused,
    }


TOOLS: dict[str, Callable[[Trial, Overlays], ToolOutcome]] = {
    "feed": split_feed,
    "weights": weigh,
    "compare": compare,
    "article": read_article,
    "extraction": design,
}
