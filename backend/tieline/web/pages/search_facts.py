"""What ran to produce a result, with the optimizer's defaults spelled out."""

from tieline.optimize.catalogue import METHODS, controls_of
from tieline.optimize.options import POPULATION_PER_VARIABLE
from tieline.regression.result import FitResult


def search_facts(result: FitResult) -> dict[str, str]:
    facts = {"Optimizer": result.optimizer}
    if result.options and (plan := result.options.plan()):
        method, controls = METHODS[plan.method], controls_of(plan.method, plan.controls)
        size = plan.population or method.population
        facts = {
            "Optimizer": f"{method.label} ({plan.method})",
            "Controls": ", ".join(f"{name}\xa0=\xa0{value:g}" for name, value in controls.items()),
            "Population": f"{size:,}" if size else f"{POPULATION_PER_VARIABLE} per variable",
            "Start": result.options.start,
            "Finish": result.options.finish,
        }
    if result.iterations and result.best_iteration is not None:
        term = "Rounds" if result.optimizer == "auto" else "Iterations"
        facts[term] = f"{result.iterations:,}, the best at {result.best_iteration:,}"
    return facts
