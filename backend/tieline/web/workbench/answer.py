"""Everything on the workbench that follows a change of its form."""

from typing import Any

from fastapi import Request

from tieline.errors import TielineError
from tieline.regression.diagrams import solubility_curve
from tieline.report.figures.overlays import Overlays
from tieline.web.pages.rendering import render
from tieline.web.workbench.tools import TOOLS
from tieline.web.workbench.trial import Trial


def answer(request: Request, trial: Trial) -> dict[str, Any]:
    """A tool's refusal leaves the diagram and the verdict standing."""

    def fragment(template: str, **context: object) -> str:
        page = render(request, f"workbench/{template}.html", 200, trial=trial, **context)
        return bytes(page.body).decode()

    overlays = Overlays(trial.bench.result, trial.temperature)
    traces, outcome, refusal = _model_traces(trial, overlays), "", ""
    if (tool := trial.fields.text("tool")) in TOOLS:
        try:
            found = TOOLS[tool](trial, overlays)
        except TielineError as error:
            refusal = str(error)
        else:
            if tool == "extraction" and found.traces:
                overlays.fade_tie_lines(traces)
            traces += found.traces
            outcome = fragment(f"outcomes/{tool}", **found.context)
    return {
        "traces": [trace.to_plotly_json() for trace in traces],
        "verdict": fragment("verdict"),
        "extrapolated": trial.is_extrapolated,
        "outcome": outcome,
        "refusal": refusal,
    }


def _model_traces(trial: Trial, overlays: Overlays) -> list[Any]:
    calculated, size = trial.judgement.calculated, len(trial.parameter_set.components)
    if size == 3:
        return overlays.ternary(calculated, trial.diagram)
    if size == 2:
        curve = solubility_curve(trial.parameter_set, trial.bench.measurements)
        return overlays.binary(calculated, curve)
    return overlays.parity(calculated)
