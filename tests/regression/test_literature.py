import numpy as np
import pytest
from scipy import constants

from tieline import Component, InputError, Measurements, ParameterSet, flash
from tieline.intake.printed_parameters import parse_parameters
from tieline.regression.literature import Printed, appraise

T = 300.0
TAU = np.array([[0, 3.5, 5.2], [-2.0, 0, 0.3], [0.8, -0.6, 0]])
PER_TAU = {"tau": 1, "K": T, "J/mol": constants.R * T, "cal/mol": constants.R * T / 4.184}
ROWS = "1-2 3.5 -2.0\n1-3 5.2 0.8\n2-3 0.3 -0.6"


def measured(model="nrtl", m=TAU, **extra):
    values = {"a": m.tolist(), "b": (0 * m).tolist(), "alpha": [[0.2] * 3] * 3, **extra}
    truth = ParameterSet(components=list("ABC"), model=model, parameters=values)
    lines = [[p.x for p in flash(truth, [0.6, x, 0.4 - x], T)] for x in (0.01, 0.05, 0.1)]
    return Measurements(tuple(map(Component, "ABC")), np.full(3, T), np.array(lines))


def table(values):
    return "\n".join(
        f"{i + 1}-{j + 1} {values[i, j]} {values[j, i]}" for i, j in ((0, 1), (0, 2), (1, 2))
    )


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        "i–j\tτij\tτji\n1–2\t3.5\t−2.0\n1–3\t5.2\t0.8\n\n2–3\t0.3\t−0.6\n",
        "1 2 3,5 -2,0\n3 1 0,8 5,2\n2 3 0,3 -0,6",
        "0 3.5 5.2\n-2 0 .3\n0.8 -0.6 0",
        "0,3.5,5.2\n-2.0,0,0.3\n0.8,-0.6,0",
        "τ₁₂ = 3.5, τ₂₁ = −2; τ13=5.2\ntau_31: 8e-1\nA23 = 0.3 A32 = -0.6",
    ],
)
def test_the_usual_layouts_give_the_same_numbers(text):
    np.testing.assert_array_equal(parse_parameters(text, 3).values, TAU)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no value for 12, 13"),
        (ROWS.rsplit("\n", 1)[0], "no value for 23, 32"),
        (ROWS + "\n1-4 1 1", "line 4: 1-4 is no pair"),
        (ROWS + "\n2-1 1 1", "line 4: 2-1 is given twice"),
        (ROWS + " 450", "line 3: α of 2-3 is 450"),
        (ROWS.replace("5.2", "1,234.5"), "line 2: .* is not understood"),
        ("A12 = 1,234.5", "line 1: .* belongs to no name"),
        (ROWS.replace("0.8", "n.d."), "line 2: .* is not understood"),
    ],
)
def test_a_table_that_is_not_understood_names_the_line(text, message):
    with pytest.raises(InputError, match=message):
        parse_parameters(text, 3)


@pytest.mark.parametrize("unit", PER_TAU)
def test_right_parameters_fit_in_every_unit(unit):
    found = appraise(measured(), Printed(text=table(TAU * PER_TAU[unit]), unit=unit, alpha=0.2))
    assert found.as_printed.rmsd < 1e-5
    assert not found.slips


@pytest.mark.parametrize(
    ("values", "unit", "explanation"),
    [
        (TAU * PER_TAU["cal/mol"], "J/mol", "If the values are in cal/mol"),
        (TAU * PER_TAU["J/mol"], "tau", "If the values are in J/mol"),
        (-TAU, "tau", "If the signs are reversed"),
        (TAU.T * T, "cal/mol", "If the values are in K and the indices i and j are swapped"),
    ],
)
def test_a_slip_is_named(values, unit, explanation):
    best = appraise(measured(), Printed(text=table(values), unit=unit, alpha=0.2)).slips[0]
    assert best.description == explanation
    assert best.rmsd < 1e-5


def test_uniquac_energies_have_the_opposite_sign():
    m = np.array([[0, 0.3, -0.6], [0.1, 0, 0.2], [-1.6, -0.1, 0]])
    sizes = {"r": [0.92, 2.2, 4.6], "q": [1.4, 2.1, 3.95]}
    for unit, values in (("K", -m * T), ("tau", np.exp(m))):
        printed = Printed(text=table(values), unit=unit, model="uniquac", **sizes)
        assert appraise(measured("uniquac", m, **sizes), printed).as_printed.rmsd < 1e-8


def test_no_slip_is_invented_and_alpha_is_not_guessed():
    found = appraise(measured(), Printed(text=table(0.01 * TAU), unit="tau", alpha=0.2))
    assert not found.slips
    assert "No slip" in found.notes[0]
    with pytest.raises(InputError, match="alpha: give α"):
        appraise(measured(), Printed(text=ROWS, unit="tau"))
