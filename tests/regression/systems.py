"""Small systems with known parameters, and fits of them that several tests share."""

from dataclasses import replace
from functools import cache

import numpy as np

import tieline
from tests.regression import oracle

TEMPERATURE = 300.0
NAMES = ["carrier", "solute", "solvent", "cosolvent"]


def parameter_set(m, model="nrtl", a=None, **extra):
    """`m` is the part b/T at `TEMPERATURE`."""
    size = len(m)
    values = {"a": np.zeros((size, size)) if a is None else a, "b": TEMPERATURE * np.array(m)}
    if model == "nrtl":
        values["alpha"] = np.full((size, size), extra.pop("alpha", 0.2))
    values = {name: np.array(value).tolist() for name, value in (values | extra).items()}
    return tieline.ParameterSet(components=NAMES[:size], model=model, parameters=values)


TRUTHS = {
    "nrtl": parameter_set([[0, 1.2, 4.2], [-0.4, 0, 0.6], [1.2, -0.3, 0]]),
    "uniquac": parameter_set(
        [[0, -0.3, -0.6], [0.2, 0, 0.3], [-1.3, -0.5, 0]], "uniquac", r=[1, 2, 4], q=[1.4, 2, 3.5]
    ),
    "margules2": parameter_set([[0, 0.8, 3.3], [0.8, 0, 0.2], [3.3, 0.2, 0]], "margules2"),
    "margules3": parameter_set([[0, 0.5, 3.0], [0.9, 0, 0.3], [3.8, 0.1, 0]], "margules3", Q=0.6),
}
BINARY = parameter_set([[0, 3.0], [2.5, 0]], a=[[0, -0.5], [-1.0, 0]])


def measurements_of(compositions, temperatures=TEMPERATURE):
    compositions = np.array(compositions)
    components = tuple(map(tieline.Component, NAMES[: compositions.shape[2]]))
    temperatures = np.broadcast_to(temperatures, len(compositions))
    return tieline.Measurements(components, temperatures, compositions)


def _scattered(lines, noise, seed):
    return np.abs(lines + noise * np.random.default_rng(seed).normal(size=np.shape(lines)))


@cache
def ternary(model="nrtl", noise=0.001, count=6, seed=0):
    lines = []
    for solute in np.linspace(0.03, 0.22, count):
        feed = np.array([0.6 * (1 - solute), solute, 0.4 * (1 - solute)])
        guess = lines[-1] if lines else [[0.95, 0.03, 0.02], [0.05, 0.03, 0.92]]
        lines.append(oracle.tie_line(TRUTHS[model], TEMPERATURE, feed, guess))
    return measurements_of(_scattered(lines, noise, seed))


@cache
def binary(noise=0.001):
    temperatures, guess = np.linspace(280, 340, 7), [[0.95, 0.05], [0.1, 0.9]]
    lines = [oracle.tie_line(BINARY, t, np.array([0.5, 0.5]), guess) for t in temperatures]
    return measurements_of(_scattered(lines, noise, 0), temperatures)


def changed(measurements, where, value):
    compositions = measurements.compositions.copy()
    compositions[where] = value
    return replace(measurements, compositions=compositions)


def fit(measurements, **options):
    return tieline.fit(measurements, tieline.FitOptions(**options))


@cache
def usual_fit():
    return fit(ternary())


def tie_lines_of(result):
    return np.array([line.calculated for line in result.tie_lines])


def interactions(result, temperature=TEMPERATURE):
    return np.array(result.parameters.a) + np.array(result.parameters.b) / temperature
