"""The minimisations of a study: two for each problem, less those that would prove nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tieline.calculator.beta import GibbsEnergy, Objective, TangentPlaneDistance
from tieline.calculator.minima import find_minima
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.study.result import ObjectiveName
from tieline.calculator.system import PhaseSystem
from tieline.errors import InputError, TielineError

# Over RT. In a shallower minimum, rounding could make the trivial solution a success.
LEAST_DEPTH = 1e-12


@dataclass(frozen=True)
class Posed:
    problem: int
    name: str
    kind: ObjectiveName
    objective: Objective


def pose(
    problems: Sequence[EquilibriumProblem], heartbeat: Callable[[], None]
) -> tuple[list[Posed], list[str]]:
    """The minimisations, and a note on each that is left out."""
    posed, notes = [], []
    for number, problem in enumerate(problems):
        heartbeat()
        place = f"Problem {number + 1}, {problem.title}"
        try:
            objectives = _objectives(problem)
        except TielineError as error:
            notes.append(f"{place}, is left out: {error}.")
            continue
        for kind, objective in objectives.items():
            if objective.trivial - objective.lowest > LEAST_DEPTH:
                posed.append(Posed(number, problem.title, kind, objective))
            else:
                notes.append(f"{place}: {kind} is left out, as its minimum is all but trivial.")
    if not posed:
        raise InputError(f"there is nothing to search for. {' '.join(notes[:3])}".rstrip())
    return posed, notes


def _objectives(problem: EquilibriumProblem) -> dict[ObjectiveName, Objective]:
    system = PhaseSystem(problem)
    minima = find_minima(system)
    if minima.tpdf == 0:
        raise InputError("its feed is stable, so it has only the trivial solution")
    if system.transformed_feed.min() < 0:
        raise InputError("β variables cannot share out its negative transformed amount")
    return {"tpdf": TangentPlaneDistance(system, minima), "g": GibbsEnergy(system, minima)}
