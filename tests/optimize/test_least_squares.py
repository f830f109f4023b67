"""The damped step under bounds and one-sided penalties, against SciPy."""

import numba
import numpy as np
import pytest
import scipy.optimize

from tieline.optimize.least_squares import bounded_step

SIZE, WEIGHT, DAMPING = 5, 30.0, 0.1


@numba.njit
def _step(normal, limits, room, step):
    """`bounded_step` can be called from compiled code only."""
    return bounded_step(normal, limits, WEIGHT, DAMPING, room, step)


class Case:
    def __init__(self, seed, reach, limits):
        random = np.random.default_rng(seed)
        self.jacobian, self.residuals = random.normal(size=(12, SIZE)), random.normal(size=12)
        self.limits = random.normal(size=(limits, SIZE + 1)) * [*[1] * SIZE, 0.1]
        self.room = reach * random.uniform(0.1, 1, (2, SIZE)) * [[-1], [1]]
        normal = np.vstack([self.jacobian.T @ self.jacobian, self.residuals @ self.jacobian])
        self.step = np.empty(SIZE)
        self.promised = _step(normal, self.limits, self.room, self.step)

    def terms(self, step, damping=DAMPING):
        violations = np.minimum(self.limits @ [*step, 1], 0)
        linear = self.residuals + self.jacobian @ step
        return np.concatenate([linear, WEIGHT**0.5 * violations, damping**0.5 * step])

    def best(self):
        tight = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14}
        return scipy.optimize.least_squares(self.terms, np.zeros(SIZE), bounds=self.room, **tight).x

    def change(self, step, damping):
        return (self.terms(step, damping) ** 2).sum() - (self.terms(0 * step) ** 2).sum()


@pytest.mark.parametrize("limits", [0, 3])
def test_away_from_the_bounds_the_step_is_the_optimum(limits):
    for seed in range(20):
        case = Case(seed, 100, limits)
        np.testing.assert_allclose(case.step, case.best(), atol=1e-6)


@pytest.mark.parametrize("limits", [0, 3])
def test_at_the_bounds_the_step_keeps_to_them_and_to_its_promise(limits):
    for seed in range(50):
        case = Case(seed, 0.4, limits)
        assert ((case.room[0] <= case.step) & (case.step <= case.room[1])).all()
        assert case.promised == pytest.approx(case.change(case.step, 0))


def test_a_variable_held_at_a_bound_leaves_the_others_at_their_optimum():
    for seed in range(50):
        case = Case(seed, 0.4, 0)
        free = (case.room[0] < case.step) & (case.step < case.room[1])
        gradient = case.jacobian.T @ (case.residuals + case.jacobian @ case.step)
        np.testing.assert_allclose((gradient + DAMPING * case.step)[free], 0, atol=1e-10)
        assert case.change(case.best(), DAMPING) - 1e-9 <= case.change(case.step, DAMPING) < 0
