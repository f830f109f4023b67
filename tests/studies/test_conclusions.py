"""A study's conclusion, on made-up runs, and its tests against SciPy's."""

import numpy as np
import pytest
from scipy import stats

from tests.studies.samples import outcome, summarised
from tieline.regression.studies.design import StudyOptions, plan_runs
from tieline.regression.studies.result import StudySystem
from tieline.regression.studies.statistics import fisher_test, sign_test
from tieline.regression.studies.summary import run_of, summarise
from tieline.report.study_conclusions import findings_of

MODELS, SEARCHES = {"model": ["nrtl", "uniquac"]}, {"optimizer": ["code", "pso-di"]}
CLOSE, FAIR, MISS = outcome(0.002), outcome(0.004), outcome(0.3)


def test_the_tests_agree_with_scipy():
    random = np.random.default_rng(0)
    for runs in (1, 2, 5, 30, 2000):
        for one, other in random.integers(0, runs + 1, (8, 2)).tolist():
            table = [[one, runs - one], [other, runs - other]]
            assert fisher_test(one, other, runs) == pytest.approx(stats.fisher_exact(table).pvalue)
            assert sign_test(one, runs - one) == pytest.approx(stats.binomtest(one, runs).pvalue)


@pytest.mark.parametrize(
    ("runs", "headline", "words", "is_sure"),
    [
        ([FAIR, CLOSE], "UNIQUAC fits this system best", "33.3 below that of NRTL", True),
        ([outcome(0.00203), CLOSE], "No winner: UNIQUAC and NRTL", "differ by 0.7", False),
        ([FAIR, CLOSE] * 3, "UNIQUAC fits these systems best", "3 of 3 systems", False),
        ([FAIR, CLOSE] * 6, "UNIQUAC fits these systems best", "p = 0.031", True),
        ([FAIR, outcome(0.001, sound=False)], "NRTL is sound", "No other is", False),
        ([outcome(sound=False)] * 2, "No winner", "No fit is sound", False),
        ([MISS, outcome(0.1)], "UNIQUAC fits this system best", "matches poorly", False),
        ([FAIR, CLOSE, outcome(1e-5), "no"], "UNIQUAC fits this", "the 1 of 2 systems", True),
        ([FAIR, "no", "no", FAIR], "No winner", "No system has a result for everything", False),
        ([FAIR, "no"], "Only NRTL has a result", "", False),
    ],
)
def test_models(runs, headline, words, is_sure):
    (finding,) = findings_of(summarised(runs, [8] * (len(runs) // 2), compare=MODELS))
    assert finding.headline.startswith(headline)
    assert (words in finding.evidence, finding.is_sure) == (True, is_sure), finding


@pytest.mark.parametrize(
    ("runs", "headline", "words"),
    [
        ([MISS, CLOSE] * 4, "PSO-DI succeeds most often", "4 of 4 runs, and CoDE in 0"),
        ([MISS, CLOSE] * 3, "No clear winner: PSO-DI leads", "p = 0.1"),
        (
            [CLOSE, outcome(0.002, evaluations=70)] * 9,
            "No clear winner: PSO-DI and CoDE succeed equally often",
            "PSO-DI takes the fewest",
        ),
    ],
)
def test_searches(runs, headline, words):
    (finding,) = findings_of(summarised(runs, compare=SEARCHES, repeats=len(runs) // 2))
    assert (finding.headline, words in finding.evidence) == (headline, True), finding
    assert finding.is_sure == ("most often" in headline)


def test_equals_are_seldom_told_apart():
    random, compare = np.random.default_rng(1), {"optimizer": ["jde", "jade", "code", "ga"]}
    studies = ([CLOSE if hit else MISS for hit in random.random(40) < 0.5] for _ in range(60))
    found = [findings_of(summarised(runs, compare=compare, repeats=10))[0] for runs in studies]
    assert sum(finding.is_sure for finding in found) <= 3


def test_a_search_gains_nothing_by_ending_first():
    options = StudyOptions(compare=SEARCHES, repeats=9)
    runs = [
        run_of(run, "queued") if run.variant and run.repeat else run_of(run, "done", CLOSE)
        for run in plan_runs(options, 1)
    ]
    (finding,) = findings_of(summarise(options, [StudySystem(name="a", tie_lines=8)], runs))
    assert finding.headline.startswith("No clear winner")
    assert "1 of 1 run," in finding.evidence


def test_models_and_searches_get_a_finding_each():
    found = findings_of(summarised([FAIR, MISS, CLOSE, MISS], compare=MODELS | SEARCHES))
    assert [each.headline for each in found] == [
        "UNIQUAC fits this system best",
        "No clear winner: CoDE leads",
    ]
