"""Ready the calculator's kernels."""

from functools import cache

from tieline.calculator.problem import EquilibriumProblem
from tieline.kernel_cache import CALCULATOR, build


@cache
def warm_up_calculator() -> None:
    build(CALCULATOR, _exercise, _exercise_search)


def _exercise() -> None:
    """Call each kernel that Python calls: SRK with a reaction needs them all."""
    from tieline.calculator.system import PhaseSystem, find_minima
    from tieline.equilibrium.multiphase import prune_phases

    constants = {"Tc": [190, 370, 450], "Pc": [4600, 4250, 3400], "omega": [0, 0.15, 0.2]}
    problem = EquilibriumProblem.model_validate(
        {"components": [*"ABC"], "T": 300, "P": 3000, "feed": [0.7, 0.3]}
        | {"model": {"kind": "SRK", "kij": [[0] * 3] * 3, **constants}}
        | {"reactions": [{"nu": [-1, -1, 1], "K": 0.1}], "reference_components": [2]}
    )
    system = PhaseSystem(problem)
    moles = find_minima(system).moles
    system.phases(moles[: prune_phases(moles)])


def _exercise_search() -> None:
    from tieline.equilibrium.flash import flash
    from tieline.models.parameters import ParameterSet

    values = {"a": [[0, 3], [3, 0]], "b": [[0, 0], [0, 0]]}
    given = {"components": [*"AB"], "model": "margules2", "parameters": values}
    flash(ParameterSet.model_validate(given), [0.5, 0.5], 300.0)
