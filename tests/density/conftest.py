import pytest

import tieline
from tests.support import shared
from tieline.intake.densities import examples
from tieline.intake.densities.reading import read_density_bytes


@pytest.fixture(scope="session")
def published():
    return tieline.read_densities(*sorted(shared("data/density").glob("*.csv")))


@pytest.fixture(scope="session")
def alcohols():
    return read_density_bytes(examples.example(), "example.csv")


@pytest.fixture(scope="session")
def comparison(alcohols):
    options = tieline.DensityOptions(optimizer="ibfo", population=8, iterations=10, left_out=1)
    return tieline.compare_density(alcohols, options)
