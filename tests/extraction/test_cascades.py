"""Counter-current cascades against SciPy on `thermo`'s activities, and what a failure may say."""

import numpy as np
import pytest
import scipy.optimize

import tieline
from benchmarks.extraction import Judge, outcome
from tests.regression import oracle, systems
from tests.support import referee, shared
from tieline.equilibrium.cascade import Equations
from tieline.extraction.design import Design

T = systems.TEMPERATURE


def independent_recoveries(model, temperature, feed, solvent, most, extract=(0.05, 0.1, 0.85)):
    """Of 1, 2, ... stages. Each cascade starts from the last, stretched."""

    def mismatch(flat):
        flows = np.exp(flat).reshape(-1, 2, 3)
        entering = np.vstack([feed, flows[:-1, 0]]) + np.vstack([flows[1:, 1], solvent])
        x = flows / flows.sum(axis=2, keepdims=True)
        ln_a = np.array([[oracle.ln_activity(model, temperature, p) for p in pair] for pair in x])
        return np.append(np.log(entering / flows.sum(axis=1)), ln_a[:, 0] - ln_a[:, 1])

    total = feed + solvent
    guess = [[0.9, 0.08, 0.02], extract]
    phases = oracle.tie_line(model, temperature, total / total.sum(), guess)
    flows = np.log(np.linalg.lstsq(phases.T, total)[0][:, None] * phases)[None]
    for count in range(1, most + 1):
        start = flows[np.linspace(0, len(flows) - 1, count).round().astype(int)]
        found = scipy.optimize.least_squares(mismatch, start.ravel(), xtol=1e-14, gtol=1e-14)
        assert np.abs(found.fun).max() < 1e-9
        flows = found.x.reshape(-1, 2, 3)
        yield 1 - np.exp(flows[-1, 0, 1]) / feed[1]


def task(ratio, fraction=0.15, temperature=T, **more):
    streams = {"feed": [1 - fraction, fraction, 0], "solvent": [0, 0, 1], "solvent_ratio": ratio}
    return tieline.ExtractionTask(temperature=temperature, solute=2, **streams, **more)


@pytest.fixture(scope="module")
def acetic():
    path = shared("data/acids/water_acetic-acid_4-methylpentan-2-one_293.15k.csv")
    return tieline.fit(tieline.read(path))


def test_a_rich_feed_with_little_solvent_is_not_called_a_single_liquid(acetic):
    asked = task(0.09, 0.146, 293.15, stages=10, target=0.95)
    found, design = tieline.extract(acetic, asked), Design(acetic, asked)
    streams = np.array(asked.feed), [0, 0, 0.09]
    expected = [*independent_recoveries(acetic, 293.15, *streams, 10, (0.35, 0.22, 0.43))]
    assert [design.recovery(n) for n in range(1, 11)] == pytest.approx(expected, abs=1e-8)
    assert (found.recovery, found.stages_needed) == (pytest.approx(0.9888, abs=5e-4), 7)
    low, high = found.minimum_solvent_range
    assert low < found.minimum_solvent_ratio < 0.09 < high
    assert found.stages_range[0] <= 7
    assert found.stages_range[1] is None


@pytest.mark.parametrize("times", [1.1, 1.5, 3])
def test_thirty_stages_near_a_plait_point_are_balanced_stable_and_ever_better(acetic, times):
    least = Design(acetic, task(1, 0.146, 293.15, target=0.95)).constructed_minimum[0]
    design = Design(acetic, task(times * least, 0.146, 293.15))
    kind, details = outcome(design, Judge(acetic, 293.15))
    assert kind.startswith(("all 30", "leaves")), details


@pytest.mark.parametrize("model", systems.TRUTHS)
def test_every_model_agrees_with_the_independent_solver(model):
    truth = systems.TRUTHS[model]
    design = Design(truth, task(0.8, 0.12))
    expected = independent_recoveries(truth, T, np.array([0.88, 0.12, 0]), [0, 0, 0.8], 4)
    assert [design.recovery(n) for n in range(1, 5)] == pytest.approx([*expected], abs=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_random_designs_converge_or_are_rightly_refused(seed):
    referee()
    random = np.random.default_rng(seed)
    tau = np.array([[0, 1.2, 4.2], [-0.4, 0, 0.6], [1.2, -0.3, 0]])
    model = systems.parameter_set(tau + random.uniform(-0.4, 0.4, (3, 3)) * (1 - np.eye(3)))
    asked = task(np.exp(random.uniform(-3, 3)), random.uniform(0.01, 0.3))
    kind, details = outcome(Design(model, asked), Judge(model, T))
    assert not kind.isupper(), details


@pytest.mark.parametrize(
    ("tau", "fraction", "ratio", "expected"),
    [
        (
            [[0.0, -2.6642, 2.272], [0.0265, 0.0, 10.6806], [0.2501, -5.0, 0.0]],
            0.1781,
            0.3898,
            "all 30",
        ),
        (
            [[0.0, 3.4299, -0.2802], [-3.1339, 0.0, -5.0], [3.392, -4.5999, 0.0]],
            0.0641,
            0.0524,
            "leaves",
        ),
    ],
    ids=["large flows between the stages", "the first stage reaches the plait point"],
)
def test_the_hardest_published_cases_are_settled(tau, fraction, ratio, expected):
    referee()
    model = systems.parameter_set(tau)
    kind, details = outcome(Design(model, task(ratio, fraction)), Judge(model, T))
    assert kind.startswith(expected), details


def test_a_solver_that_fails_says_so_and_nothing_of_the_mixture(monkeypatch):
    solve = Equations.solve

    def feeble(self, start, *held):
        return solve(self, start, *held) if len(start) < 3 else None

    monkeypatch.setattr(Equations, "solve", feeble)
    truth = systems.TRUTHS["nrtl"]
    with pytest.raises(tieline.ConvergenceError, match="3 stages did not converge") as raised:
        tieline.extract(truth, task(0.8, stages=5))
    assert not isinstance(raised.value, tieline.InputError)
    found = tieline.extract(truth, task(0.8, stages=2, target=0.99))
    assert found.stages_needed is None
    assert "did not converge" in found.notes[0]


def test_a_feed_that_settles_by_itself_needs_no_solvent():
    model = systems.parameter_set([[0, 6.0, 4.2], [3.0, 0, 0.2], [1.2, 0.1, 0]])
    found = tieline.extract(model, task(0.1, 0.2, target=0.9))
    assert found.minimum_solvent_ratio == 0
    assert "two liquids even without solvent" in found.cautions[0]
