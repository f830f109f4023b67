"""Suggested feeds: against thermo's flash, and against the bands of real refits."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import thermo

import tieline
from benchmarks import next_feeds, simulation
from tieline import FeedOptions, InputError, suggest_feeds
from tieline.cli import main
from tieline.intake.examples import EXAMPLES

MASSES = {"carrier": 18.0, "solute": 60.0, "solvent": 400.0}
EXACT = cache(simulation.exact_tie_lines)


def simulated(count=6):
    return simulation.measured(EXACT(count), "growing", np.random.default_rng(1))


@cache
def fitted(options="{}", count=6):
    return tieline.fit(simulated(count), tieline.FitOptions(**json.loads(options)))


def activities(result, x, temperature):
    values = result.parameters
    model = thermo.NRTL(
        T=temperature, xs=x, tau_as=values.a, tau_bs=values.b, alpha_cs=values.alpha
    )
    return np.multiply(x, model.gammas())


def check_feeds(result, plan, masses, grams):
    """Weighed out, each forms equal masses of the two liquids, which coexist."""
    for feed in plan.feeds:
        assert sum(feed.grams) == pytest.approx(grams)
        moles = np.divide(feed.grams, masses)
        np.testing.assert_allclose(moles / moles.sum(), feed.x, atol=1e-6)
        one, other = (activities(result, x, feed.T) for x in feed.phases)
        np.testing.assert_allclose(one, other, rtol=1e-6, atol=1e-9)
        amounts = np.linalg.lstsq(np.transpose(feed.phases), moles)[0]
        np.testing.assert_allclose(amounts * (np.array(feed.phases) @ masses), grams / 2, rtol=1e-4)
    assert len({(feed.T, *np.round(feed.x, 4)) for feed in plan.feeds}) == len(plan.feeds)


@pytest.mark.parametrize("goal", ["distribution", "binodal"])
@pytest.mark.parametrize("reach", ["measured", "whole"])
def test_feeds_split_as_promised_and_each_narrows_the_band(goal, reach):
    options = FeedOptions(goal=goal, reach=reach, count=5, grams=50, molar_masses=MASSES)
    plan = suggest_feeds(fitted(), options)
    check_feeds(fitted(), plan, [*MASSES.values()], 50)
    assert (np.diff([plan.band, *(feed.band for feed in plan.feeds)]) < 0).all()
    richest = max(np.mean(feed.phases, axis=0)[1] for feed in plan.feeds)
    assert (richest > simulated().midpoints[:, 1].max() + 1e-3) == (reach == "whole")


@pytest.mark.parametrize(
    "options",
    [
        "{}",
        '{"aim": "simulation"}',
        '{"objective": "distribution", "fixed": {"b12": 350}}',
        '{"tie_line_weights": [0, 1, 1, 4, 1, 1], "phase_weights": [1, 3]}',
    ],
)
def test_the_present_band_is_the_one_that_the_result_shows(options):
    result = fitted(options)
    top = result.measurements().midpoints[:, 1].max()
    lines = [
        simulation.true_phases(simulation.feed_with(z * top)) for z in np.linspace(0.04, 1, 17)
    ]
    shown = next_feeds.band_and_error(result, np.array(lines))[0]
    assert suggest_feeds(result).band == pytest.approx(shown, rel=0.05)


def test_refits_with_suggested_tie_lines_have_narrower_bands_than_with_even_ones():
    trials = [next_feeds.run_trial(seed, "growing") for seed in range(4)]
    ratios = np.array([(t.suggested / t.even, t.suggested / t.expected) for t in trials])
    assert np.median(ratios[:, 0]) < 0.95
    assert 0.7 < np.median(ratios[:, 1]) < 1.4


def test_without_a_band_the_feeds_fill_the_gaps():
    data = simulated().select([0, 5])
    plan = suggest_feeds(tieline.check(data, simulation.TRUTH), FeedOptions(count=1))
    assert (plan.band, plan.feeds[0].grams) == (None, None)
    assert np.mean(plan.feeds[0].phases, axis=0)[1] == pytest.approx(
        data.midpoints[:, 1].mean(), abs=0.02
    )
    assert "no band" in plan.warnings[0]
    assert plan.without_molar_mass == data.names


def test_a_binary_gets_temperatures(tmp_path):
    (example,) = (each for each in EXAMPLES.values() if "cyclohexane" in each.filename)
    (tmp_path / "data.csv").write_bytes(example.content())
    data = tieline.read(tmp_path / "data.csv")
    result = tieline.fit(data)
    plan = suggest_feeds(result)
    check_feeds(result, plan, [each.molar_mass for each in data.components], 20)
    assert all(min(data.temperatures) <= feed.T <= max(data.temperatures) for feed in plan.feeds)
    assert (plan.goal, plan.solute) == ("binodal", None)
    for options in ({"goal": "distribution"}, {"reach": "whole"}):
        with pytest.raises(InputError, match=f"^{next(iter(options))}: "):
            suggest_feeds(result, FeedOptions(**options))


def test_four_components_get_feeds_among_the_measured():
    lines = simulated(8).compositions
    shares = np.linspace(0.2, 0.8, 8)[:, None, None]
    halves = np.concatenate(
        [lines[..., :2], lines[..., 2:] * shares, lines[..., 2:] * (1 - shares)], 2
    )
    masses = MASSES | {"cosolvent": 100.0}
    components = tuple(tieline.Component(*each) for each in masses.items())
    data = replace(simulated(8), components=components, compositions=halves)
    b = np.array(simulation.TRUTH.parameters.b)[np.ix_(*[[0, 1, 2, 2]] * 2)]
    fixed = {f"b{i + 1}{j + 1}": b[i, j] for i in range(4) for j in range(1, 4) if i != j}
    result = tieline.fit(data, tieline.FitOptions(fixed=fixed))
    plan = suggest_feeds(result)
    check_feeds(result, plan, [*masses.values()], 20)
    assert plan.feeds[-1].band < plan.band


def test_the_command_prints_what_the_library_finds(tmp_path, capsys):
    (path := tmp_path / "fit.json").write_bytes(tieline.export(fitted(), "json"))
    words = ["suggest", str(path), "--grams", "10", "--molar-masses", "carrier=18,solute=60;3=400"]
    plan = suggest_feeds(fitted(), FeedOptions(grams=10, molar_masses=MASSES))
    assert main([*words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == plan.model_dump(mode="json")
    assert main(words) == 0
    assert f"{plan.feeds[0].grams[1]:.3f}" in capsys.readouterr().out
    assert main([*words, "--molar-masses", "water=18"]) == main([*words, "--count", "0"]) == 2
