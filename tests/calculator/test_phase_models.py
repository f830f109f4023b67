"""The models that only the calculator has, against `thermo` and their own derivatives."""

import numpy as np
import pytest
import thermo
from numpy.testing import assert_allclose

from tests.calculator import peers, random_problems
from tests.calculator.support import solve
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.system import PhaseSystem
from tieline.models.fluid import states
from tieline.models.mixture import gibbs, ln_gamma_and_jacobian


def sample(kind, random, size):
    if kind == "SRK":
        return random_problems.cubic(random, size)
    factors = np.exp(random.uniform(-2, 1, (size, size)) * (1 - np.eye(size))).tolist()
    r, q, q_prime = random.uniform(0.9, 4, (3, size)).tolist()
    model = {
        "Wilson": {"Lambda": factors},
        "UNIQUAC": {"tau": factors, "r": r, "q": q, "q_prime": q_prime},
        "ideal": {"vapor": {"psat": [{"form": "value_kPa", "value": 40 * v} for v in r]}},
    }[kind]
    return random_problems.plain(random, {"kind": kind} | model, size, P=100)


def samples(kind, count=12):
    random = np.random.default_rng(8)
    for k in range(count):
        problem = sample(kind, random, 2 + k % 4)
        x = random.dirichlet([3] * len(problem["feed"]))
        yield problem, PhaseSystem(EquilibriumProblem.model_validate(problem)).fluid, x


@pytest.mark.parametrize("kind", ["Wilson", "UNIQUAC", "ideal", "SRK"])
def test_energy_activities_and_jacobian_are_derivatives_of_one_another(kind):
    for _, fluid, x in samples(kind):
        for state in states(fluid):
            ln_gamma, jacobian = ln_gamma_and_jacobian(state, x)
            assert gibbs(state, x) == pytest.approx(x @ (np.log(x) + ln_gamma), abs=1e-11)
            assert_allclose(jacobian @ x, 0, atol=1e-9)  # Gibbs-Duhem
            for k, step in enumerate(1e-6 * np.eye(len(x))):
                ahead, behind = (
                    ln_gamma_and_jacobian(state, n / n.sum())[0] for n in (x + step, x - step)
                )
                assert_allclose(jacobian[:, k], (ahead - behind) / 2e-6, atol=1e-6, rtol=1e-6)


def test_wilson_matches_thermo():
    for problem, fluid, x in samples("Wilson"):
        expected = thermo.Wilson_gammas(x.tolist(), problem["model"]["Lambda"])
        assert_allclose(np.exp(ln_gamma_and_jacobian(fluid.liquid, x)[0]), expected, rtol=1e-12)


def test_q_prime_changes_the_residual_part_alone():
    for problem, fluid, x in samples("UNIQUAC"):
        model, athermal = problem["model"], np.ones((len(x), len(x))).tolist()

        def ln_gamma(q, tau, r=model["r"], x=x):
            return np.log(thermo.UNIQUAC_gammas(x.tolist(), r, q, tau))

        residual = ln_gamma(model["q_prime"], model["tau"]) - ln_gamma(model["q_prime"], athermal)
        expected = ln_gamma(model["q"], athermal) + residual
        assert_allclose(ln_gamma_and_jacobian(fluid.liquid, x)[0], expected, atol=1e-12)


def test_srk_matches_thermo_on_the_root_of_lowest_energy():
    for problem, fluid, x in samples("SRK", 60):
        state = min(fluid, key=lambda root, x=x: gibbs(root, x))
        found = np.log(x) + ln_gamma_and_jacobian(state, x)[0]
        assert_allclose(found, peers.cubic_ln_activities(problem, x), atol=1e-9)


@pytest.mark.parametrize(
    "entry",
    [  # water, whose vapour pressure at 373.15 K is 101.4 kPa
        {"form": "log10_mmHg_C", "A": 8.07131, "B": 1730.63, "C": 233.426},
        {"form": "ln_Pa_K", "A": 23.1964, "B": -3816.44, "C": -46.13},
        {"form": "dippr101_Pa_K", "A": 73.649, "B": -7258.2, "C": -7.3037, "D": 4.1653e-6, "E": 2},
    ],
)
def test_water_boils_at_one_atmosphere_in_every_form(entry):
    model = {"kind": "ideal", "vapor": {"psat": [entry, {"form": "value_kPa", "value": 1}]}}
    problem = {"components": ["water", "oil"], "T": 373.15, "feed": [1, 0], "model": model}
    types = [[phase.type for phase in solve(problem | {"P": p}).phases] for p in (101, 102)]
    assert types == [["vapor"], ["liquid"]]


def test_srk_remarks_on_constants_in_other_units():
    def notes(per_kilopascal=1, T=280):
        model = {"kind": "SRK", "Tc": [304.1, 305.3], "omega": [0.22, 0.1], "kij": [[0, 0], [0, 0]]}
        model["Pc"] = [7377 * per_kilopascal, 4872 * per_kilopascal]
        return solve(
            {"components": ["a", "b"], "T": T, "P": 100, "feed": [1, 1], "model": model}
        ).notes

    assert notes() == []
    for per_kilopascal in (1000, 0.01, 0.001):
        assert [note[:7] for note in notes(per_kilopascal)] == ["Pc of a", "Pc of b"]
    assert "Check that T is in K" in notes(T=25)[0]


def test_null_stands_for_a_key_that_is_left_out():
    problem = {"components": ["a", "b"], "feed": [1, 1], "model": {"kind": "ideal"}}
    nulls = dict.fromkeys(("name", "T", "P", "reactions", "reference_components"))
    assert EquilibriumProblem(**problem, **nulls) == EquilibriumProblem(**problem)
