"""`tieline equilibrium`, and what it says of problems that cannot be solved."""

import json
from pathlib import Path

import pytest

from tests.calculator.support import REACTING, published

NRTL = {"kind": "NRTL", "tau": [[0, 3], [2, 0]], "alpha": [[0, 0.2], [0.2, 0]]}
BINARY = {"components": ["oil", "water"], "feed": [0.5, 0.5], "model": NRTL}
SRK = {"kind": "SRK", "Tc": [190, 370], "Pc": [4600, 4250], "omega": [0, 0.15], "kij": [[0, 0]] * 2}
ANTOINE = {"form": "ln_Pa_K", "A": 23, "B": -3800, "C": -46}
FOUR = {
    "components": list("ABCD"),
    "feed": [0.5, 0.5],
    "model": {"kind": "ideal"},
    "reactions": [{"nu": [-1, -1, 1, 0], "K": 2}, {"nu": [0, 0, -1, 1], "K": 3}],
    "reference_components": [2, 3],
}


def run(tieline, problem, flags=""):
    Path("problem.json").write_text(json.dumps(problem), encoding="utf-8")
    return tieline(f"equilibrium problem.json {flags}")


def reactions(*nus):
    return {"reactions": [{"nu": nu, "K": 2} for nu in nus]}


def test_an_entry_of_the_published_list_gives_the_contracts_object(tieline):
    entry = published()["HB6.1.3"]
    (result,) = run(tieline, entry | {"expected": {"g_min": 0}}, "--json").json_lines()
    assert result["stable"] is False
    assert result["g_min"] == pytest.approx(entry["expected"]["g_min"], abs=1e-9)
    assert sum(phase["amount"] for phase in result["phases"]) == pytest.approx(0.9987)
    assert "expected" not in result["problem"]


def test_a_result_can_be_solved_again_by_one_of_the_papers_optimizers(tieline):
    (first,) = run(tieline, REACTING, "--json").json_lines()
    outcome = run(tieline, first, "--optimizer pso-c --stagnation 25 --finish nelder-mead")
    assert "not stable" in outcome.out
    assert f"{first['phases'][1]['X'][0]:.4f}" in outcome.out
    assert "pso-c reached both global minima" in outcome.err


def test_the_kind_of_model_may_be_in_any_case(tieline):
    (result,) = run(tieline, BINARY | {"model": NRTL | {"kind": "nrtl"}}, "--json").json_lines()
    assert result["n_phases"] == 2


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ([BINARY], "one JSON object with components, feed and model"),
        (BINARY | {"feed": [0.2, 0.3, 0.5]}, "feed: 3 entries for 2 components"),
        (BINARY | {"feed": [1.1, -0.1]}, "feed: the amount of water is negative"),
        (BINARY | {"feed": [0, 0]}, "feed: every amount is zero"),
        (BINARY | {"feed": [1, float("nan")]}, "feed, entry 2"),
        (BINARY | {"T": -20}, "T is “-20”"),
        (BINARY | {"model": NRTL | {"kind": "PR"}}, "'SRK'"),
        (BINARY | {"model": NRTL | {"tau": [[0, 3], [2]]}}, "model.tau, row 2: 1 entries for 2"),
        (BINARY | {"model": NRTL | {"tau": [[0, None], [2, 0]]}}, "model.tau, row 1, column 2"),
        (BINARY | {"model": NRTL | {"tau": [[0, 3], [900, 0]]}}, "row 2, column 1: too large"),
        (BINARY | {"model": NRTL | {"alpha": None}}, "needs alpha or G"),
        (BINARY | {"model": NRTL | {"G": [[1, 1], [1, 1]]}}, "model.G, row 1, column 2"),
        (BINARY | {"model": NRTL | {"vapour": {}}}, "no key 'vapour'; write 'vapor'"),
        (BINARY | {"reaction": []}, "no key 'reaction'; write 'reactions'"),
        (BINARY | {"model": SRK, "T": 300}, "P is missing"),
        (BINARY | {"model": SRK, "P": 100}, "T is missing"),
        (BINARY | {"model": SRK | {"omega": [0]}, "T": 300, "P": 1}, "model.omega: 1 entries"),
        (BINARY | {"model": SRK | {"kij": [[0, 0.1], [0, 0]]}, "T": 300, "P": 1}, "symmetric"),
        (BINARY | {"model": SRK | {"vapor": {}}, "T": 300, "P": 1}, "SRK describes the vapour"),
        (
            BINARY | {"model": NRTL | {"vapor": {"psat": [ANTOINE] * 2}}, "T": 25, "P": 100},
            "psat, entry 1: this gives no usable vapour pressure of oil",
        ),
        (FOUR | reactions([-1, -1, 1, 0], [2, 2, -2, 0]), "entry 2: the reactions are not indep"),
        (FOUR | reactions([-1, -1, 1, 0], [0, -1, 1]), "entry 2, nu: 3 entries for 4"),
        (FOUR | reactions([-1, -1, 1, 0], [0, 0, 1, 1]), "entry 2: nu needs a negative reactant"),
        (FOUR | reactions([-1, 0, 1, 0], [2, 0, -1, 0]), "matter from nothing"),
        (FOUR | reactions([-1, -1, 1, 0], [-1, 1, 0, 0]), "D takes part in no reaction"),
        (FOUR | {"reference_components": [0, 1]}, "A, B do not fix the extent"),
        (FOUR | {"reference_components": [2, 2]}, "C is given twice"),
        (FOUR | {"reference_components": [2, 4]}, "no component 4"),
        (FOUR | {"reference_components": [-1, 2]}, "no component -1"),
        (FOUR | {"reference_components": [2]}, "1 are given for 2 reactions"),
        (FOUR | {"feed": [0.25] * 4}, "4 entries for the 2 components that are not references"),
        (FOUR | {"feed": [0.25] * 4, "reference_components": []}, 'set feed_kind to "real"'),
        (FOUR | {"feed": [1.1, -0.1]}, "feed: no mixture has these transformed amounts"),
        (FOUR | {"feed": [1, -1e-9]}, "feed: no mixture has these transformed amounts"),
        (
            FOUR | reactions([-1, -1, -1, 1]) | {"reference_components": [0]},
            "rich in A would have negative transformed moles; [3] (D) would do",
        ),
        (REACTING | {"reactions": [{"nu": [-1, -1, 1]}]}, "entry 1: give K or lnK"),
        (REACTING | {"reactions": [{"nu": [-1, -1, 1], "lnK": {"b": 9}}]}, "T is missing"),
        (REACTING | {"reactions": [{"nu": [-1, -1, 1], "lnK": {"e": 9}}]}, "no term 'e'"),
        (REACTING | {"reactions": [{"nu": [-1, -1, 1], "lnK": {"a": 900}}]}, "ln K is 900"),
        (REACTING | {"reactions": [{"nu": [-1, -1, 1], "lnK": {}, "K": 2}]}, "K is 2, but lnK"),
        (BINARY | {"reference_components": [0]}, "there are no reactions"),
    ],
)
def test_a_bad_problem_is_refused_with_its_place_and_cause(tieline, problem, message):
    said = run(tieline, problem).refusal()
    assert said.startswith("tieline: problem.json: ")
    assert message in said


def test_a_search_option_needs_an_optimizer(tieline):
    assert "finish: is for the population" in run(tieline, BINARY, "--finish nelder-mead").refusal()
