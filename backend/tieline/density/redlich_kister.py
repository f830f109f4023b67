"""The molar volume as the pure liquids' plus a Redlich-Kister excess, each a polynomial in T.

V = Σ x_i V_i + Σ_{i<j} x_i x_j Σ_k A_ijk (x_i − x_j)^k + Σ_{i<j<l} x_i x_j x_l (B + C x_i + D x_j)

The pure volumes are fitted with the rest, so a table needs no end points.
"""

from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from tieline.arrays import Array
from tieline.density.options import MOST_TERMS
from tieline.density.points import Points
from tieline.density.result import RedlichKister, VolumeTerm
from tieline.errors import InputError
from tieline.progress import Tracker

TEMPERATURE_SCALE = 100.0
# The span of temperature, in K, that each further power of it needs.
PURE_SPANS, EXCESS_SPANS = (0.5, 8.0, 50.0), (4.0, 25.0)
# Without its end points, a longer series makes the pure volumes swing.
MOST_TERMS_WITHOUT_ENDS, NEARLY_PURE = 4, 0.97
MOST_COEFFICIENTS = 200
# No densimeter is better, so a closer fit earns nothing.
NOISE_FLOOR = 1e-6
# How much the noise of the data may grow between neighbouring points.
MOST_AMPLIFICATION = 4.0
NEIGHBOURS, PROBES = 0.6, 600
RANK_TOLERANCE = 1e-10
# Of each component's largest fraction. A smaller scatter about a line or plane is rounding.
SCATTER = 0.002

# Components, power of the difference, and degree in temperature.
Shape = list[tuple[list[int], int, int]]


@dataclass(frozen=True)
class _Trial:
    equation: RedlichKister
    score: float
    amplification: float


def molar_volumes(equation: RedlichKister, T: Array, x: Array) -> Array:
    shape = [(t.components, t.power, len(t.coefficients) - 1) for t in equation.terms]
    coefficients = np.concatenate([term.coefficients for term in equation.terms])
    volumes: Array = _design(shape, T - equation.T0, x) @ coefficients
    return volumes


def coefficient_count(equation: RedlichKister) -> int:
    return sum(len(term.coefficients) for term in equation.terms)


def correlate(
    points: Points, terms: int | None = None, tracker: Tracker | None = None
) -> RedlichKister:
    """The series with the lowest BIC among those that stay calm between the points."""
    size = len(points.T)
    straight = _straightened(points)
    probes = _between(straight)
    trials: list[_Trial] = []
    for shape in _shapes(points, terms):
        count = sum(degree + 1 for *_, degree in shape)
        # Only the simplest series may pass through every point.
        if count <= (min(size - 1, MOST_COEFFICIENTS) if trials else size):
            trials.append(_solve(shape, straight, probes))
        if tracker:
            tracker.heartbeat()
    if not trials:
        remedy = "measure more compositions" if not terms else "ask for fewer terms"
        raise InputError(f"{size} point(s) are too few for Redlich-Kister; {remedy}")
    limit = max(MOST_AMPLIFICATION, trials[0].amplification)
    return min((t for t in trials if t.amplification <= limit), key=lambda t: t.score).equation


def _straightened(points: Points) -> Points:
    """A series fitted to the rounding of a line through a ternary runs wild just beside it."""
    scales = np.where(points.x.any(axis=0), points.x.max(axis=0), 1)
    _, singular, right = np.linalg.svd(points.x / scales, full_matrices=False)
    spanned = right[: max(2, np.sum(singular > SCATTER * np.sqrt(len(points.T))))]
    if len(spanned) >= len(scales):
        return points
    x = (points.x / scales) @ spanned.T @ spanned * scales
    return replace(points, x=x / x.sum(axis=1, keepdims=True))


def _shapes(points: Points, terms: int | None) -> list[Shape]:
    """The simplest comes first."""
    present = points.x > 0
    everyone = range(points.x.shape[1])
    pairs, triples = (
        [list(g) for g in combinations(everyone, n) if present[:, g].all(axis=1).any()]
        for n in (2, 3)
    )
    isotherms = len(points.isotherms())
    # Temperatures that creep in small steps merge into one isotherm, yet span a range.
    levels, span = max(isotherms, len(np.unique(points.T.round()))), np.ptp(points.T)
    pure, excess = (
        min(levels - 1, sum(span >= least for least in spans))
        for spans in (PURE_SPANS, EXCESS_SPANS)
    )
    has_ends = (points.x.max(axis=0) >= NEARLY_PURE).all()
    most = MOST_TERMS if has_ends else MOST_TERMS_WITHOUT_ENDS
    shapes = []
    for count, in_pure, in_excess, ternary in product(
        range(most + 1) if terms is None else [terms],
        range(pure + 1),
        range(excess + 1),
        (0, 1, 3) if triples else (0,),
    ):
        if in_excess <= in_pure and (count or not (in_excess or ternary)):
            shape: Shape = [([i], 0, in_pure) for i in everyone]
            shape += [(pair, power, in_excess) for pair in pairs for power in range(count)]
            shape += [
                (triple + extra, 0, min(in_excess, 1))
                for triple in triples
                for extra in ([], triple[:1], triple[1:2])[:ternary]
            ]
            shapes.append(shape)
    return shapes


def _design(shape: Shape, warming: Array, x: Array) -> Array:
    columns = []
    for components, power, degree in shape:
        factor = x[:, components].prod(axis=1)
        if power:
            factor *= (x[:, components[0]] - x[:, components[1]]) ** power
        columns += [factor * (warming / TEMPERATURE_SCALE) ** n for n in range(degree + 1)]
    return np.column_stack(columns)


def _between(points: Points) -> tuple[Array, Array]:
    """Temperatures and compositions halfway between points that are not far apart."""
    first, second = np.random.default_rng(0).integers(len(points.T), size=(2, PROBES))
    is_near = np.abs(points.x[first] - points.x[second]).max(axis=1) <= NEIGHBOURS
    second = np.where(is_near, second, first)
    return (points.T[first] + points.T[second]) / 2, (points.x[first] + points.x[second]) / 2


def _solve(shape: Shape, points: Points, probes: tuple[Array, Array]) -> _Trial:
    """Least squares on relative deviations, which are alike for volume and density."""
    T0 = round(float(points.T.min() + points.T.max()) / 2, 2)
    design = _design(shape, points.T - T0, points.x) / points.volumes[:, None]
    left, singular, right = np.linalg.svd(design, full_matrices=False)
    kept = singular > RANK_TOLERANCE * singular[0]
    inverse = right[kept].T / singular[kept]
    coefficients = inverse @ left[:, kept].sum(axis=0)
    size, count = design.shape
    variance = np.sum((design @ coefficients - 1) ** 2) / max(size - count, 1)
    between = _design(shape, probes[0] - T0, probes[1])
    spread = np.linalg.norm(between @ inverse, axis=1) / np.abs(between @ coefficients)
    parts = np.split(coefficients, np.cumsum([degree + 1 for *_, degree in shape])[:-1])
    terms = [
        VolumeTerm(components=components, power=power, coefficients=part.tolist())
        for (components, power, _), part in zip(shape, parts, strict=True)
    ]
    score = size * np.log(max(variance, NOISE_FLOOR**2)) + count * np.log(size)
    return _Trial(RedlichKister(T0=T0, terms=terms), float(score), float(spread.max()))
