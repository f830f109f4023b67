import json
from functools import cache

import numpy as np

from tests.support import shared
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.result import EquilibriumOptions
from tieline.calculator.solving import equilibrate

INPUTS = ("components", "T", "P", "feed", "model", "reactions", "reference_components")
# A + B = C in a liquid that splits.
REACTING = {
    "components": ["A", "B", "C"],
    "feed": [0.55, 0.45],
    "model": {"kind": "Margules", "A": [[0, 3.4, 2.6], [3.4, 0, 2.1], [2.6, 2.1, 0]]},
    "reactions": [{"nu": [-1, -1, 1], "K": 0.8}],
    "reference_components": [2],
}


@cache
def published():
    entries = json.loads(shared("data/equilibrium/problems.json").read_text(encoding="utf-8"))
    return {entry["id"]: entry for entry in entries}


def inputs_of(name):
    return {key: published()[name][key] for key in INPUTS}


def solve(problem, **options):
    return equilibrate(EquilibriumProblem.model_validate(problem), EquilibriumOptions(**options))


def compositions(result):
    return np.array([phase.x for phase in result.phases])


def real_moles(result):
    return np.array([phase.moles * np.array(phase.x) for phase in result.phases])
