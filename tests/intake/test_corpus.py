"""Published data sets, against an independent reader."""

import numpy as np
import pytest

from tests.support import referee, shared
from tieline.intake import read


@pytest.mark.parametrize(
    "folder", ["ternary", "ionic_liquids", "acids", "binary", "multi_t", "quaternary"]
)
def test_every_file_gives_the_referees_numbers(folder):
    paths = sorted(shared(f"data/{folder}").glob("*.csv"))
    assert paths
    for path in paths:
        names, temperatures, compositions = referee().read_tie_lines(path)
        measurements = read(path)
        assert measurements.names == names, path.name
        assert measurements.temperatures.tolist() == temperatures.tolist(), path.name
        assert np.abs(measurements.compositions - compositions).max() < 1e-13, path.name
