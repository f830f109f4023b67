"""Seeded parameter sets of every model."""

import numpy as np

from tieline.models.parameters import ParameterSet

TEMPERATURE = 310.0
SYSTEMS = [
    (model, size)
    for model in ("nrtl", "uniquac", "margules2", "margules3")
    for size in (2, 3, 5)
    if (model, size) != ("margules3", 5)
]


def random_parameters(model, size, rng):
    off_diagonal = 1 - np.eye(size)
    low, high = (-1.2, 0.4) if model == "uniquac" else (-0.5, 3)
    values = {
        "a": rng.uniform(low, high, (size, size)) * off_diagonal,
        "b": rng.uniform(-150, 150, (size, size)) * off_diagonal,
    }
    if model == "nrtl":
        alpha = rng.uniform(0.1, 0.4, (size, size))
        values["alpha"] = (alpha + alpha.T) / 2
    elif model == "uniquac":
        values["r"] = rng.uniform(0.9, 6, size)
        values["q"] = values["r"] * rng.uniform(0.75, 1.1, size)
    elif model == "margules2":
        values = {name: matrix + matrix.T for name, matrix in values.items()}
    else:
        values["Q"] = np.array(rng.uniform(-2, 2) if size == 3 else 0.0)
    return _parameter_set([f"component {k + 1}" for k in range(size)], model, values)


def reordered(parameter_set, order):
    values = {}
    for name, value in parameter_set.parameters.model_dump().items():
        array = np.array(value)
        values[name] = array[np.ix_(*[order] * array.ndim)]
    return _parameter_set([parameter_set.components[k] for k in order], parameter_set.model, values)


def _parameter_set(names, model, arrays):
    parameters = {name: array.tolist() for name, array in arrays.items()}
    return ParameterSet(components=names, model=model, parameters=parameters)
