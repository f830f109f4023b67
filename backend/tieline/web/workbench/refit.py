"""The options of a fit that starts from the workbench's parameters and weights."""

import itertools

from tieline.models.terms import USUAL_TERMS
from tieline.regression.options import FitOptions
from tieline.web.workbench.bench import Bench
from tieline.web.workbench.fields import Fields, as_input_error

# What is asked of the fit, as opposed to how the first one was searched for.
_KEPT = {
    *("objective", "allow_unsound", "seed", "miscible", "partly_miscible", "blend"),
    *("tie_line_weights", "phase_weights", "component_weights"),
    *("solute", "solute_phase", "leave_one_out", "groups"),
}
_KEPT_FOR_THE_SAME_MODEL = {"alpha", "bounds", "fixed", "ranges"}


def refit_options(bench: Bench, fields: Fields) -> FitOptions:
    start = fields.parameter_set(bench.result)
    values, same_model = start.parameters, start.model == bench.result.model
    options = bench.options.model_dump(
        include=_KEPT | _KEPT_FOR_THE_SAME_MODEL if same_model else _KEPT
    )
    options |= {"model": start.model, "r": values.r, "q": values.q}
    options["terms"] = [name for name in values.terms if name not in USUAL_TERMS]
    if fields.text("search") != "afresh":
        options["initial"] = values
    if fields.text("model"):
        weights = fields.weights(len(bench.measurements))
        options["tie_line_weights"] = None if set(weights) == {1} else weights
    usual = options.get("alpha", FitOptions().alpha)
    if values.alpha and usual != "fit":
        # An α that the fit would not vary keeps the value that the workbench shows.
        fixed = options.setdefault("fixed", {})
        for i, j in itertools.combinations(range(len(values.alpha)), 2):
            names = {f"alpha{i + 1}{j + 1}", f"alpha{j + 1}{i + 1}"}
            if not names & set(options.get("ranges", {})):
                for name in names:
                    fixed.pop(name, None)
                if values.alpha[i][j] != usual:
                    fixed[min(names)] = values.alpha[i][j]
    with as_input_error():
        return FitOptions.model_validate(options)
