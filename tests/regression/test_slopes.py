"""The analytic response of a tie line to each variable, against differences."""

import numpy as np
import pytest

import tieline
from tests.regression import oracle, systems
from tieline.models.mixture import mixture_at
from tieline.regression.kernels.sensitivity import (
    AMOUNT,
    POTENTIAL,
    RESPONSE_LAYERS,
    Isotherm,
    respond,
)
from tieline.regression.problem import Problem
from tieline.regression.progress import Tracker

STEP = 1e-5


@pytest.mark.parametrize("span", [0, 30], ids=["b", "a and b"])
@pytest.mark.parametrize("model", systems.TRUTHS)
def test_response_matches_differences(model, span):
    truth, lines = systems.TRUTHS[model], systems.ternary(model, noise=0).compositions
    data = systems.measurements_of(lines, systems.TEMPERATURE + np.linspace(0, span, len(lines)))
    alpha, values = "fit" if model == "nrtl" else 0.2, truth.parameters
    options = tieline.FitOptions(model=model, alpha=alpha, r=values.r, q=values.q)
    temperature, feed = data.temperatures[2], [0.3, 0.7] @ lines[2]
    with Problem(data, options, Tracker()) as problem:
        point, decode = problem.encode_parameters(truth), problem.layout.decode
        _, _, targets, loads = problem.coefficients_at(np.array([temperature]))

    def state(variables):
        phases = oracle.tie_line(decode(variables), temperature, feed, lines[2])
        amount = (feed - phases[1]) / (phases[0] - phases[1])
        potential = oracle.ln_activity(decode(variables), temperature, phases[0])
        return np.array([*np.log(phases), potential, amount])

    steps = STEP * np.eye(len(point))
    expected = np.stack([state(point + s) - state(point - s) for s in steps], axis=1) / (2 * STEP)
    at, response = state(point), np.empty((RESPONSE_LAYERS, len(point), 3))
    isotherm = Isotherm(mixture_at(decode(point), temperature), targets, loads[0])
    respond(isotherm, np.exp(at[:2]), at[AMOUNT, 0], response)
    np.testing.assert_allclose(response[: POTENTIAL + 1], expected[: POTENTIAL + 1], atol=1e-6)
    np.testing.assert_allclose(response[AMOUNT, :, 0], expected[AMOUNT, :, 0], atol=1e-6)
