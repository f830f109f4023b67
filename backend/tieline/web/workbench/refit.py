"""The options of a fit that starts from the workbench's parameters and weights."""

import itertools

from tieline.models.parameters import Parameters
from tieline.models.terms import USUAL_TERMS
from tieline.regression.options import SIMULATED, FitOptions
from tieline.regression.variables import parameter_named
from tieline.web.workbench.bench import Bench
from tieline.web.workbench.fields import Fields, as_input_error

# What is asked of the fit, as opposed to how the first one was searched for.
ASKED = {
    *("objective", "allow_unsound", "seed", "miscible", "partly_miscible", "blend"),
    *("tie_line_weights", "phase_weights", "component_weights", "uncertainty_weights"),
    *("solute", "solute_phase", "leave_one_out", "groups"),
    *("known_gamma_infinity", "known_solubility", "known_azeotrope"),
}
ASKED_OF_THE_MODEL = {"alpha", "bounds", "fixed", "ranges"}


def refit_options(bench: Bench, fields: Fields) -> FitOptions:
    start = fields.parameter_set(bench.result)
    values, same_model = start.parameters, start.model == bench.result.model
    options = bench.options.model_dump(include=ASKED | ASKED_OF_THE_MODEL if same_model else ASKED)
    options |= {"model": start.model, "r": values.r, "q": values.q}
    if start.model in SIMULATED:
        options["aim"] = bench.options.aim
    shown = {name: _shown(values, name, bench.temperature) for name in options.get("fixed", {})}
    options["fixed"] = {name: value for name, value in shown.items() if value is not None}
    options["terms"] = [name for name in values.terms if name not in USUAL_TERMS]
    if fields.text("search") != "afresh":
        options["initial"] = values
    if fields.text("model"):
        weights = fields.weights(len(bench.measurements))
        options["tie_line_weights"] = None if set(weights) == {1} else weights
    usual = options.get("alpha", FitOptions(aim=bench.options.aim).alpha)
    if values.alpha and usual != "fit":
        # An α that the fit would not vary keeps the value that the workbench shows.
        fixed = options["fixed"]
        for i, j in itertools.combinations(range(len(values.alpha)), 2):
            names = {f"alpha{i + 1}{j + 1}", f"alpha{j + 1}{i + 1}"}
            if not names & set(options.get("ranges", {})):
                for name in names:
                    fixed.pop(name, None)
                if values.alpha[i][j] != usual:
                    fixed[min(names)] = values.alpha[i][j]
    with as_input_error():
        return FitOptions.model_validate(options)


def _shown(values: Parameters, name: str, temperature: float) -> float | None:
    """What the workbench now has for a fixed parameter, if it still has that term."""
    found = parameter_named(name)
    assert found is not None
    term, i, j = found
    if term == "Q":
        return values.Q
    if term in ("m", "tau"):
        return float(values.at(temperature)[i, j])
    return values.matrices[term][i][j] if term in values.matrices else None
