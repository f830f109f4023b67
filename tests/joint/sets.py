"""Simulated data sets of every kind, made with `thermo` from one set of NRTL parameters."""

from dataclasses import replace
from functools import cache

import numpy as np
import thermo

import tieline
from tests.regression import oracle
from tieline.binary_data import BinaryData
from tieline.intake.lookup.substances import substances_of
from tieline.models.parameters import restricted

NAMES = ["water", "ethanol", "toluene", "ethyl acetate"]
_TAU = np.array([[0, 1.9, 5.5, 4.2], [-0.3, 0, 0.7, 0.5], [3.0, 1.3, 0, 0], [0.3, 0.5, 0, 0]])
_A = np.array([[0, 1.2, 0, 0], [-0.4, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]])
TRUTH = tieline.ParameterSet(
    components=NAMES,
    model="nrtl",
    parameters={
        "a": _A.tolist(),
        "b": (300 * (_TAU - _A)).tolist(),
        "alpha": np.full((4, 4), 0.2).tolist(),
    },
)


def components(*names):
    return tuple(map(tieline.Component, names))


def thermo_model(parameter_set, names, x, temperature):
    values = restricted(parameter_set, names).parameters
    return thermo.NRTL(
        T=temperature, xs=[x, 1 - x], tau_as=values.a, tau_bs=values.b, alpha_cs=values.alpha
    )


@cache
def tie_lines(solvent="toluene", temperature=300.0):
    names = ["water", "ethanol", solvent]
    truth, lines = restricted(TRUTH, names), []
    for solute in np.linspace(0.01, 0.07 if solvent != "toluene" else 0.2, 6):
        feed = np.array([0.65 * (1 - solute), solute, 0.35 * (1 - solute)])
        guess = sorted((phase.x for phase in tieline.flash(truth, feed, temperature)), reverse=True)
        lines.append(oracle.tie_line(truth, temperature, feed, guess))
    return tieline.Measurements(components(*names), [temperature] * len(lines), lines)


def renamed(data, *names):
    if isinstance(data, BinaryData):
        return data.model_copy(update={"components": components(*names)})
    return replace(data, components=components(*names))


def bubble_point(parameter_set, names, x, temperature):
    pure = [np.exp(s.vapour.ln_kilopascals(temperature)) for s in substances_of(components(*names))]
    parts = np.multiply(thermo_model(parameter_set, names, x, temperature).gammas(), pure)
    parts *= [x, 1 - x]
    return parts.sum(), parts[0] / parts.sum()


@cache
def vle(names=("ethanol", "water"), temperature=340.0):
    x = np.linspace(0, 1, 11)
    pressures, y = np.array([bubble_point(TRUTH, names, each, temperature) for each in x]).T
    values = {"x": x.tolist(), "values": pressures.tolist(), "y": y.tolist()}
    return BinaryData(kind="vle", components=components(*names), T=[temperature] * len(x), **values)


@cache
def enthalpies(names=("water", "ethanol")):
    x = np.linspace(0.1, 0.9, 9).tolist()
    values = [thermo_model(TRUTH, names, each, 320.0).HE() for each in x]
    kind = "excess-enthalpy"
    return BinaryData(kind=kind, components=components(*names), T=[320] * 9, x=x, values=values)


@cache
def gammas(names=("toluene", "ethanol")):
    points = [(t, x) for t in (300.0, 330.0) for x in (0, 1)]
    values = [thermo_model(TRUTH, names, x, t).gammas()[x] for t, x in points]
    t, x = zip(*points, strict=True)
    return BinaryData(kind="gamma-infinity", components=components(*names), T=t, x=x, values=values)


def process():
    return [tie_lines(), vle(), enthalpies(), gammas()]


def family():
    return [tie_lines(), tie_lines("ethyl acetate")]
