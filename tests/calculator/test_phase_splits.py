"""Seeded problems without reactions, against the referee, `thermo` and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tieline
from tests.calculator import peers, random_problems
from tests.calculator.support import compositions, real_moles, solve
from tests.support import referee
from tieline.calculator.solving import tangent_surface


@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
def test_the_gibbs_energy_is_never_above_the_referees(model):
    random, counts = np.random.default_rng(3), set()
    for _ in range(20):
        problem = random_problems.liquid(random, model)
        gibbs = referee().gibbs_of_mixing(model, problem["model"]["parameters"], problem["T"])
        known = referee().Flash(gibbs, 3)(np.array(problem["feed"]))
        result = solve(problem)
        own = [phase.amount for phase in result.phases] @ gibbs(compositions(result))
        assert result.g_min == pytest.approx(own, abs=1e-12)
        assert own <= sum(amount * gibbs(x[None])[0] for amount, x in known) + 1e-7
        counts.add(result.n_phases)
    assert counts == {1, 2, 3}


def test_srk_flashes_agree_with_thermo():
    random, counts = np.random.default_rng(1), []
    for k in range(30):
        problem = random_problems.cubic(random, 2 + k % 4, among=6)
        amounts, phases = peers.cubic_flash(problem)
        result = solve(problem)
        assert_allclose([phase.amount for phase in result.phases], amounts, atol=1e-4)
        assert_allclose(compositions(result), phases, atol=1e-4)
        counts.append(result.n_phases)
    assert counts.count(2) >= 10


@pytest.mark.parametrize("spread", [3.0, 1e-2, 1e-3])
def test_raoults_law_holds_however_narrow_the_boiling_range(spread):
    pressures = [100 * (1 + spread), 100 / (1 + spread)]
    x = (100 - pressures[1]) / (pressures[0] - pressures[1])
    y = x * pressures[0] / 100
    vapour = {"psat": [{"form": "value_kPa", "value": p} for p in pressures]}
    z = 0.7 * x + 0.3 * y
    model = {"kind": "ideal", "vapor": vapour}
    result = solve({"components": ["A", "B"], "P": 100, "feed": [z, 1 - z], "model": model})
    assert [phase.type for phase in result.phases] == ["liquid", "vapor"]
    assert_allclose(compositions(result)[:, 0], [x, y], atol=1e-9)
    assert result.phases[1].amount == pytest.approx(0.3, abs=1e-6)


@pytest.mark.parametrize("seed", range(25))
def test_order_size_and_absent_components_change_nothing(seed):
    random = np.random.default_rng(seed)
    problem = random_problems.cubic(random, 4)
    problem["feed"][3] = 0.0
    result = solve(problem)
    assert_allclose(real_moles(result).sum(axis=0), problem["feed"], atol=1e-13)
    assert not compositions(result)[:, 3].any()

    order = random.permutation(3)
    model = {key: np.array(problem["model"][key])[order].tolist() for key in ("Tc", "Pc", "omega")}
    model |= {
        "kind": "SRK",
        "kij": np.array(problem["model"]["kij"])[np.ix_(order, order)].tolist(),
    }
    feed = (1000 * np.array(problem["feed"])[order]).tolist()
    other = solve(problem | {"components": list("ABC"), "feed": feed, "model": model})
    assert other.tpdf_min == pytest.approx(result.tpdf_min, abs=1e-9)
    assert other.g_min == pytest.approx(1000 * result.g_min, abs=1e-7)
    assert_allclose(real_moles(other), 1000 * real_moles(result)[:, order], atol=1e-5)


def test_a_fit_gives_the_phases_of_its_flash_and_says_when_it_is_extrapolated():
    tau = np.array([[0, 900, 100], [700, 0, 50], [-30, 80, 0]])
    values = {"a": (0 * tau).tolist(), "b": tau.tolist(), "alpha": [[0.2] * 3] * 3}
    fitted = {"model": "nrtl", "parameters": values}
    model = {"kind": "fit", "measured": [295, 305]} | fitted
    problem = {"components": list("ABC"), "T": 300, "feed": [0.5, 0.4, 0.1], "model": model}
    expected = tieline.flash(
        tieline.ParameterSet(components=list("ABC"), **fitted), problem["feed"], 300
    )
    result = solve(problem)
    assert_allclose(compositions(result), [phase.x for phase in expected], atol=1e-9)
    assert (result.n_phases, result.notes) == (2, [])
    assert "350 K is an extrapolation" in solve(problem | {"T": 350}).notes[0]


@pytest.mark.parametrize("size", [2, 3])
def test_the_drawn_surface_dips_to_the_lowest_distance_and_no_further(size):
    random = np.random.default_rng(size)
    for _ in range(5):
        result = solve(random_problems.boiling(random, "nrtl", size))
        surface = tangent_surface(result)
        assert surface.points.shape == (len(surface.types), size)
        assert 0 <= surface.distances.min() - result.tpdf_min + 1e-12 < 5e-3
