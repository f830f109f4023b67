"""The loops over a whole lattice, against the same quantities taken point by point."""

import numpy as np
import pytest

from tieline.equilibrium.binodal import mark_concave
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.lattice import coarse_lattice, fill_gibbs
from tieline.models.mixture import NRTL, Mixture, gibbs, ln_gamma_and_jacobian, prepare, table_of


def random_mixture(size, seed):
    random = np.random.default_rng([size, seed])
    alpha = random.uniform(0.1, 0.2, (size, size))
    table = table_of(size, {"alpha": alpha + alpha.T})
    table[0] = random.uniform(-1, 4, (size, size)) * (1 - np.eye(size))
    prepare(Mixture(NRTL, table))
    return Mixture(NRTL, table)


@pytest.mark.parametrize("size", [2, 3, 4, 6])
def test_gibbs_energies(size):
    mixture, lattice = random_mixture(size, 0), coarse_lattice(size)
    energies = np.empty(len(lattice.points))
    fill_gibbs(mixture, lattice, energies)
    expected = [gibbs(mixture, x.copy()) for x in lattice.points]
    np.testing.assert_allclose(energies, expected, atol=1e-13)


def test_lowest_curvatures():
    mixture, lattice = random_mixture(3, 0), coarse_lattice(3)
    found = np.empty(len(lattice.points))
    mark_concave(mixture, lattice.fractions, found)
    for x, curvature in zip(lattice.points, found, strict=True):
        values = np.linalg.eigvalsh(np.outer(x, x) ** 0.5 * ln_gamma_and_jacobian(mixture, x)[1])
        assert curvature == pytest.approx(
            1 + np.delete(values, abs(values).argmin()).min(), abs=1e-6
        )


@pytest.mark.parametrize("size", [2, 3, 4, 6])
def test_no_point_of_the_lattice_lies_below_the_best_rival(size):
    unstable = 0
    for seed in range(10):
        surface = Surface(random_mixture(size, seed))
        points = surface.lattice.points
        energies = np.empty(len(points))
        fill_gibbs(surface.mixture, surface.lattice, energies)
        feeds = np.random.default_rng(seed).dirichlet(np.ones(size), 5)
        for x, rival in zip(feeds, surface.rivals(feeds[:, None].copy()), strict=True):
            plane = np.log(x) + ln_gamma_and_jacobian(surface.mixture, x)[0]
            if (lowest := (energies - points @ plane).min()) < -1e-9:
                assert rival <= lowest + 1e-12
                unstable += 1
    assert unstable > 5
