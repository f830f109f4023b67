"""What a fit promises, on data simulated from known parameters."""

import json
import threading
from dataclasses import replace

import numpy as np
import pytest

import tieline
from tests.regression import oracle, systems
from tests.regression.systems import (
    binary,
    changed,
    fit,
    interactions,
    measurements_of,
    ternary,
    tie_lines_of,
    usual_fit,
)


@pytest.mark.parametrize("model", systems.TRUTHS)
def test_known_parameters_are_recovered(model):
    truth = systems.TRUTHS[model]
    result = fit(ternary(model, noise=0), model=model, r=truth.parameters.r, q=truth.parameters.q)
    assert result.sound
    assert result.rmsd < 1e-6
    np.testing.assert_allclose(interactions(result), interactions(truth), atol=0.01)
    np.testing.assert_allclose(result.parameters.Q or 0, truth.parameters.Q or 0, atol=0.01)


def test_a_and_b_are_recovered_from_several_temperatures():
    found, truth = fit(binary(noise=0)).parameters, systems.BINARY.parameters
    np.testing.assert_allclose(found.a, truth.a, atol=1e-3)
    np.testing.assert_allclose(found.b, truth.b, atol=0.3)


@pytest.mark.parametrize(("span", "fits_a"), [(4.9, False), (5.0, True)])
def test_a_is_fitted_from_a_span_of_five_kelvin(span, fits_a):
    measurements = measurements_of(binary().compositions[:3], 300 + np.linspace(0, span, 3))
    assert np.any(fit(measurements).parameters.a) == fits_a


def test_a_seed_repeats_a_fit_whatever_the_threads():
    one, two = (tieline.fit(ternary(), threads=count) for count in (1, 2))
    assert one.model_dump(exclude={"seconds"}) == two.model_dump(exclude={"seconds"})


def test_the_order_of_components_tie_lines_and_phases_does_not_matter():
    order, rows, data = [2, 0, 1], [3, 0, 5, 1, 4, 2], ternary()
    compositions = data.compositions[rows][:, :, order]
    compositions[::2] = compositions[::2, ::-1]
    components = tuple(data.components[i] for i in order)
    result, usual = (
        fit(replace(data, components=components, compositions=compositions)),
        usual_fit(),
    )
    assert result.rmsd == pytest.approx(usual.rmsd, rel=0.005)
    expected = tie_lines_of(usual)[rows][:, :, order]
    expected[::2] = expected[::2, ::-1]
    np.testing.assert_allclose(tie_lines_of(result), expected, atol=3e-4)
    assert tieline.check(data, result).rmsd == pytest.approx(result.rmsd, rel=1e-6)


@pytest.mark.parametrize("objective", ["composition", "distribution", "activity", "one-step"])
def test_objectives_with_weights_and_printed_zeros(objective):
    data = changed(ternary(), np.s_[:2, 0, 2], 0)
    lines, phases, components = [1, 2, 0, 1, 0.5, 1], (1, 3), [1, 4, 0.5]
    weights = np.einsum("k,p,i->kpi", lines, phases, components)
    result = fit(
        data,
        objective=objective,
        tie_line_weights=lines,
        phase_weights=phases,
        component_weights=components,
    )
    assert result.sound
    expected = oracle.objective_rmsd(objective, result, data, weights)
    assert result.objective_rmsd == pytest.approx(expected, rel=1e-6)
    assert result.rmsd == pytest.approx(
        oracle.objective_rmsd("composition", result, data), rel=1e-6
    )
    assert expected < oracle.objective_rmsd(objective, systems.TRUTHS["nrtl"], data, weights)


def test_a_tie_line_of_no_weight_has_no_say():
    data = changed(ternary("margules2", noise=0), np.s_[2, 1], [0.2, 0.1, 0.7])
    result = fit(data, model="margules2", tie_line_weights=[1, 1, 0, 1, 1, 1])
    truth = systems.TRUTHS["margules2"]
    np.testing.assert_allclose(interactions(result), interactions(truth), atol=1e-4)


def test_fixed_and_bounded_parameters_are_obeyed():
    fixed = {"tau12": 0.5, "b21": 30.0, "alpha31": 0.25}
    result = fit(ternary(), fixed=fixed, ranges={"tau23": (2, 3)}, bounds=(-1, 3.5))
    tau, alpha = interactions(result), np.array(result.parameters.alpha)
    assert (tau[0, 1], result.parameters.b[1][0]) == (0.5, 30.0)
    assert (alpha[0, 2], alpha[2, 0], alpha[0, 1]) == (0.25, 0.25, 0.2)
    assert 2 - 1e-12 <= tau[1, 2] <= 3 + 1e-12
    assert -1 - 1e-12 <= tau.min() <= tau.max() <= 3.5 + 1e-12
    held = {estimate.name: estimate.at_bound for estimate in result.uncertainty.estimates}
    assert set(held) == {"b13", "b23", "b31", "b32"}
    assert held["b13"]
    assert any("b13" in warning and "at a bound" in warning for warning in result.warnings)


@pytest.mark.parametrize("fixed", [{}, {"a12": 0.0}, {"b12": 900.0}, {"a12": 1.0}])
def test_bounds_hold_at_every_temperature(fixed):
    result = fit(binary(), bounds=(-1, 2.2), fixed=fixed)
    for temperature in (280, 340):
        assert interactions(result, temperature).max() <= 2.2 + 1e-9


def _splits(result, i, j):
    """Whether ln a of i ever falls as i is added to the binary."""
    x = np.zeros((199, 3))
    x[:, i] = np.linspace(0.005, 0.995, 199)
    x[:, j] = 1 - x[:, i]
    ln_gamma = [oracle.ln_gamma(result, systems.TEMPERATURE, row)[i] for row in x]
    return bool((np.diff(np.log(x[:, i]) + ln_gamma) < 0).any())


def test_declared_pairs_are_obeyed():
    assert not _splits(usual_fit(), 1, 2)
    result = fit(ternary(), partly_miscible=[("solute", "solvent")], miscible=[(1, 2)])
    assert result.sound
    assert (_splits(result, 1, 2), _splits(result, 0, 1)) == (True, False)


def test_an_impossible_wish_gives_a_fit_marked_unsound():
    result = fit(ternary(), model="margules2", bounds=(-0.5, 0.5))
    assert not result.sound
    assert "single liquid" in result.faults[0]
    np.testing.assert_allclose(tie_lines_of(result)[:, 0], ternary().midpoints)


def test_fitted_alpha_is_in_range_and_no_worse():
    result = fit(ternary(), alpha="fit")
    alpha = np.array(result.parameters.alpha)[np.triu_indices(3, 1)]
    assert result.sound
    assert 0.05 - 1e-12 <= alpha.min() <= alpha.max() <= 0.6 + 1e-12
    assert result.rmsd <= usual_fit().rmsd + 1e-12


def test_parameters_that_the_data_leave_open_stay_moderate_and_are_named():
    result = fit(changed(ternary(), np.s_[:, :, 1], 0))
    assert result.sound
    assert np.abs([interactions(result)[1], interactions(result)[:, 1]]).max() < 3
    open_ = {estimate.name for estimate in result.uncertainty.estimates if not estimate.determined}
    assert open_ == {"b12", "b21", "b23", "b32"}
    assert any("not determined by these data" in warning for warning in result.warnings)
    assert all(point.k_low[1] is None for point in result.uncertainty.at_tie_lines)


def _with_split_solvent(shares):
    x = ternary("margules2", noise=0).compositions
    return measurements_of(np.concatenate([x[..., :2], x[..., 2:] * shares], axis=2))


def test_a_blend_is_fitted_as_one_component():
    result = fit(_with_split_solvent([0.7, 0.3]), model="margules2", blend=["solvent", 4])
    assert result.components[2] == "solvent + cosolvent (70:30 by mole)"
    truth = systems.TRUTHS["margules2"]
    np.testing.assert_allclose(interactions(result), interactions(truth), atol=1e-4)
    assert not any("ratio" in warning for warning in result.warnings)


def test_a_blend_that_drifts_is_warned_of():
    data = _with_split_solvent([[0.1, 0.9], [0.7, 0.3]])
    result = fit(data, model="margules2", blend=[3, 4])
    assert any("does not keep its ratio" in warning for warning in result.warnings)


@pytest.mark.parametrize(("optimizer", "size"), [("de-rand1", 20), ("pso-c", 200)])
def test_population_optimizers_find_the_optimum(optimizer, size):
    """Without inertia a small swarm stalls, so PSO-C gets the 200 particles of the literature."""
    options = {"model": "margules2", "bounds": (-2, 6), "population": size, "iterations": 100}
    result = fit(ternary("margules2", noise=0), optimizer=optimizer, **options)
    assert (result.sound, result.optimizer) == (True, optimizer)
    assert result.evaluations >= size * 100
    truth = systems.TRUTHS["margules2"]
    np.testing.assert_allclose(interactions(result), interactions(truth), atol=0.02)


@pytest.mark.parametrize("optimizer", ["auto", "de-rand1"])
def test_raising_from_the_callback_stops_the_fit_and_its_threads(optimizer):
    class Stop(Exception):
        pass

    def stop(progress):
        if progress.evaluations:
            raise Stop

    before = set(threading.enumerate())
    with pytest.raises(Stop):
        tieline.fit(ternary(), tieline.FitOptions(optimizer=optimizer), stop, threads=2)
    assert set(threading.enumerate()) <= before


def test_progress_rises_to_one():
    seen = []
    tieline.fit(binary(), tieline.FitOptions(leave_one_out=True), seen.append)
    fractions = [progress.fraction for progress in seen]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)


AWKWARD = {
    "identical tie lines": lambda x: [x[1]] * 4,
    "exactly determined": lambda x: x[:1],
    "pure phases": lambda x: [[[1, 0, 0], [0, 0, 1]], *x[:2]],
    "only pure phases": lambda x: [[[1, 0], [0, 1]]] * 2,
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_give_a_finite_result_that_survives_json(name):
    data = measurements_of(AWKWARD[name](ternary().compositions))
    result = fit(data, model="margules2")
    text = json.dumps(result.model_dump(), allow_nan=False)
    assert tieline.FitResult.model_validate_json(text) == result
    assert result.rmsd == pytest.approx(tieline.check(data, result).rmsd)
    if name == "exactly determined":
        assert result.uncertainty is None
        assert any("no standard errors" in warning for warning in result.warnings)
