import csv
import json
from pathlib import Path

import pytest

from tests.calculator.support import REACTING

QUICK = "--iterations 3 --repeats 2"


@pytest.fixture
def run(tieline):
    def with_problems(content, flags):
        Path("problems.json").write_text(json.dumps(content))
        return tieline(f"equilibrium-study problems.json {flags}")

    return with_problems


def test_a_list_of_problems_is_studied_and_printed_three_ways(run):
    problems = [REACTING | {"name": "=first"}, REACTING | {"feed": [0.99, 0.01]}]
    flags = f"{QUICK} --optimizer pso-c,jade --finish none --finish nelder-mead --population 8"
    [result] = run(problems, f"{flags} --json").json_lines()
    assert [len(result[key]) for key in ("variants", "cases", "contests")] == [4, 2, 2]

    text = run(problems, flags)
    assert "Problem 2, A + B + C, is left out" in text.err
    assert "JADE, Nelder-Mead, 3 iterations" in text.out

    rows = [*csv.reader(run(problems, f"{flags} --csv").out.splitlines())]
    last = dict(zip(rows[-9], rows[-1], strict=True))
    assert (last["name"], last["optimizer"], last["objective"]) == ("'=first", "jade", "g")
    assert float(last["distance"]) == result["cases"][1]["tallies"][3]["distance"]


def test_flags_override_the_preset(run):
    flags = f"--preset bonilla-pso {QUICK} --finish none --stagnation never --json"
    [result] = run(REACTING, flags).json_lines()
    assert [each["optimizer"] for each in result["variants"]] == [
        f"pso-{kind}" for kind in ("c", "d", "i", "di", "cf")
    ]


def test_one_variant_has_its_cases_too(run):
    assert "1. A + B + C: tangent plane" in run(REACTING, QUICK).out


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ([REACTING, REACTING | {"feed": [1]}], "", "problems.json: entry 2: feed"),
        ([REACTING, 3], "", "entry 2: expected one JSON object"),
        ([], "", "expected one JSON object"),
        (REACTING, "--optimizer auto", "--optimizer auto: "),
        (REACTING, "--optimizer jade,jade", "optimizer: a value is given twice"),
        (REACTING, "--iterations never", "--iterations never: "),
        (REACTING, "--controls F=0.5", "no optimizer here has 'F'"),
        (REACTING, "--optimizer pso-cf --controls c1=1", "c1 + c2 above 4"),
        (REACTING, "--repeats 0", "--repeats 0: "),
    ],
)
def test_bad_input_is_refused(run, content, flags, cause):
    assert cause in run(content, flags).refusal()
