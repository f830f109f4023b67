"""A joint result on simulated data, fitted once, and a set assembled from pairs."""

from functools import cache

import numpy as np
import thermo

import tieline
from tieline.models.vapour import Antoine
from tieline.regression.joint.gaps import with_offers
from tieline.report.exports.assembled import AssembledSet, PairOrigin

NAMES = ["water", "acetone", "toluene", "methanol"]
A = [[0, 0, 0, 0.6], [0] * 4, [0] * 4, [-0.5, 0, 0, 0]]
B = [[0, 620, 1900, 60], [-20, 0, 130, 0], [1100, 30, 0, 0], [70, 0, 0, 0]]
ALPHA = (0.2 * (1 - np.eye(4))).tolist()
TRUTH = tieline.ParameterSet(
    components=NAMES, model="nrtl", parameters={"a": A, "b": B, "alpha": ALPHA}
)
PRESSURES = {
    "water": Antoine(form="log10_mmHg_C", A=8.07131, B=1730.63, C=233.426),
    "methanol": Antoine(form="log10_mmHg_C", A=8.08097, B=1582.271, C=239.726),
}
MISSING = [("acetone", "methanol"), ("toluene", "methanol")]
LABELS = ["lines.csv", "vle.csv", "heat.csv", "dilute.csv"]


def kilopascals(equation, t):
    return 10 ** (equation.A - equation.B / (t - 273.15 + equation.C)) * 101.325 / 760


def _methanol_in_water(x, t):
    cut = np.ix_([3, 0], [3, 0])
    a, b, alpha = (np.array(matrix, float)[cut].tolist() for matrix in (A, B, ALPHA))
    return thermo.NRTL(T=t, xs=[x, 1 - x], tau_as=a, tau_bs=b, alpha_cs=alpha)


@cache
def data_sets():
    """Tie lines of the first three, and vapour, heat and γ∞ of methanol + water."""
    feeds = [[0.5 - z / 2, z, 0.5 - z / 2, 0] for z in (0.04, 0.1, 0.18, 0.26, 0.34)]
    lines = [
        sorted((phase.x[:3] for phase in tieline.flash(TRUTH, feed, 298.15)), reverse=True)
        for feed in feeds
    ]
    components = tuple(map(tieline.Component, NAMES))
    pair, x = (components[3], components[0]), np.linspace(0, 1, 11)
    # The laboratory's gauge reads 2 % high.
    pure = [1.02 * kilopascals(PRESSURES[each.name], 333.15) for each in pair]
    partial = np.array([_methanol_in_water(z, 333.15).gammas() for z in x.tolist()])
    partial *= np.column_stack([x, 1 - x]) * pure
    pressures, inner = partial.sum(axis=1), x[1:-1:2].tolist()

    def binary(kind, t, x, values, **more):
        return tieline.BinaryData(
            kind=kind, components=pair, T=[t] * len(x), x=x, values=values, **more
        )

    return (
        tieline.Measurements(components[:3], [298.15] * 5, np.round(lines, 5), source="Simulated"),
        binary(
            "vle", 333.15, x, pressures, y=partial[:, 0] / pressures, source="A simulated still"
        ),
        binary(
            "excess-enthalpy", 303.15, inner, [_methanol_in_water(z, 303.15).HE() for z in inner]
        ),
        binary("gamma-infinity", 313.15, [0], _methanol_in_water(0.0, 313.15).gammas()[:1]),
    )


@cache
def joint():
    options = tieline.JointOptions(vapour_pressures=PRESSURES, weights=[1, 1, 2, 0])
    return tieline.fit_joint(data_sets(), options, names=LABELS)


def with_an_estimate():
    """Acetone + methanol is estimated, and toluene + methanol is still missing."""
    [offer] = (each for each in joint().offers if "acetone" in each.components)
    return with_offers(joint(), [offer]).model_copy(update={"estimated_pairs": MISSING[:1]})


def assembled():
    origins = [
        PairOrigin(components=NAMES[:2], source="An article", temperatures=(290, 330)),
        PairOrigin(components=NAMES[:3:2], source="A fit", temperatures=(298.15, 298.15)),
        PairOrigin(components=NAMES[1:3], source="A colleague"),
        PairOrigin(components=NAMES[::3], source="A book", temperatures=(338, 373)),
    ]
    return AssembledSet(**dict(TRUTH), origins=origins, missing_pairs=MISSING)
