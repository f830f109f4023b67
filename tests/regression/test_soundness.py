"""Parameters that predict what is not there are called unsound, for the right reason."""

import numpy as np
import pytest

import tieline
from tests.regression import systems
from tests.regression.systems import TEMPERATURE, measurements_of, parameter_set, ternary
from tests.support import referee
from tieline.regression.soundness import judge


def margules(m12, m13, m23):
    return parameter_set([[0, m12, m13], [m12, 0, m23], [m13, m23, 0]], "margules2")


NEAR_THE_EDGE = measurements_of([[[0.93, 0.01, 0.06], [0.06, 0.01, 0.93]]])
TERNARIES = {
    "single liquid": margules(0, 1.5, 0),
    "three coexisting liquids": margules(3, 3, 3),
    "two separate two-liquid regions": margules(2.2, 2.3, 1.5),
}


@pytest.mark.parametrize("fault", TERNARIES)
def test_each_ternary_fault_is_named(fault):
    result = tieline.check(NEAR_THE_EDGE, TERNARIES[fault])
    assert not result.sound
    assert any(fault in sentence for sentence in result.faults)


def test_a_midpoint_of_three_liquids_is_named():
    data = measurements_of([[[0.8, 0.1, 0.1], [0.1, 0.45, 0.45]]])
    assert "three liquids where two" in tieline.check(data, margules(3, 3, 3)).faults[0]


@pytest.mark.parametrize("parameters", [*TERNARIES.values(), *systems.TRUTHS.values()])
def test_verdicts_match_the_referee(parameters):
    data, values = NEAR_THE_EDGE, parameters.parameters.model_dump()
    result = tieline.check(data, parameters)
    truth = referee().judge(data.temperatures, data.compositions, parameters.model, values)
    assert result.sound == truth["sound"]
    assert result.rmsd == pytest.approx(truth["rmsd"], abs=2e-5)


@pytest.mark.parametrize("size", [2, 4])
def test_two_gaps_in_a_binary_are_unsound(size):
    tau, line = np.zeros((size, size)), np.zeros((2, size))
    tau[0, 1] = tau[1, 0] = 4
    line[:, :2] = [[0.99, 0.01], [0.7, 0.3]]
    result = tieline.check(measurements_of([line]), parameter_set(tau, alpha=0.45))
    assert result.faults == [
        f"At {TEMPERATURE:g} K the model gives carrier + solute two miscibility gaps."
    ]


@pytest.mark.parametrize(
    ("declared", "fault"),
    [({(0, 2): False}, "declared miscible"), ({(0, 1): True}, "declared partly miscible")],
)
def test_a_broken_declaration_is_a_fault(declared, fault):
    truth = systems.TRUTHS["nrtl"]
    assert judge(ternary(), truth, {pair: not splits for pair, splits in declared.items()}).sound
    (sentence,) = judge(ternary(), truth, declared).faults
    assert fault in sentence
