"""Our few special functions, against SciPy's."""

import numpy as np
import pytest
from scipy import special

from tieline.numerics import f_tail, student_limit, x_ln_x


def test_x_ln_x():
    x = np.array([0, 1e-300, 1e-9, 0.3, 1])
    np.testing.assert_allclose(x_ln_x(x), special.xlogy(x, x), rtol=1e-15)


def test_the_tail_of_f():
    random = np.random.default_rng(1)
    for _ in range(500):
        ratio, second = 10 ** random.uniform([-8, 0], [1.8, 4])
        first = int(random.integers(1, 9))
        expected = special.fdtrc(first, second, ratio)
        assert f_tail(ratio, first, second) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("ratio", [0.0, 5e-324, 1e-300, 1e12, 1e300, np.inf, np.nan])
def test_the_tail_of_f_at_its_ends(ratio):
    np.testing.assert_allclose(f_tail(ratio, 3, 7), special.fdtrc(3, 7, ratio), 1e-9, 1e-300)


@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999])
def test_the_limit_of_t(confidence):
    for freedom in np.geomspace(1, 1e5, 60):
        expected = special.stdtrit(freedom, (1 + confidence) / 2)
        assert student_limit(confidence, freedom) == pytest.approx(expected, rel=1e-8)
