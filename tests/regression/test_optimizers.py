"""Fits by the population optimizers, with their starts, finishes and presets."""

import numpy as np
import pytest
from pydantic import ValidationError

import tieline
from tests.regression.systems import fit, ternary, usual_fit
from tests.support import referee
from tieline.errors import InputError
from tieline.optimize.catalogue import METHODS
from tieline.progress import Tracker
from tieline.regression.evolution import task_of
from tieline.regression.presets import PRESETS
from tieline.regression.problem import Problem
from tieline.settings import Settings
from tieline.store.limits import require_search_within_limits

SMALL = {"model": "margules2", "bounds": (-2, 6), "population": 30, "iterations": 40}


def small_case():
    return ternary("margules2", count=3)


@pytest.mark.parametrize("optimizer", METHODS)
def test_every_optimizer_gives_a_sound_fit_that_the_referee_confirms(optimizer):
    data = small_case()
    result = fit(data, optimizer=optimizer, **SMALL)
    parameters = result.parameters.model_dump()
    truth = referee().judge(data.temperatures, data.compositions, "margules2", parameters)
    assert (result.sound, result.optimizer, truth["faults"]) == (True, optimizer, [])
    assert result.rmsd == pytest.approx(truth["rmsd"], abs=2e-5)
    assert result.rmsd < 0.01
    assert result.best_iteration <= result.iterations == 40


@pytest.mark.parametrize("optimizer", ["de-rand1", "code", "pso-i", "ga", "ibfo"])
def test_threads_change_no_result(optimizer):
    options = tieline.FitOptions(optimizer=optimizer, population=15, iterations=8)
    one, two = (tieline.fit(ternary(), options, threads=threads) for threads in (1, 2))
    assert one.model_dump(exclude={"seconds"}) == two.model_dump(exclude={"seconds"})


@pytest.mark.parametrize("objective", ["composition", "activity", "one-step", "distribution"])
def test_a_contest_gives_up_only_on_points_that_lose(objective):
    with Problem.of(ternary(), tieline.FitOptions(objective=objective), Tracker()) as problem:
        task = task_of(problem, problem.objective)
        points = np.random.default_rng(0).uniform(*task.bounds, (300, 6))
        values = task.function(points)
        to_beat = values * np.random.default_rng(1).choice([0.1, 0.999, 1.001, 10], len(points))
        found = task.contest(points, to_beat)
    given_up = found != values
    assert np.isinf(found[given_up]).all()
    assert (values[given_up] > to_beat[given_up]).all()
    assert given_up.sum() > 20


def test_a_settled_population_gets_the_same_values_from_a_neighbours_tie_lines():
    data = ternary()
    with Problem.of(data, tieline.FitOptions(), Tracker()) as problem:
        task, best = task_of(problem, problem.objective), problem.encode_parameters(fit(data))
        steps = np.random.default_rng(0).normal(size=(200, 6)) * np.logspace(-6, -1, 200)[:, None]
        values = task.function(best + steps)
        found = task.contest(best + steps, np.full(200, 2 * values.max()))
    np.testing.assert_allclose(found, values, rtol=1e-6)


def test_stagnation_ends_a_fit():
    result = fit(small_case(), optimizer="ga", **SMALL | {"iterations": 5000, "stagnation": 4})
    assert result.iterations == result.best_iteration + 4


def test_a_two_step_start_begins_well_and_still_moves():
    """DE/best/1 shrinks to one point in the first step, from which it could go nowhere."""
    options = SMALL | {"optimizer": "de-best1", "iterations": 100}
    plain, stepped = (fit(small_case(), start=start, **options) for start in ("random", "two-step"))
    assert stepped.evaluations == 2 * plain.evaluations
    assert stepped.convergence[0][1] < plain.convergence[0][1] / 3
    assert stepped.rmsd == pytest.approx(fit(small_case(), model="margules2").rmsd, rel=0.01)


@pytest.mark.parametrize("finish", ["nelder-mead", "quasi-newton", "least-squares"])
def test_a_finish_completes_a_short_search(finish):
    options = SMALL | {"optimizer": "pso-c", "iterations": 3}
    rough, finished = (fit(small_case(), finish=f, **options) for f in ("none", finish))
    assert finished.sound
    assert finished.rmsd == pytest.approx(fit(small_case(), model="margules2").rmsd, rel=0.01)
    assert finished.rmsd < rough.rmsd / 2
    assert finished.evaluations > rough.evaluations


def test_differential_evolution_matches_the_default_nrtl_fit():
    options = {"optimizer": "jade", "population": 30, "iterations": 150, "finish": "least-squares"}
    result = fit(ternary(), **options)
    assert result.sound
    assert result.rmsd < 1.2 * usual_fit().rmsd


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_supplies_what_is_not_given_and_survives_storage(name):
    options = tieline.FitOptions(preset=name)
    assert PRESETS[name].options.items() <= options.model_dump().items()
    changed = tieline.FitOptions(preset=name, optimizer="jde", iterations=7, allow_unsound=False)
    assert (changed.controls, changed.iterations, changed.allow_unsound) == ({}, 7, False)
    for each in (options, changed):
        assert tieline.FitOptions.model_validate_json(each.model_dump_json()) == each


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"controls": {"F": 1}}, "controls: is for the population optimizers"),
        ({"start": "two-step"}, "start: is for the population optimizers"),
        ({"optimizer": "ga", "start": "two-step", "objective": "activity"}, "end with another"),
        ({"preset": "hebboul-de", "controls": {"F": 3}}, "F must be a number from 0 to 2, not 3"),
        ({"preset": "hebboul-pso", "controls": [1]}, "valid dictionary"),
        ({"preset": ["hebboul-de"]}, "Input should be 'hebboul-de'"),
    ],
)
def test_options_that_do_not_go_together(options, message):
    with pytest.raises(ValidationError, match=message):
        tieline.FitOptions(**options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preset": "hebboul-de"}, "population: 200"),
        ({"optimizer": "jde"}, "population: 200"),
        ({"optimizer": "pso-c"}, "population: 60"),
        ({"optimizer": "bfo"}, "iterations: 3,200"),
    ],
)
def test_a_servers_limits_hold_through_presets_and_defaults(options, message):
    settings = Settings(max_population=50, max_iterations=1000)
    with pytest.raises(InputError, match=message):
        require_search_within_limits(tieline.FitOptions(**options), settings, ternary())
