"""The figures that say how far to trust a fit, against differences, refits and simulation."""

from functools import cache

import numpy as np
import pytest
import scipy.optimize

import tieline
from tests.regression import oracle, systems
from tests.regression.systems import (
    TEMPERATURE,
    binary,
    changed,
    fit,
    interactions,
    measurements_of,
    parameter_set,
    ternary,
    usual_fit,
)
from tieline.models.mixture import mixture_at
from tieline.progress import Tracker
from tieline.regression.problem import Problem
from tieline.regression.result_building import fitted_result
from tieline.regression.selection import polish
from tieline.regression.trust.noise import error_transfer

UPPER = np.triu_indices(3, 1)


def margules(values):
    m = np.zeros((3, 3))
    m[UPPER] = values
    return parameter_set(m + m.T, "margules2")


def least_squares(data, start):
    def deviations(values):
        return (oracle.calculated(margules(values), data) - data.compositions).ravel()

    return scipy.optimize.least_squares(deviations, start, diff_step=1e-6)


def refit(data, truth, **options):
    """The optimum nearest to `truth`: far quicker than a search."""
    with Problem.of(data, tieline.FitOptions(model=truth.model, **options), Tracker()) as problem:
        return fitted_result(problem, polish(problem, problem.encode_parameters(truth)), [])


@cache
def margules_fit():
    return fit(ternary("margules2"), model="margules2", leave_one_out=True)


def test_standard_errors_match_a_difference_jacobian():
    data, truth = ternary("margules2", count=30), systems.TRUTHS["margules2"]
    found = refit(data, truth).uncertainty
    solution = least_squares(data, interactions(truth)[UPPER])
    assert found.degrees_of_freedom == 3 * 30 - 3
    covariance = np.linalg.inv(solution.jac.T @ solution.jac) * 2 * solution.cost / (3 * 30 - 3)
    errors = np.sqrt(np.diag(covariance))
    assert [estimate.name for estimate in found.estimates] == ["b12", "b13", "b23"]
    values, own = np.array([(e.value, e.standard_error) for e in found.estimates]).T / TEMPERATURE
    np.testing.assert_allclose(values, solution.x, atol=1e-4)
    # The textbook formula ignores that scaling a phase to 1 correlates its errors.
    np.testing.assert_allclose(own, errors, rtol=0.25)
    np.testing.assert_allclose(found.correlations, covariance / np.outer(errors, errors), atol=0.1)


@pytest.mark.parametrize(
    ("floor", "growth", "objective"),
    [(1e-3, 0, "composition"), (1e-4, 0.01, "composition"), (1e-4, 0.01, "distribution")],
)
def test_standard_errors_match_the_scatter_of_repeated_experiments(floor, growth, objective):
    truth, exact = systems.TRUTHS["margules2"], ternary("margules2", noise=0, count=10).compositions
    random, estimates = np.random.default_rng(0), []
    for _ in range(40):
        data = measurements_of(exact + (floor + growth * exact) * random.normal(size=exact.shape))
        found = refit(data, truth, objective=objective).uncertainty.estimates
        estimates.append([(e.value, e.standard_error) for e in found])
    values, errors = np.array(estimates).T
    scatter = np.sqrt(((values.T - np.array(truth.parameters.b)[UPPER]) ** 2).mean(axis=0))
    # Forty trials know a standard deviation to 11 %.
    np.testing.assert_allclose(np.sqrt((errors**2).mean(axis=1)), scatter, rtol=0.3)


def test_errors_reach_the_deviations_as_differences_say():
    truth, line = systems.TRUTHS["nrtl"], ternary(noise=0).compositions[3]

    def deviations(fractions):
        data = measurements_of([fractions.reshape(2, 3)])
        return (oracle.calculated(truth, data) - data.compositions).ravel()

    expected = scipy.optimize.approx_fprime(line.ravel(), deviations, 1e-7)
    found = error_transfer(mixture_at(truth, TEMPERATURE), line, 0.5)
    np.testing.assert_allclose(found, expected, atol=1e-5)


def test_the_scale_of_the_weights_changes_no_error():
    data, truth = ternary("margules2"), systems.TRUTHS["margules2"]
    one, other = (refit(data, truth, tie_line_weights=[w, 2 * w] * 3) for w in (1, 1000))
    for own, theirs in zip(one.uncertainty.estimates, other.uncertainty.estimates, strict=True):
        assert own.standard_error == pytest.approx(theirs.standard_error, rel=1e-3)


@pytest.mark.parametrize("result", [usual_fit, lambda: fit(binary())], ids=["ternary", "binary"])
def test_bands_lie_on_both_sides_of_the_binodal(result):
    result = result()
    points = [point for band in result.uncertainty.bands for point in band[::4]]
    assert len(points) >= 5
    for point in points:
        for side, liquids in ((point.inner, 2), (point.outer, 1)):
            assert [len(tieline.flash(result, x, point.T)) for x in side] == [liquids] * 2
        for one, other, low, high in zip(*point.phases, point.k_low, point.k_high, strict=True):
            assert low is None if one == 0 else low < other / one < high


@pytest.mark.parametrize("line", [0, 3, 7])
def test_a_planted_outlier_is_flagged(line):
    clean, truth = ternary(count=8), systems.TRUTHS["nrtl"]
    assert not any(residual.outlier for residual in refit(clean, truth).residuals)
    slip = clean.compositions[line, 1] + [0.03, 0, -0.03]
    result = refit(changed(clean, np.s_[line, 1], slip), truth)
    assert [k for k, residual in enumerate(result.residuals) if residual.outlier] == [line]
    assert any(warning.startswith(f"Tie line {line + 1} ") for warning in result.warnings)


def test_residuals_pool_to_the_rmsd():
    squares = [residual.rmsd**2 for residual in usual_fit().residuals]
    assert np.sqrt(np.mean(squares)) == pytest.approx(usual_fit().rmsd)


def test_leave_one_out_matches_refits_by_scipy():
    result, x, expected = margules_fit(), ternary("margules2").compositions, []
    for k in range(len(x)):
        others = measurements_of(np.delete(x, k, axis=0))
        fitted = margules(least_squares(others, interactions(result)[UPPER]).x)
        expected.append(oracle.objective_rmsd("composition", fitted, measurements_of(x[[k]])))
    np.testing.assert_allclose(result.leave_one_out.tie_lines, expected, rtol=0.01)
    assert result.leave_one_out.rmsd == pytest.approx(np.sqrt(np.mean(np.square(expected))), 0.01)


@pytest.mark.parametrize("phase", ["I", "II"])
def test_fixed_solute_tie_lines_are_in_equilibrium_at_the_measured_fraction(phase):
    data = ternary()
    result = refit(data, systems.TRUTHS["nrtl"], solute="solute", solute_phase=phase)
    found, held = result.fixed_solute, np.s_[:, ["I", "II"].index(phase), 1]
    lines = np.array(found.calculated)
    assert (found.solutes, found.phase) == (["solute"], phase)
    np.testing.assert_allclose(lines[held], data.compositions[held], atol=1e-9)
    for line in lines:
        one, other = (oracle.ln_activity(result, TEMPERATURE, x) for x in line)
        np.testing.assert_allclose(one, other, atol=1e-8)
    assert found.rmsd == pytest.approx(np.sqrt(np.mean((lines - data.compositions) ** 2)))


@pytest.mark.parametrize("swapped", [[1], [0, 2, 4], [0, 1, 2, 3, 5]])
def test_phases_swapped_between_rows_change_no_trust_figure(swapped):
    data, truth = ternary(), systems.TRUTHS["nrtl"]
    mixed = changed(data, swapped, data.compositions[swapped, ::-1])
    usual, found = tieline.check(data, truth), tieline.check(mixed, truth)
    assert found.fixed_solute.solutes == ["solute"]
    assert found.fixed_solute.rmsd == pytest.approx(usual.fixed_solute.rmsd)
    assert found.pairs == usual.pairs


def test_splits_far_from_the_data_get_one_warning():
    assert not any("extrapolation" in warning for warning in usual_fit().warnings)
    result = tieline.check(ternary(), margules([2.5, 3.3, 2.5]))
    assert [(bool(pair.splits_at), pair.extrapolated) for pair in result.pairs] == [
        (True, True),
        (True, False),
        (True, True),
    ]
    (warning,) = (warning for warning in result.warnings if "extrapolation" in warning)
    assert "carrier + solute and solute + solvent" in warning


def test_alternatives_are_sound_distinct_and_about_as_good():
    data = ternary(noise=0.008, count=5)
    result = fit(data)
    assert result.alternatives
    for alternative in result.alternatives:
        other = result.model_copy(update={"parameters": alternative.parameters})
        judged = tieline.check(data, other)
        assert judged.sound
        assert judged.rmsd == pytest.approx(alternative.rmsd)
        assert result.rmsd / 1.005 <= alternative.rmsd <= 1.1 * result.rmsd
        assert np.abs(interactions(other) - interactions(result)).max() > 1
