"""The perceptron of Noorzad et al. (2022), and its encoding as one vector for an optimizer.

Up to two hidden layers of up to 20 and 10 neurons; each neuron has its own activation function.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from tieline.arrays import Array, Indices
from tieline.density.result import Activation, Layer, Network

WIDTHS = (20, 10, 1)
LARGEST_WEIGHT = 4.0
SLOPES = (0.05, 1.0)
KINDS: tuple[Activation, ...] = get_args(Activation)
# Each function, and its derivative from its argument and its value.
ACTIVATIONS: dict[Activation, tuple[Callable[[Array], Array], Callable[[Array, Array], Array]]] = {
    "linear": (lambda z: z, lambda z, y: np.ones_like(z)),
    "logistic": (lambda z: 0.5 + 0.5 * np.tanh(0.5 * z), lambda z, y: y * (1 - y)),
    "tanh": (np.tanh, lambda z, y: 1 - y * y),
    # The limit avoids underflow, which is slow.
    "gaussian": (lambda z: np.exp(-np.minimum(z * z, 60)), lambda z, y: -2 * z * y),
}


@dataclass(frozen=True)
class Neurons:
    """A layer as arrays. The last column of `weights` is the bias."""

    weights: Array
    kinds: Indices
    slopes: Array

    def respond(self, signals: Array) -> tuple[Array, Array]:
        """The arguments and values of the activations, as `[neuron, point]`."""
        scaled = self.weights * self.slopes[:, None]
        arguments = scaled[:, :-1] @ signals + scaled[:, -1:]
        values = np.empty_like(arguments)
        for kind in set(self.kinds.tolist()):
            rows = self.kinds == kind
            values[rows] = ACTIVATIONS[KINDS[kind]][0](arguments[rows])
        return arguments, values

    def record(self) -> Layer:
        return Layer(
            weights=self.weights[:, :-1].tolist(),
            biases=self.weights[:, -1].tolist(),
            activations=[KINDS[kind] for kind in self.kinds],
            slopes=self.slopes.tolist(),
        )


def output(layers: Sequence[Neurons], signals: Array) -> Array:
    for layer in layers:
        signals = layer.respond(signals)[1]
    values: Array = signals[0]
    return values


def error_and_gradient(
    layers: Sequence[Neurons], inputs: Array, targets: Array
) -> tuple[float, Array]:
    """The mean squared error and, by back-propagation, its gradient in all the weights."""
    signals, arguments = [inputs], []
    for layer in layers:
        argument, value = layer.respond(signals[-1])
        arguments.append(argument)
        signals.append(value)
    residuals = signals[-1] - targets
    blame, gradients = 2 * residuals / len(targets), []
    for k, layer in reversed(list(enumerate(layers))):
        for kind in set(layer.kinds.tolist()):
            rows = layer.kinds == kind
            blame[rows] *= ACTIVATIONS[KINDS[kind]][1](arguments[k][rows], signals[k + 1][rows])
        blame *= layer.slopes[:, None]
        gradients.append(np.column_stack([blame @ signals[k].T, blame.sum(axis=1)]).ravel())
        blame = layer.weights[:, :-1].T @ blame
    return float(np.mean(residuals**2)), np.concatenate(gradients[::-1])


def gene_count(inputs: int) -> int:
    return 3 + sum(width * (fan_in + 3) for width, fan_in in _blocks(inputs))


def decode(genes: Array, inputs: int) -> list[Neurons]:
    """Genes run from 0 to 1: the number of hidden layers, their sizes, then a row per neuron."""
    depth, first, second = (
        min(int(gene * choices), choices - 1)
        for gene, choices in zip(genes[:3], (3, *WIDTHS[:2]), strict=True)
    )
    sizes = ((first + 1) * (depth > 0), (second + 1) * (depth > 1), 1)
    layers, start, used = [], 3, inputs
    for size, (width, fan_in) in zip(sizes, _blocks(inputs), strict=True):
        if size:
            rows = genes[start : start + size * (fan_in + 3)].reshape(size, -1)
            kinds = np.minimum(rows[:, 0] * len(KINDS), len(KINDS) - 1).astype(np.int64)
            slopes = SLOPES[0] + (SLOPES[1] - SLOPES[0]) * rows[:, 1]
            layers.append(Neurons(LARGEST_WEIGHT * (2 * rows[:, -used - 1 :] - 1), kinds, slopes))
            used = size
        start += width * (fan_in + 3)
    return layers


def _blocks(inputs: int) -> list[tuple[int, int]]:
    """The most neurons in each layer, and the most signals that can reach one."""
    return list(zip(WIDTHS, (inputs, WIDTHS[0], max(inputs, WIDTHS[0])), strict=True))


def features(names: Sequence[str], T: Array, x: Array, masses: Array) -> Array:
    """`[input, point]`. A component that the mixture lacks has x and M of 0."""
    known = {"T": T}
    for k, mass in enumerate(masses):
        known |= {f"x{k + 1}": x[:, k], f"M{k + 1}": np.full(len(T), mass)}
    return np.array([known.get(name, np.zeros(len(T))) for name in names])


def predict(network: Network, inputs: Array) -> Array:
    """Densities, from the `features` of the network's inputs."""
    layers = [
        Neurons(
            np.column_stack([layer.weights, layer.biases]),
            np.array([KINDS.index(name) for name in layer.activations]),
            np.array(layer.slopes),
        )
        for layer in network.layers
    ]
    signals = ((inputs.T - network.centres) / network.spreads).T
    return network.offset + network.scale * output(layers, signals)
