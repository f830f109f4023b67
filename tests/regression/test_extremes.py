"""Absurd parameters get a verdict or a clear error, after a bounded amount of work."""

import numpy as np
import pytest

import tieline
from tests.regression.test_literature import TAU, measured
from tests.support import shared
from tieline.equilibrium import diagram, flash, multiphase, phase_search
from tieline.models.mixture import ln_gamma_and_jacobian, mixture_at


def nrtl(tau):
    values = {"a": tau.tolist(), "b": (0 * tau).tolist(), "alpha": [[0.2] * 3] * 3}
    return tieline.ParameterSet(components=list("ABC"), model="nrtl", parameters=values)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("tau", [-4.18 * TAU, -8.3 * TAU.T, 30 * TAU, -30 * TAU])
def test_a_verdict_on_absurd_parameters_is_never_sound(tau):
    try:
        result = tieline.check(measured(), nrtl(tau))
    except tieline.ConvergenceError:
        result = None
    assert result is None or not result.sound


def test_a_map_that_is_given_up_says_so():
    surface = flash.Surface(mixture_at(nrtl(-4.18 * TAU), 300))
    assert not diagram.map_diagram(surface).complete
    most = diagram.MOST_SLOW_STEPS + phase_search.MOST_SLOW_STEPS + multiphase.MOST_ITERATIONS
    assert surface.slow_steps <= most


def test_a_refit_from_given_parameters_stays_in_their_basin():
    options = tieline.FitOptions(initial=nrtl(1.1 * TAU).parameters)
    result = tieline.fit(measured(), options)
    assert result.sound
    assert result.evaluations < 1000
    np.testing.assert_allclose(np.array(result.parameters.b) / 300, TAU, atol=0.02)


def test_initial_parameters_must_suit_the_model():
    with pytest.raises(tieline.InputError, match=r"initial: .*symmetric"):
        tieline.fit(measured(), tieline.FitOptions(model="margules2", initial=nrtl(TAU).parameters))


def test_no_calculated_phase_of_a_quaternary_is_about_to_split_in_two():
    data = tieline.read(shared("data/quaternary/ethanol_nonanol_dodecane_water_293.15k.csv"))
    b = [[0, 557, 1042, 1304], [-893, 0, 93, -901], [337, -1450, 0, 863], [-260, 1062, 1722, 0]]
    soft = {"a": np.zeros((4, 4)).tolist(), "b": b, "alpha": [[0.2] * 4] * 4}
    result = tieline.fit(data, tieline.FitOptions(initial=soft))
    assert result.sound
    mixture = mixture_at(result, 293.15)
    for x in np.array([line.calculated for line in result.tie_lines]).reshape(-1, 4):
        scaled = np.sqrt(np.outer(x, x)) * ln_gamma_and_jacobian(mixture, x)[1]
        assert 1 + np.linalg.eigvalsh(scaled)[0] > 0.01
