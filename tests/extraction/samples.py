"""Fits of one solute and carrier with several solvents."""

from dataclasses import replace
from functools import cache

import tieline
from tests.regression import systems

MASSES = {"water": 18.015, "acetic acid": 60.052, "MIBK": 100.16, "chloroform": 119.38}


def named(result, *names):
    masses = [MASSES.get(name, 18.015) for name in names]
    update = {"components": [*names], "molar_masses": masses, "cas_numbers": None, "roles": None}
    return result.model_copy(update=update)


def light():
    return named(systems.usual_fit(), "water", "acetic acid", "MIBK")


@cache
def heavy():
    """In another order of columns, and with water under another name."""
    data = systems.ternary("uniquac")
    turned = replace(data, compositions=data.compositions[:, :, ::-1])
    return named(tieline.fit(turned), "chloroform", "acetic acid", "H2O")
