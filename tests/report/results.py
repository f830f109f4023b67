"""Real results for the tests of figures and reports."""

from functools import cache

import numpy as np

import tieline
from tests.regression import systems

HOSTILE_NAMES = ["<img src=x onerror=alert(1)></script>", "=1+1", 'a"b\n', "50%_&"]
MOLAR_MASSES = [18.0, 60.0, 100.0, 86.0]


@cache
def ternary():
    return systems.usual_fit().model_copy(update={"molar_masses": MOLAR_MASSES[:3]})


@cache
def binary():
    return tieline.check(systems.binary(), systems.BINARY)


@cache
def quaternary():
    m = [[0, 1.2, 4.2, 3.5], [-0.4, 0, 0.6, 0.3], [1.2, -0.3, 0, 0.2], [1.5, 0, 0.1, 0]]
    parameters = systems.parameter_set(m)
    feeds = [[0.5, solute, 0.3 - solute, 0.2] for solute in (0.03, 0.08, 0.13)]
    lines = [
        sorted((phase.x for phase in tieline.flash(parameters, feed, 300)), reverse=True)
        for feed in feeds
    ]
    return tieline.check(systems.measurements_of(np.round(lines, 3)), parameters)


def with_hostile_names(result):
    names = dict(zip(result.components, HOSTILE_NAMES, strict=False))
    pairs = [
        pair.model_copy(update={"components": tuple(map(names.get, pair.components))})
        for pair in result.pairs
    ]
    fixed = result.fixed_solute and result.fixed_solute.model_copy(
        update={"solutes": [names[name] for name in result.fixed_solute.solutes]}
    )
    update = {"components": list(names.values()), "pairs": pairs, "fixed_solute": fixed}
    return result.model_copy(update=update)
