"""A declared pair holds by our own flash, and a repeated row adds no certainty."""

from dataclasses import replace

import numpy as np
import pytest

import tieline
from tests.regression import oracle, systems
from tests.support import shared
from tieline.regression.soundness import judge


def lowest_curvature(result, pair, temperature):
    """d ln a / d ln x along the binary, which is negative wherever it is unstable."""
    shares = np.linspace(0.002, 0.998, 500)
    x = np.full((len(shares), len(result.components)), 1e-12)
    x[:, pair] = np.column_stack([shares, 1 - shares])
    ln_a = [oracle.ln_activity(result, temperature, row)[pair[0]] for row in x]
    return (np.diff(ln_a) / np.diff(np.log(shares))).min()


@pytest.mark.parametrize("excess", [1e-4, 1e-3, 1e-2])
def test_the_shallowest_gap_is_reported_and_breaks_a_declaration(excess):
    """Two-suffix Margules splits a pair whose constant is above 2."""
    m = [[0, 2 + excess, 3.3], [2 + excess, 0, 0.2], [3.3, 0.2, 0]]
    parameters, data = systems.parameter_set(m, "margules2"), systems.ternary("margules2")
    assert tieline.check(data, parameters).pairs[0].splits_at == [systems.TEMPERATURE]
    assert any("declared miscible" in f for f in judge(data, parameters, {(0, 1): False}).faults)


@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
@pytest.mark.parametrize("aim", ["closest", "simulation"])
def test_a_pair_that_the_data_push_to_its_limit_stays_miscible(aim, model):
    data = tieline.read(shared("data/acids/water_acetic-acid_4-methylpentan-2-one_333.2k.csv"))
    result = systems.fit(data, aim=aim, model=model, miscible=[(1, 2), (2, 3)])
    assert result.sound
    for pair in ([0, 1], [1, 2]):
        assert lowest_curvature(result, pair, 333.2) > 0


def test_a_nearly_ideal_pair_can_be_made_to_split():
    start = systems.parameter_set([[0, 0, 3.3], [0, 0, 0], [3.3, 0, 0]], "margules2").parameters
    options = {"model": "margules2", "partly_miscible": [(1, 2)], "initial": start}
    assert systems.fit(systems.ternary("margules2"), **options).pairs[0].splits_at


def repeated(data, rows, swap=False):
    lines = data.compositions[rows]
    if swap:
        lines[len(data) :] = lines[len(data) :, ::-1] + 2e-6
    return replace(data, temperatures=data.temperatures[rows], compositions=lines)


@pytest.mark.parametrize("swap", [False, True], ids=["exact", "phases swapped and rounded"])
def test_repeating_every_row_leaves_the_standard_errors(swap):
    once, again = (
        systems.usual_fit(),
        systems.fit(repeated(systems.ternary(), [*range(6)] * 3, swap)),
    )
    errors = [[e.standard_error for e in fit.uncertainty.estimates] for fit in (once, again)]
    np.testing.assert_allclose(*errors, rtol=0.15)
    assert again.uncertainty.degrees_of_freedom == once.uncertainty.degrees_of_freedom
    assert any("are repeats" in warning for warning in again.warnings)


def test_two_tie_lines_entered_four_times_have_no_standard_errors():
    data = repeated(systems.ternary(), [1, 4] * 4)
    result = systems.fit(data)
    assert result.uncertainty is None
    assert any("no standard errors" in warning for warning in result.warnings)
    with pytest.raises(tieline.InputError, match="leave_one_out"):
        systems.fit(data, leave_one_out=True)


def test_a_repeat_is_not_predicted_from_its_copy():
    plain, twice = (
        systems.fit(repeated(systems.ternary(), [*range(6)] * count), leave_one_out=True)
        for count in (1, 2)
    )
    assert twice.leave_one_out.rmsd == pytest.approx(plain.leave_one_out.rmsd, rel=0.1)
