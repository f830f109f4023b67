"""Made-up density files, and tie-line results to ask which liquid floats."""

import re

from tieline import FitResult
from tieline.intake.densities import examples

HEADER = b"T/K,x ethanol,x water,density/(kg/m3)\n"
# Files, and how their refusal goes on after the file's name.
FAULTS = {
    HEADER.replace(b"kg/m3", b"lb/ft3") + b"300,0.5,0.5,53\n": (
        "row 1, column 4 (“density/(lb/ft3)”): the unit “lb/ft3” is not known"
    ),
    HEADER + b"300,0,1,997\n300,0.5,0.5,-850\n": (
        "row 3, column 4 (“density/(kg/m3)”): the density -850 is negative"
    ),
    HEADER + b"300,0,1,997\n700,0.5,0.5,850\n": (
        "row 3: 700 K is above the critical temperature of ethanol"
    ),
}
NEARLY_PURE = ([0.9995, 0.0005], [0.002, 0.998])


def result_of(names, *tie_lines, T=298.15):
    zeros = [[0.0] * len(names)] * len(names)
    return FitResult(
        components=names,
        model="margules2",
        parameters={"a": zeros, "b": zeros},
        tie_lines=[{"T": T, "measured": pair, "calculated": pair} for pair in tie_lines],
        **dict.fromkeys(("rmsd", "objective_rmsd", "seed", "evaluations", "seconds"), 0),
        **{"sound": True, "faults": [], "objective": "composition", "optimizer": "none"},
    )


def measured(offset=0):
    """The template of ethanol + water as if it were measured, with `offset` added in kg/m³."""
    text = examples.template().decode().replace(examples.SIMULATED, "a test")
    return re.sub(r"(?m)(?<=,)[\d.]+$", lambda rho: f"{float(rho[0]) + offset:.2f}", text).encode()
