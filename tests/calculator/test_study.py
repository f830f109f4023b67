"""Studies on equilibrium problems, against searches that are run one by one."""

from statistics import fmean

import pytest

import tieline
from tests.calculator.support import REACTING, inputs_of
from tieline.calculator.beta import GibbsEnergy, TangentPlaneDistance, search
from tieline.calculator.system import PhaseSystem, find_minima
from tieline.optimize.catalogue import METHODS
from tieline.regression.studies.design import seed_of
from tieline.report import equilibrium_study_tables as tables


def binary(feed, interaction=3.0):
    model = {"kind": "Margules", "A": [[0, interaction], [interaction, 0]]}
    return {"components": ["A", "B"], "feed": [feed, 1 - feed], "model": model}


def study(problems, progress=None, **options):
    problems = [*map(tieline.EquilibriumProblem.model_validate, problems)]
    return tieline.study_equilibria(problems, tieline.EquilibriumStudyOptions(**options), progress)


def assert_as_if_alone(problem, result):
    system = PhaseSystem(tieline.EquilibriumProblem.model_validate(problem))
    minima, shared = find_minima(system), result.options
    objectives = TangentPlaneDistance(system, minima), GibbsEnergy(system, minima)
    for case, objective in zip(result.cases, objectives, strict=True):
        for variant, tally in zip(result.variants, case.tallies, strict=True):
            alone = dict(variant) | {"population": shared.population}
            runs = [
                search(objective, tieline.EquilibriumOptions(**alone, seed=seed_of(1, repeat)))
                for repeat in range(shared.repeats)
            ]
            assert tally.evaluations == fmean(run.evaluations for run in runs), variant
            assert tally.successes == sum(run.best_value <= case.target for run in runs)
            distance = fmean(max(run.best_value - case.lowest, 0) for run in runs)
            assert tally.distance == pytest.approx(distance, rel=1e-12, abs=0), variant


def test_finishes_and_stopping_rules_share_a_search_without_changing_it():
    finishes = ["none", "nelder-mead", "quasi-newton"]
    result = study([REACTING], finish=finishes, iterations=[3, 9], stagnation=[None, 2], repeats=2)
    assert len(result.variants) == 12
    assert_as_if_alone(REACTING, result)


def test_every_optimizer_ends_as_it_would_alone_at_each_limit():
    result = study([binary(0.3)], optimizer=[*METHODS], iterations=[4, 12], population=8, repeats=1)
    assert_as_if_alone(binary(0.3), result)


@pytest.mark.parametrize("name", ["NR5", "NR6", "NR9"])
def test_the_trivial_solution_is_no_success_where_the_papers_test_would_pass_it(name):
    result = study([inputs_of(name)], iterations=[1], finish=["quasi-newton"], repeats=3)
    assert all(case.lowest < case.target < case.trivial for case in result.cases)


def test_near_trivial_runs_are_counted_apart():
    # Just inside the binodal, which is at 0.070720.
    result = study([binary(0.07073)], iterations=[10], repeats=20)
    energy = result.cases[1]
    assert 0 < energy.trivial - energy.lowest < 1e-8
    assert energy.tallies[0].near_trivial > 10
    assert energy.tallies[0].successes + energy.tallies[0].near_trivial <= 20


def test_acid_and_alcohol_fed_without_products_can_be_solved():
    problem = inputs_of("R4") | {"feed": [1, 1, 0, 0], "feed_kind": "real"}
    problem["reactions"] = [{"nu": [-1, -1, 1, 1], "K": 60}]
    result = study([problem], finish=["quasi-newton"], iterations=[60], repeats=4)
    assert [case.tallies[0].successes > 0 for case in result.cases] == [True, True]
    assert "share out real moles" in result.notes[0]


def test_a_stable_feed_is_left_out_and_said_to_be():
    result = study([binary(0.01), binary(0.3)], iterations=[2], repeats=1)
    assert [case.problem for case in result.cases] == [1, 1]
    assert "Problem 1, A + B, is left out: its feed is stable" in result.notes[0]
    with pytest.raises(tieline.InputError, match=r"nothing to search for\. Problem 1"):
        study([binary(0.01)])


def test_profiles_and_overall_figures_follow_from_the_tallies():
    options = {"optimizer": ["pso-c", "pso-cf"], "stagnation": [3], "finish": ["none"]}
    result = study([binary(0.3), binary(0.4, 2.5)], **options, repeats=4)
    [contest] = result.contests
    for number, steps in enumerate(contest.evaluations):
        tallies = [case.tallies[number] for case in result.cases]
        ratios = [
            own.evaluations / min(tally.evaluations for tally in case.tallies)
            for own, case in zip(tallies, result.cases, strict=True)
        ]
        assert steps[0] == (1, ratios.count(1) / 4)
        assert steps[-1] == (max(ratios), 1)
        assert result.overall[number].success_rate == sum(t.successes for t in tallies) / 16


def test_progress_rises_and_raising_from_it_stops_the_study():
    seen = []

    def watch(progress):
        seen.append(progress.fraction)
        if progress.stage == "Repeat 3 of 1000":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study([binary(0.3)], watch, iterations=[2], repeats=1000)
    assert seen == sorted(seen)
    assert seen[-1] == pytest.approx(0.002)


@pytest.mark.parametrize(("share", "shown"), [(0.999, "> 99 %"), (0.001, "< 1 %"), (1, "100 %")])
def test_a_rate_does_not_round_to_certainty(share, shown):
    result = study([binary(0.3)], iterations=[1], repeats=1)
    overall = [result.overall[0].model_copy(update={"success_rate": share})]
    assert tables.overall_grid(result.model_copy(update={"overall": overall})).rows[0][1] == shown
