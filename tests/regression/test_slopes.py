"""The hand-derived slopes of a tie line and of each limit of soundness, against differences."""

from collections import defaultdict
from functools import cache, partial

import numpy as np
import pytest

import tieline
from tests.regression import limit_rows, oracle, systems
from tieline.models.mixture import mixture_at
from tieline.regression.kernels.sensitivity import (
    AMOUNT,
    POTENTIAL,
    RESPONSE_LAYERS,
    Isotherm,
    respond,
)

STEP = 1e-5


@pytest.mark.parametrize("span", [0, 30], ids=["b", "a and b"])
@pytest.mark.parametrize("model", systems.TRUTHS)
def test_response_matches_differences(model, span):
    truth, lines = systems.TRUTHS[model], systems.ternary(model, noise=0).compositions
    data = systems.measurements_of(lines, systems.TEMPERATURE + np.linspace(0, span, len(lines)))
    alpha, values = "fit" if model == "nrtl" else 0.2, truth.parameters
    options = tieline.FitOptions(model=model, alpha=alpha, r=values.r, q=values.q)
    temperature, feed = data.temperatures[2], [0.3, 0.7] @ lines[2]
    with limit_rows.problem_at(data, options, truth) as (problem, point):
        decode = partial(limit_rows.parameters_at, problem)
        targets, loads = limit_rows.targets_and_loads(problem, temperature)

    def state(variables):
        phases = oracle.tie_line(decode(variables), temperature, feed, lines[2])
        amount = (feed - phases[1]) / (phases[0] - phases[1])
        potential = oracle.ln_activity(decode(variables), temperature, phases[0])
        return np.array([*np.log(phases), potential, amount])

    steps = STEP * np.eye(len(point))
    expected = np.stack([state(point + s) - state(point - s) for s in steps], axis=1) / (2 * STEP)
    at, response = state(point), np.empty((RESPONSE_LAYERS, len(point), 3))
    isotherm = Isotherm(mixture_at(decode(point), temperature), targets, loads)
    respond(isotherm, np.exp(at[:2]), at[AMOUNT, 0], response)
    np.testing.assert_allclose(response[: POTENTIAL + 1], expected[: POTENTIAL + 1], atol=1e-6)
    np.testing.assert_allclose(response[AMOUNT, :, 0], expected[AMOUNT, :, 0], atol=1e-6)


EXACT = {"no split", "inside", "rival", "island"}
EXACT |= {"stray gap", "coming gap", "declared gap", "missing gap"}
# Exact while the compositions at which they are taken stand still. The slopes omit that motion.
HELD = {"fold", "neck", "rival with barrier", "traced rival", "traced rival with barrier"}
# Taken along a soft direction, or at a dip, that is only roughly located.
ROUGH = {"cusp", "firm"}
# Matrices m that between them bring up every kind of limit, but for those in UNSEEN.
POINTS = {
    "nrtl": [
        [[0, 2.4, 5.5], [0.6, 0, 0.9], [3.5, 3.7, 0]],
        [[0, 0.7, 3.7], [0.7, 0, 0.8], [1.1, 1.5, 0]],
        [[0, -2.1, 5], [3, 0, -2.6], [-2.6, -2, 0]],
        [[0, 6.7, 1.2], [0.6, 0, 4.8], [4.9, -0.4, 0]],
        [[0, -0.4, 2.7], [0.4, 0, 1.1], [0.1, 1.3, 0]],
        [[0, -0.5, 3.1, 0.7], [-1.7, 0, -0.6, -0.1], [0.4, -0.4, 0, 1], [2.9, 1.1, -1.5, 0]],
        [[0, 2.1, 3.1, 0.8], [-1.7, 0, 2.5, 1], [-0.4, 0.9, 0, 0.2], [2.7, 0.1, 4.2, 0]],
    ],
    "uniquac": [
        [[0, -4.1, -2.2], [-0.2, 0, -1.7], [-2.1, -0.9, 0]],
        [[0, -0.7, 0], [2.2, 0, 0.2], [0.1, -2.4, 0]],
        [[0, -0.5, -0.4], [-0.9, 0, 0.1], [-1, -0.8, 0]],
        [[0, -1.1, -0.7], [-1.4, 0, 0.6], [-2.7, -2.5, 0]],
        [[0, -0.93, -0.63], [-0.45, 0, -0.09], [-1.25, -1.74, 0]],
        [[0, -0.4, -0.4, -0.3], [0.2, 0, 0.3, 0.2], [-1.2, -0.2, 0, -0.8], [0.1, 0, 0.3, 0]],
    ],
    "margules2": [
        [[0, 4.6, 2.7], [4.6, 0, 2.2], [2.7, 2.2, 0]],
        [[0, 3.1, 0.5], [3.1, 0, 0.6], [0.5, 0.6, 0]],
        [[0, 4, 2.8], [4, 0, 1.8], [2.8, 1.8, 0]],
        [[0, 1.45, 2.26], [1.45, 0, 3.08], [2.26, 3.08, 0]],
        [[0, 2.66, 2.89], [2.66, 0, 2.69], [2.89, 2.69, 0]],
        [[0, 0.9, 2.8, 0.7], [0.9, 0, -0.1, 1], [2.8, -0.1, 0, 0.6], [0.7, 1, 0.6, 0]],
    ],
    "margules3": [
        [[0, -2.8, 3.9], [4.1, 0, -3.9], [2, 3.2, 0]],
        [[0, 0, 2.1], [1.1, 0, 3.6], [0.7, -0.3, 0]],
        [[0, -3, 5], [3.2, 0, 0.2], [5.5, 1.2, 0]],
        [[0, 0.9, 2.7], [1.9, 0, -0.5], [3.6, -1.7, 0]],
        [[0, 2.9, 3.4], [-2.5, 0, 1.2], [2.3, 0.9, 0]],
        [[0, 0.6, 2.5], [0.8, 0, -0.1], [2.9, -0.3, 0]],
    ],
}
# "firm" needs four components, which the three-suffix Margules model does not take.
UNSEEN = {("margules2", "inside"), ("margules2", "island"), ("margules3", "firm")}


def problem_with(model, m):
    """Two tie lines at two temperatures, so that a, b and α all vary, with two pairs declared."""
    truth, lines = systems.TRUTHS[model].parameters, systems.ternary(model, noise=0).compositions
    lines, columns = lines[[0, -1]], [0, 1, 2, 1][: len(m)]
    if len(m) == 4:
        lines = lines[:, :, columns] * [1, 0.6, 1, 0.4]
    sizes = {k: [getattr(truth, k)[i] for i in columns] for k in "rq" if model == "uniquac"}
    options = tieline.FitOptions(
        model=model,
        alpha="fit" if model == "nrtl" else 0.2,
        miscible=[(1, 2)],
        partly_miscible=[(1, 3)],
        **sizes,
    )
    extra = {"Q": truth.Q} if model == "margules3" else sizes
    data = systems.measurements_of(lines, systems.TEMPERATURE + np.array([0, 10]))
    return limit_rows.problem_at(data, options, systems.parameter_set(m, model, **extra))


def errors_of(model, m):
    """The kind of each limit, and the error of its slope along a random line, over its steepest."""
    with problem_with(model, m) as (problem, point):
        line = np.random.default_rng(0).normal(size=len(point))
        line /= np.linalg.norm(line)
        rows, places = limit_rows.limits_at(problem, point), limit_rows.Places(problem, point)
        ends = point + STEP * line, point - STEP * line
        free = np.subtract(*(limit_rows.limits_at(problem, end)[:, -1] for end in ends))
        held = np.subtract(*map(places.values_at, ends))
    for kind, row, *changes in zip(places.kinds, rows, free, held, strict=True):
        expected = changes[kind in HELD] / (2 * STEP)
        # A fold's chord can be so short that its slopes are no more than rounding.
        yield kind, abs(row[:-1] @ line - expected) / (np.linalg.norm(row[:-1]) + 1e-4)


@cache
def errors_by_kind(model):
    errors = defaultdict(list)
    for m in POINTS[model]:
        for kind, error in errors_of(model, m):
            errors[kind].append(error)
    assert set(errors) <= EXACT | HELD | ROUGH
    return errors


@pytest.mark.parametrize(
    ("model", "kind"),
    [(m, kind) for m in POINTS for kind in sorted(EXACT | HELD | ROUGH) if (m, kind) not in UNSEEN],
)
def test_the_slopes_of_a_limit_match_differences(model, kind):
    errors = errors_by_kind(model)[kind]
    assert errors, "no point brings up this limit"
    if kind in ROUGH:
        assert np.median(errors) < 0.03
    else:
        assert max(errors) < 1e-5
