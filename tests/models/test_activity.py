"""Each model's activity coefficients, checked in several independent ways."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from thermo import NRTL, UNIQUAC

from tests.models.samples import SYSTEMS, TEMPERATURE, random_parameters, reordered
from tests.support import referee
from tieline.errors import InputError
from tieline.models.mixture import gibbs, ln_gamma_and_jacobian, mixture_at
from tieline.models.parameters import ParameterSet

every_system = pytest.mark.parametrize(("model", "size"), SYSTEMS)


def states(model, size):
    rng = np.random.default_rng(size)
    for _ in range(10):
        parameter_set = random_parameters(model, size, rng)
        yield parameter_set, mixture_at(parameter_set, TEMPERATURE), rng.dirichlet([2] * size)


def ln_gamma(mixture, moles):
    return ln_gamma_and_jacobian(mixture, moles / moles.sum())[0]


def with_first_fraction(x, fraction):
    return np.r_[fraction, x[1:] / x[1:].sum() * (1 - fraction)]


def thermo_gammas(parameter_set, x):
    values = parameter_set.parameters
    state = {"T": TEMPERATURE, "xs": x.tolist(), "tau_as": values.a, "tau_bs": values.b}
    if parameter_set.model == "nrtl":
        return NRTL(alpha_cs=values.alpha, **state).gammas()
    return UNIQUAC(rs=values.r, qs=values.q, **state).gammas()


@pytest.mark.parametrize("size", [2, 3, 5])
@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
def test_activity_coefficients_match_thermo(model, size):
    for parameter_set, mixture, x in states(model, size):
        for liquid in (x, with_first_fraction(x, 1e-9)):
            expected = thermo_gammas(parameter_set, liquid)
            assert_allclose(np.exp(ln_gamma(mixture, liquid)), expected, rtol=1e-10)


def test_binary_margules3_is_the_edge_of_the_referees_ternary():
    # Given two components, the referee takes x1 x2 for the ternary term x1 x2 x3.
    for parameter_set, mixture, x in states("margules3", 2):
        values = parameter_set.parameters
        padded = {"a": np.pad(values.a, (0, 1)), "b": np.pad(values.b, (0, 1)), "Q": 0}
        expected = referee().gibbs_of_mixing("margules3", padded, TEMPERATURE)(np.array([[*x, 0]]))
        assert_allclose(gibbs(mixture, x), expected[0], atol=1e-12, rtol=0)


@pytest.mark.parametrize(("model", "size"), [s for s in SYSTEMS if s != ("margules3", 2)])
def test_gibbs_energy_matches_the_referee(model, size):
    for parameter_set, mixture, x in states(model, size):
        values = parameter_set.parameters.model_dump()
        liquids = np.array([x, with_first_fraction(x, 0)])
        expected = referee().gibbs_of_mixing(model, values, TEMPERATURE)(liquids)
        assert_allclose(
            [gibbs(mixture, liquid) for liquid in liquids], expected, atol=1e-12, rtol=0
        )


@every_system
def test_ln_activity_is_the_gradient_of_the_gibbs_energy(model, size):
    for _, mixture, x in states(model, size):
        steps = 1e-6 * np.eye(size)
        up, down = (
            np.array([n.sum() * gibbs(mixture, n / n.sum()) for n in moles])
            for moles in (x + steps, x - steps)
        )
        assert_allclose(np.log(x) + ln_gamma(mixture, x), (up - down) / 2e-6, atol=1e-7, rtol=0)


@every_system
def test_jacobian_matches_differences(model, size):
    for _, mixture, x in states(model, size):
        columns = [ln_gamma(mixture, x + h) - ln_gamma(mixture, x - h) for h in 1e-6 * np.eye(size)]
        jacobian = ln_gamma_and_jacobian(mixture, x)[1]
        assert_allclose(jacobian, np.transpose(columns) / 2e-6, atol=1e-7, rtol=0)


@every_system
def test_gibbs_duhem(model, size):
    for _, mixture, x in states(model, size):
        jacobian = ln_gamma_and_jacobian(mixture, x)[1]
        assert_allclose(x @ jacobian, 0, atol=1e-12)
        assert_allclose(jacobian, jacobian.T, atol=1e-12, rtol=0)


@every_system
def test_a_pure_liquid_is_ideal_and_its_solutes_are_finite(model, size):
    for _, mixture, _ in states(model, size):
        at_corners = np.array([ln_gamma(mixture, corner) for corner in np.eye(size)])
        assert np.isfinite(at_corners).all()
        assert_allclose(np.diag(at_corners), 0, atol=1e-13)


@every_system
def test_the_order_of_components_does_not_matter(model, size):
    order = [1, 0, *range(size - 1, 1, -1)]
    for parameter_set, mixture, x in states(model, size):
        other = mixture_at(reordered(parameter_set, order), TEMPERATURE)
        assert_allclose(ln_gamma(other, x[order]), ln_gamma(mixture, x)[order], atol=1e-12, rtol=0)


def test_energies_mistaken_for_a_are_refused():
    values = {"a": [[0, 0], [2400, 0]], "b": [[0, 0], [0, 0]], "alpha": [[0, 0.2], [0.2, 0]]}
    with pytest.raises(InputError, match=r"row 2, column 1.*b is in K"):
        mixture_at(ParameterSet(components=["x", "y"], model="nrtl", parameters=values), 300)
