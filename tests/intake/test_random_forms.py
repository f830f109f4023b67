"""Random tables come back as written; damaged ones are refused."""

import numpy as np
import pytest

from tests.intake import fuzz
from tests.intake.writers import random_sample
from tieline.intake import read_bytes


@pytest.mark.parametrize("batch", range(3))
def test_random_forms_give_the_same_numbers(batch):
    for seed in range(100 * batch, 100 * batch + 100):
        sample = random_sample(seed)
        measurements = read_bytes(sample.content, f"seed {seed}", **sample.options)
        assert [name.lower() for name in measurements.names] == sample.names, seed
        assert measurements.temperatures.tolist() == sample.temperatures, seed
        assert np.abs(measurements.compositions - sample.moles).max() < 1e-12, seed


def test_damaged_files_are_read_or_refused():
    assert {fuzz.attempt(seed) for seed in range(250)} == {True, False}
