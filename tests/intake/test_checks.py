from dataclasses import replace

import numpy as np
import pytest

from tieline.intake import read_bytes
from tieline.intake.checks import check_data
from tieline.intake.examples import EXAMPLES, template

CLEAN = read_bytes(template(), "")


def found(measurements, sums=None):
    return {doubt.label: doubt.tie_lines for doubt in check_data(measurements, sums)}


@pytest.mark.parametrize("name", EXAMPLES)
def test_good_data_raise_no_doubt(name):
    data = read_bytes(EXAMPLES[name].content(), "")
    fed = replace(data, feeds=tuple(map(tuple, data.midpoints)))
    assert found(fed, np.full((len(data), 2), 1.002)) == {}


def test_a_sum_is_named_with_its_value():
    sums = np.ones((len(CLEAN), 2))
    sums[2, 1] = 0.988
    (doubt,) = check_data(CLEAN, sums)
    assert (doubt.label, doubt.tie_lines) == ("sum", (2,))
    assert "tie line 3 (98.8%)" in doubt.message


def test_a_repeated_tie_line_is_a_duplicate_only_at_the_same_temperature():
    compositions = CLEAN.compositions.copy()
    compositions[4] = compositions[1]
    repeated = replace(CLEAN, compositions=compositions)
    assert found(repeated) == {"duplicate": (4,)}
    assert found(replace(repeated, temperatures=300 + np.arange(len(CLEAN)))) == {}


def test_swapped_phases_are_those_of_the_minority():
    compositions = CLEAN.compositions.copy()
    compositions[0] = compositions[0, ::-1].copy()
    assert found(replace(CLEAN, compositions=compositions)) == {"swapped": (0,)}


def test_tie_lines_cross_only_at_one_temperature():
    compositions = CLEAN.compositions.copy()
    compositions[[2, 3], 1] = compositions[[3, 2], 1]
    crossed = replace(CLEAN, compositions=compositions)
    assert found(crossed) == {"crossing": (2, 3)}
    assert found(replace(crossed, temperatures=300 + np.arange(len(CLEAN)))) == {}


def test_a_feed_beside_its_tie_line_or_beyond_its_end_is_off():
    first, second = CLEAN.compositions[3]
    feeds = [None] * len(CLEAN)
    feeds[0] = tuple(CLEAN.midpoints[0])
    feeds[1] = tuple(CLEAN.midpoints[1] + [-0.04, 0.08, -0.04])
    feeds[3] = tuple(second + 0.05 * (second - first))
    assert found(replace(CLEAN, feeds=tuple(feeds))) == {"feed": (1, 3)}
