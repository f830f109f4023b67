"""What makes the default search quick must not change its answer."""

import tarfile
from dataclasses import replace

import numpy as np
import pytest

import tieline
from benchmarks import many_components
from tests.regression import systems
from tests.support import shared
from tieline.progress import Tracker
from tieline.regression import thinning
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.limits import DIAGRAM
from tieline.regression.problem import Batch, Problem, differences, distinct
from tieline.regression.thinning import Thinning

MANY = 30


def test_drawn_tie_lines_stand_for_all_that_have_a_weight():
    data, weights = systems.ternary(count=MANY), np.random.default_rng(0).uniform(0.5, 2, MANY)
    weights[::7] = 0
    options = tieline.FitOptions(tie_line_weights=weights.tolist())
    with Problem.of(data, options, Tracker()) as problem:
        point, few = problem.encode_parameters(systems.TRUTHS["nrtl"]), Thinning(problem)
        draws = [few.draw() for _ in range(100)]
        mean = np.mean([draw.cost_of(point) for draw in draws])
        assert mean == pytest.approx(problem.cost_of(point), rel=0.1)
    drawn = {line.tobytes() for d in draws for line in d.systems[0].measurements.compositions}
    assert drawn == {line.tobytes() for line in data.compositions[weights > 0]}
    assert {len(draw.systems[0].measurements) for draw in draws} == {thinning.FEWEST_LINES}


def test_copies_of_one_tie_line_can_be_thinned():
    data = systems.measurements_of(np.repeat(systems.ternary().compositions[:2], MANY, axis=0))
    with Problem.of(data, tieline.FitOptions(), Tracker()) as problem:
        (system,) = Thinning(problem).draw().systems
    assert len(system.measurements) == 2
    assert system.weights.sum() == pytest.approx(problem.systems[0].weights.sum())


@pytest.mark.parametrize("left_over", [{"source_rows": (5, 6)}, {"feeds": (None, None)}])
def test_a_copy_with_more_tie_lines_than_its_file_had_can_be_fitted(left_over):
    data = systems.ternary(count=MANY)
    assert tieline.fit(replace(data, **left_over)).parameters == tieline.fit(data).parameters


def test_a_thinned_search_finds_the_same_fit_with_any_number_of_threads(monkeypatch):
    temperatures = np.resize([290.0, 300.0, 310.0], MANY)
    data = replace(systems.ternary(count=MANY), temperatures=temperatures)
    one, two = (tieline.fit(data, threads=threads) for threads in (1, 2))
    assert one.model_dump(exclude={"seconds"}) == two.model_dump(exclude={"seconds"})
    monkeypatch.setattr(thinning, "WORTHWHILE", 0.0)
    assert one.rmsd == pytest.approx(tieline.fit(data).rmsd, rel=0.01)


def test_six_components_fit_at_least_as_closely_as_the_true_parameters():
    data, true_rmsd = many_components.simulated(6, seed=0, lines=8)
    result = tieline.fit(data)
    assert result.sound
    assert result.rmsd < true_rmsd


def test_with_many_components_the_guard_sees_a_third_liquid_between_the_phases():
    data, _ = many_components.simulated(8, seed=0)
    taus = np.array(
        [
            [2.91, 0.73, -4.51, 0.88, -2.41, 3.03, 4.39],
            [-0.13, 7.0, 1.59, 15.83, 1.17, 13.51, 1.81],
            [0.99, 5.3, -3.84, 2.59, -2.22, -1.66, -0.7],
            [0.37, -3.02, -1.27, -1.43, -4.63, -4.53, -1.15],
            [20.0, 12.27, 2.17, -3.55, 2.43, -2.19, -1.72],
            [10.95, -4.16, 4.23, 2.1, 0.14, -3.14, -1.66],
            [-0.46, -1.07, 1.41, -3.13, 3.53, 4.01, 5.84],
            [1.74, 1.21, 2.03, -4.01, 2.82, -0.09, -0.49],
        ]
    ).ravel()
    with Problem.of(data, tieline.FitOptions(), Tracker()) as problem:
        (fault,) = tieline.check(data, problem.variables.decode(taus)).faults
        effort = Effort(problem.objective, strictness=400.0)
        batch = problem.descend(taus[None], problem.guard(DIAGRAM), effort)
    assert "three liquids" in fault
    assert batch.penalised[0] > 2 * batch.costs[0]


def test_a_search_that_the_guard_misleads_is_not_repeated_in_full(tmp_path):
    name = "10.1016/j.fluid.2017.08.001.xml"
    with tarfile.open(shared("data/thermoml_sample.tgz")) as archive:
        (tmp_path / "salt.xml").write_bytes(archive.extractfile(name).read())
    result = tieline.fit(tieline.read(tmp_path / "salt.xml", dataset=1))
    assert result.sound
    assert result.rmsd < 1.02 * 0.0071  # what 23 rounds, and 63 checks of soundness, find
    assert result.iterations <= 14


def test_distinct_points_are_the_best_of_their_basins():
    random = np.random.default_rng(0)
    points, values = random.uniform(0, 1.5, (300, 2)), random.random(300)
    values[::10], avoided = np.inf, points[:2]
    kept = distinct(Batch(points, values, values), 300, avoided)
    for point, value in zip(points, values, strict=True):
        better = np.vstack([avoided, kept.points[kept.penalised < value]])
        is_free = np.isfinite(value) and (differences(better, point) > 0.3).all()
        assert (value in kept.penalised) == is_free
