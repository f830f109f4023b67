"""A slip in a problem is named, and its answer is not shown as trustworthy."""

import numpy as np
import pytest

from tests.calculator.support import inputs_of, published, solve
from tieline import EquilibriumProblem, export
from tieline.calculator.doubts import doubts_of
from tieline.report.equilibrium_inputs import parameter_tables
from tieline.report.equilibrium_words import conclusion_of

ALPHA = [[0, 0.2], [0.2, 0]]
WATER = {"form": "log10_mmHg_C", "A": 8.07131, "B": 1730.63, "C": 233.426}
SRK = {"kind": "SRK", "Pc": [4599, 7377], "omega": [0.011, 0.224], "kij": [[0, 0.1], [0.1, 0]]}


def binary(model, names=("water", "B"), **more):
    return {"components": names, "T": 298.15, "P": 101.3, "feed": [1, 1], "model": model} | more


def boiling(psat, **more):
    other = {"form": "value_kPa", "value": 10}
    return binary({"kind": "ideal", "vapor": {"psat": [psat, other]}}, **more)


def reacting(names, nu):
    more = {"feed": [1] * len(names), "feed_kind": "real", "reactions": [{"nu": nu, "K": 4}]}
    return binary({"kind": "ideal"}, names, **more)


ESTER = ["acetic acid", "ethanol", "ethyl acetate", "water"]
BY_HAND = {"a": [[0, 357], [1, 0]], "b": [[0, 0], [0, 0]]}
SLIPS = {
    "τ is 357 for water with B and 443 for B with water": binary(
        {"kind": "NRTL", "tau": [[0, 357], [443, 0]], "alpha": ALPHA}
    ),
    "α is 20 for water with B,": binary(
        {"kind": "NRTL", "tau": [[0, 1], [2, 0]], "alpha": [[0, 20], [20, 0]]}
    ),
    "τ is 120 for B with water": binary(
        {"kind": "UNIQUAC", "tau": [[1, 0.8], [120, 1]], "r": [1, 2], "q": [1, 2]}
    ),
    "Λ is 450": binary({"kind": "Wilson", "Lambda": [[1, 450], [0.3, 1]]}),
    "A is -300": binary({"kind": "Margules", "A": [[0, -300], [-300, 0]]}),
    "a + b/T is 357": binary(
        {"kind": "fit", "model": "nrtl", "parameters": BY_HAND | {"alpha": ALPHA}}
    ),
    "Tc of CO2 is 31 K": binary(SRK | {"Tc": [190.6, 31]}, ["CH4", "CO2"]),
    "Pc of B is 73.77 kPa": binary(SRK | {"Tc": [190, 304], "Pc": [4599, 73.77]}, ["A", "B"]),
    "At 25 K every component": binary(SRK | {"Tc": [190.6, 304]}, ["A", "B"], T=25),
    "Hardly anything is liquid at 95 K": boiling(WATER, T=95),
    "The vapour pressure of water comes to 23.8 kPa": boiling({"form": "value_kPa", "value": 23.8}),
    "Reaction 1 does not balance: 10 H become 8 and 3 O become 2": reacting(ESTER, [-1, -1, 1, 0]),
    "Reaction 1 does not balance: 2 N become 1": reacting(["N2", "H2", "NH3"], [-1, -1.5, 1]),
}


@pytest.mark.parametrize("words", SLIPS)
def test_a_slip_is_named_in_the_result_and_its_verdict(words):
    result = solve(SLIPS[words])
    conclusion = conclusion_of(result)
    assert (conclusion.headline, conclusion.tone) == ("Check the input", "warning")
    assert [doubt[: len(words)] for doubt in conclusion.doubts] == [words]
    assert result.notes[0] == conclusion.doubts[0]
    stored_earlier = result.model_copy(update={"notes": []})
    assert conclusion.doubts[0] in export(stored_earlier, "csv").decode()


@pytest.mark.parametrize(
    "problem",
    [
        boiling(WATER),
        reacting(ESTER, [-1, -1, 1, 1]),
        reacting(["N2", "H2", "NH3"], [-0.333, -1, 0.667]),
        reacting(["acid", "ethanol", "water"], [-1, -1, 1]),
    ],
)
def test_a_problem_without_a_slip_raises_no_doubt(problem):
    assert doubts_of(EquilibriumProblem.model_validate(problem)) == []


def test_only_an_answer_without_any_limit_is_green():
    assert conclusion_of(solve(boiling(WATER))).tone == "good"
    assert conclusion_of(solve(boiling(WATER | {"valid": [300, 370]}))).tone != "good"


def test_published_problems_raise_no_doubt_and_show_every_parameter():
    for problem in (EquilibriumProblem.model_validate(inputs_of(key)) for key in published()):
        assert doubts_of(problem) == []
        shown = {cell for table in parameter_tables(problem) for row in table.rows for cell in row}
        model, record = problem.model, problem.model.record
        for matrix in record.forms[model.form]:
            values = np.array(getattr(model, matrix.key))
            assert {*values[~np.eye(len(values), dtype=bool)]} <= shown
        assert {value for key in record.constants for value in getattr(model, key) or []} <= shown
