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
        (ROWS.replace("5.2", "1,23,4.5.6"), "line 2: .* is not understood"),
        ("A12 = 1 234.5", "line 1: .* belongs to no name"),
        (ROWS.replace("5.2", "12,170"), "“12,170” could be 12170 or 12.17"),
        ("A12 = 12,170", "“12,170” could be 12170 or 12.17"),
        (ROWS.replace("-2.0", "-2.0 0.0045"), "line 1: is 0.0045 the α of 1-2, or a deviation"),
        (ROWS.replace("-2.0", "-2.0 0.52"), "line 1: is 0.52 the α of 1-2, or a deviation"),
        (ROWS.replace("\n", " 0.012\n") + " 0.012", "is 0.012 the α of 1-2, or a deviation"),
        ("i-j Aij Aji α RMSD\n" + ROWS + " 0.004", "is 0.004 the α of 2-3, or a deviation"),
        ("i-j Aij Aji RMSD α\n" + ROWS + " 0.2", "line 4: .* has 3 values after its pair"),
        (ROWS + " 0.2 0.004", "line 3: .* has 4 values after its pair"),
        ("i-j aij aji bij bji\n" + ROWS, "one value each way"),
        ("i-j Aij/eV Aji/eV\n" + ROWS, "“eV” may scale the values"),
        ("i-j 10⁻³Aij 10⁻³Aji\n" + ROWS, "“10” may scale the values"),
        ("A12 = 3.5 MJ", "“MJ” may scale the values"),
        ("a12 = 1.5\nb21 = 300", "“b21” is another quantity"),
        (ROWS.replace("0.8", "n.d."), "line 2: .* is not understood"),
    ],
)
def test_a_table_that_is_not_understood_names_the_line(text, message):
    with pytest.raises(InputError, match=message):
        parse_parameters(text, 3)


def laid_out(header, *cells):
    pairs = ((0, 1), (0, 2), (1, 2))
    rows = (" ".join(cells).format(ij=TAU[i, j], ji=TAU[j, i]) for i, j in pairs)
    return "\n".join(
        [header, *(f"{i + 1}-{j + 1} {row}" for (i, j), row in zip(pairs, rows, strict=True))]
    )


@pytest.mark.parametrize(
    ("text", "alpha", "left_out"),
    [
        (laid_out("i-j τij τji RMSD", "{ij}", "{ji}", "0.31"), np.nan, ["RMSD"]),
        (laid_out("Pair Aij Aji rmsd/%", "{ij}", "{ji}", "0.31"), np.nan, ["rmsd/%"]),
        (laid_out("i-j Aij Aji misfit", "{ij}", "{ji}", "0.31"), np.nan, ["misfit"]),
        (laid_out("i-j α_ij Δg_ji Δg_ij σ", "0.3", "{ji}", "{ij}", "0.2"), 0.3, ["σ"]),
        (laid_out("i j (gij − gjj)/R (gji − gii)/R αij", "{ij}", "{ji}", "0.02"), 0.02, []),
        (laid_out("i-j A12 A21 T/K alpha", "{ij}", "{ji}", "298.15", "0.3"), 0.3, ["T/K"]),
        (laid_out("NRTL parameters", "{ij}", "{ji}", "0.3"), 0.3, []),
    ],
)
def test_headings_say_what_each_column_is(text, alpha, left_out):
    found = parse_parameters(text, 3)
    np.testing.assert_array_equal(found.values, TAU)
    np.testing.assert_array_equal(found.alpha[[0, 0, 1], [1, 2, 2]], [alpha] * 3)
    assert found.left_out == left_out


@pytest.mark.parametrize(
    "text",
    [
        "1-2 12,170.0 -3,250.5",
        "1-2\t12 170\t−3 250,5",
        "1-2 12\u202f170 -3\u2009250.5",
        "1-2 1.217 × 10⁴ -3.2505e3",
        "i-j Aij/(kJ·mol⁻¹) Aji/(kJ·mol⁻¹) α\n1-2 12,170 -3,2505 0,2",
        "A12 = 12.17 kJ/mol, A21 = -3.2505 kJ/mol",
    ],
)
def test_thousands_and_units_are_read(text):
    found = parse_parameters(text, 2, unit="J/mol")
    np.testing.assert_allclose(found.values, [[0, 12170], [-3250.5, 0]])


def test_a_unit_in_the_text_must_be_the_chosen_one():
    with pytest.raises(InputError, match="the text says cal/mol; choose the unit cal/mol"):
        parse_parameters("i-j Aij (cal/mol) Aji (cal/mol)\n1-2 300 200", 2, unit="K")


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
