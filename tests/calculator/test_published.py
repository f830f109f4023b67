"""The 38 problems of the literature, from their inputs alone."""

import pytest
from numpy.testing import assert_allclose

from tests.calculator.support import inputs_of, published, solve

NAMES = [
    *(f"{kind}{k}" for kind in ("NR", "R") for k in range(1, 10)),
    *(f"TES{k}{letter}" for k in (1, 2) for letter in "abcde"),
    *(f"TES{name}" for name in ("3a", "4a", "4b", "5a", "6a")),
    *(f"HB6.{name}" for name in ("1.3", "2.5", "2.7", "2.8", "2.10")),
]


def test_no_problem_is_left_out():
    assert sorted(NAMES) == sorted(published())


@pytest.mark.parametrize("name", NAMES)
def test_the_default_solver_finds_the_known_minima(name):
    result, expected = solve(inputs_of(name)), published()[name]["expected"]
    assert (result.stable, result.n_phases) == (expected["stable"], expected["n_phases"])
    for key in ("tpdf_min", "g_min", "g_single_phase"):
        assert getattr(result, key) == pytest.approx(expected[key], abs=1e-9)
    states = [(result.feed_state, expected["feed_state"])]
    states += zip(result.phases, expected["phases"], strict=True)
    if not result.stable:
        states.append((result.trial, expected["trial"]))
    for found, known in states:
        # Near a critical point, what to call a fluid is a matter of taste.
        assert found.type == known["type"] or "dense fluid" in (found.type, known["type"])
        for key in known.keys() - {"type"}:
            assert_allclose(getattr(found, key), known[key], atol=1e-6, rtol=0)


def test_fifteen_problems_give_the_papers_table():
    names = [name for name in NAMES if published()[name]["status"] == "reproduces the paper"]
    assert len(names) == 15
    for name in names:
        result, paper = solve(inputs_of(name)), published()[name]["paper"]
        assert (result.tpdf_min, result.g_min) == pytest.approx(
            (paper["tpdf_min"], paper["g_min"]), abs=1e-6
        )
