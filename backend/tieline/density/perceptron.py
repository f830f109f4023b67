"""The perceptron of Noorzad et al. (2022), and how it is searched for and tested.

Up to two hidden layers of up to 20 and 10 neurons; each neuron has its own activation function.
One vector encodes the topology, activations and weights, so an optimizer searches them together.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
from scipy.optimize import minimize

from tieline.arrays import Array, Indices
from tieline.density.options import DensityOptions
from tieline.density.points import Points
from tieline.density.result import Activation, Layer, LeftOut, Network, Validation, errors_of
from tieline.density.search import search
from tieline.errors import InputError
from tieline.intake.densities.data import DensityData
from tieline.optimize.options import Plan
from tieline.progress import Tracker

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
TEST_SHARE = 0.25
FEWEST_POINTS = 8
SHORT_SEARCH = Plan("ibfo", 30, 100, controls={"lifetime": 5, "generations": 4})
FORAGING = {"step": 1.0, "shrink": 0.1}
# Densities are scaled into this range, which every activation of the last neuron can reach.
TARGETS = (0.2, 0.8)
TRIAL_STEPS, FINAL_STEPS = 250, 3000
# On the squared weights, per training point. It keeps a large network smooth on few points.
WEIGHT_DECAY = 1e-5
SAME_INPUT = 1e-3
# A search that only supplies starts for the gradient method needs no more.
MOST_SEARCHED_POINTS = 1000
Mask = np.typing.NDArray[np.bool_]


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


@dataclass(frozen=True)
class Trained:
    """`is_test` follows the points of all mixtures in turn."""

    network: Network
    validation: Validation
    is_test: Mask


def train(data: DensityData, options: DensityOptions, tracker: Tracker) -> Trained:
    parts = [Points.of(mixture) for mixture in data.mixtures]
    size = max(len(part.masses) for part in parts)
    names = ["T", *(f"x{k}" for k in range(1, size)), *(f"M{k}" for k in range(1, size + 1))]
    inputs = np.hstack([features(names, p.T, p.x, p.masses) for p in parts])
    measured = np.concatenate([part.density for part in parts])
    if len(measured) < FEWEST_POINTS:
        raise InputError(
            f"a network needs at least {FEWEST_POINTS} points, to keep some for a test; there are "
            f"{len(measured)}. Fit redlich-kister"
        )
    random = np.random.default_rng(options.seed)
    is_test = random.permutation(len(measured)) < round(TEST_SHARE * len(measured))
    held = list(_whole_mixtures(data).items())
    held = [held[k] for k in sorted(random.permutation(len(held))[: options.left_out])]

    networks, predictions = [], []
    stages = [("training", is_test), *((f"leaving out {label}", mask) for label, mask in held)]
    for k, (stage, unseen) in enumerate(stages):
        with tracker.part(k / len(stages), (k + 1) / len(stages)):
            seen = dict(zip(names, inputs[:, ~unseen], strict=True))
            stream = np.random.default_rng([options.seed, k])
            network = _fit(seen, measured[~unseen], options, stream, tracker, stage)
        networks.append(network)
        predictions.append(predict(network, inputs[[*map(names.index, network.inputs)]]))

    pairs = [(p[mask], measured[mask]) for p, (_, mask) in zip(predictions[1:], held, strict=True)]
    validation = Validation(
        training=errors_of(predictions[0][~is_test], measured[~is_test]),
        test=errors_of(predictions[0][is_test], measured[is_test]),
        left_out=errors_of(*np.hstack(pairs)) if pairs else None,
        left_out_mixtures=[
            LeftOut(mixture=label, errors=errors_of(*pair))
            for (label, _), pair in zip(held, pairs, strict=True)
        ],
    )
    return Trained(networks[0], validation, is_test)


def _whole_mixtures(data: DensityData) -> dict[str, Mask]:
    """The points of each mixture that can be spared, from however many tables they come."""
    labels = {frozenset(mixture.components): mixture.label for mixture in data.mixtures}
    owners = np.array([labels[frozenset(m.components)] for m in data.mixtures for _ in m.points])
    masks = {label: owners == label for label in labels.values()}
    return {label: mask for label, mask in masks.items() if (~mask).sum() >= FEWEST_POINTS}


def _fit(
    seen: dict[str, Array],
    densities: Array,
    options: DensityOptions,
    random: np.random.Generator,
    tracker: Tracker,
    stage: str,
) -> Network:
    varied = {name: v for name, v in seen.items() if np.ptp(v) > SAME_INPUT * np.abs(v).max()}
    if not varied:
        raise InputError("a network needs points that differ in temperature or composition")
    inputs = np.array(list(varied.values()))
    spreads = np.ptp(inputs, axis=1) / 2
    centres = inputs.min(axis=1) + spreads
    signals = (inputs - centres[:, None]) / spreads[:, None]
    scale = float(np.ptp(densities) or 1) / (TARGETS[1] - TARGETS[0])
    offset = float(densities.min()) - TARGETS[0] * scale
    targets = (densities - offset) / scale

    with tracker.part(0, 0.6 if options.finish else 1):
        sample = slice(
            None, None, -(-len(targets) // MOST_SEARCHED_POINTS) if options.finish else 1
        )
        champions = _search(signals[:, sample], targets[sample], options, random, tracker, stage)
    layers = champions[0]
    if options.finish:
        trials = [_descend(one, signals, targets, TRIAL_STEPS, tracker) for one in champions]
        tracker.advance(0.75, stage)
        layers = min(trials, key=lambda trial: trial[0])[1]
        layers = _descend(layers, signals, targets, FINAL_STEPS, tracker)[1]
    return Network(
        inputs=list(varied),
        centres=centres.tolist(),
        spreads=spreads.tolist(),
        layers=[layer.record() for layer in layers],
        offset=offset,
        scale=scale,
    )


def _search(
    signals: Array,
    targets: Array,
    options: DensityOptions,
    random: np.random.Generator,
    tracker: Tracker,
    stage: str,
) -> list[list[Neurons]]:
    """The best network met in each class of depth and width, best first.

    A search favours small networks, which have fewer weights to get right; a gradient method
    often does better from a larger one.
    """
    champions: dict[tuple[int, bool], tuple[float, list[Neurons]]] = {}

    def errors(candidates: Array) -> Array:
        values = np.empty(len(candidates))
        for k, genes in enumerate(candidates):
            layers = decode(genes, len(signals))
            residuals = output(layers, signals) - targets
            values[k] = residuals @ residuals / len(targets)
            kind = len(layers), 2 * len(layers[0].kinds) > WIDTHS[0]
            if kind not in champions or values[k] < champions[kind][0]:
                champions[kind] = values[k], layers
        return values

    bounds = np.repeat([[0.0], [1.0]], gene_count(len(signals)), axis=1)
    plan = options.plan() or SHORT_SEARCH
    search(
        errors, bounds, plan, random, tracker, points=len(targets), stage=stage, foraging=FORAGING
    )
    return [layers for _, layers in sorted(champions.values(), key=lambda pair: pair[0])]


def _descend(
    layers: list[Neurons], signals: Array, targets: Array, steps: int, tracker: Tracker
) -> tuple[float, list[Neurons]]:
    """Truncated Newton on the weights and biases, with each neuron's slope taken into them."""
    start = np.concatenate([(one.weights * one.slopes[:, None]).ravel() for one in layers])
    ends = np.cumsum([layer.weights.size for layer in layers])[:-1]
    decay = WEIGHT_DECAY / len(targets)

    def rebuilt(weights: Array) -> list[Neurons]:
        return [
            replace(one, weights=part.reshape(one.weights.shape), slopes=np.ones(len(one.kinds)))
            for one, part in zip(layers, np.split(weights, ends), strict=True)
        ]

    def penalised(weights: Array) -> tuple[float, Array]:
        tracker.evaluations += 1
        tracker.heartbeat()
        error, gradient = error_and_gradient(rebuilt(weights), signals, targets)
        return error + decay * float(weights @ weights), gradient + 2 * decay * weights

    # Not L-BFGS-B, whose threaded linear algebra is ten times slower on a busy machine.
    found = minimize(
        penalised, start, jac=True, method="TNC", options={"maxfun": steps, "ftol": 0, "xtol": 0}
    )
    return float(found.fun), rebuilt(found.x)
