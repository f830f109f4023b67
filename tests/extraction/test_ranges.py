"""The solvent that each number of stages needs, and its limits under the fit's uncertainty."""

import numpy as np
import pytest

import tieline
from tests.regression import systems
from tieline.equilibrium.flash import Surface
from tieline.extraction import design as designing
from tieline.extraction.design import Design
from tieline.extraction.ratios import Neighbourhood
from tieline.models.mixture import mixture_at
from tieline.regression.variables import parameter_named


def task(ratio=1.0, **more):
    streams = {"feed": [0.9, 0.1, 0], "solvent": [0, 0, 1], "solvent_ratio": ratio, "solute": 2}
    return tieline.ExtractionTask(temperature=systems.TEMPERATURE, **streams | more)


@pytest.fixture(scope="module")
def found():
    return tieline.extract(systems.usual_fit(), task(target=0.95, stages=3))


@pytest.mark.parametrize("arrangement", ["counter-current", "cross-current"])
def test_each_needed_ratio_gives_just_the_target(arrangement):
    truth = systems.TRUTHS["nrtl"]
    needed = tieline.extract(truth, task(target=0.9, arrangement=arrangement)).ratios_needed
    assert [one.stages for one in needed] == [*range(1, 31)]
    assert (np.diff([one.ratio for one in needed]) < 0).all()
    for one in needed[:8]:
        again = tieline.extract(truth, task(one.ratio, stages=one.stages, arrangement=arrangement))
        assert (again.recovery, one.limits) == (pytest.approx(0.9, abs=1e-9), None)


def drawn(result, random):
    """Parameters from a tenth of the stored covariance, so that the response stays linear."""
    known, b = result.uncertainty, np.array(result.parameters.b)
    changes = random.multivariate_normal(np.zeros(len(known.estimates)), known.covariance) / 10
    for estimate, change in zip(known.estimates, changes, strict=True):
        b[parameter_named(estimate.name)[1:]] += change
    return systems.parameter_set(b / systems.TEMPERATURE)


def test_the_limits_are_those_of_drawn_parameters(found):
    result, random, needed = systems.usual_fit(), np.random.default_rng(0), found.ratio_needed
    ratios = []
    for _ in range(150):
        design = Design(drawn(result, random), task(needed.ratio))
        ratios.append(design.stages.reaching(design.cascade(3), 1, 0.05).ln_ratio)
    expected = result.uncertainty.quantile * 10 * np.std(ratios)
    assert np.log(needed.limits[1] / needed.ratio) == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize(
    "options", [{"alpha": "fit"}, {"model": "margules2"}, {"model": "margules3"}], ids=str
)
def test_every_kind_of_parameter_spreads_as_in_the_band_on_k(options):
    """The band comes from the kernels' exact slopes, and the ranges from small steps."""
    result = systems.fit(systems.ternary(options.get("model", "nrtl")), **options)
    around = Neighbourhood.of(result, systems.TEMPERATURE)
    line, band = result.tie_lines[2], result.uncertainty.at_tie_lines[2]
    ln_k = [
        np.diff(np.log(Surface(mixture).flash(np.mean(line.measured, axis=0))[1][:, 1]))[0]
        for mixture in (mixture_at(result, systems.TEMPERATURE), *around.neighbours)
    ]
    changes = np.array(ln_k[1:]) - ln_k[0]
    expected = np.log(band.k_high[1] / band.k_low[1]) / 2
    assert np.sqrt(changes @ around.covariance @ changes) == pytest.approx(expected, rel=1e-3)


def test_the_ranges_hold_the_truth(found):
    true = tieline.extract(systems.TRUTHS["nrtl"], found.task)
    assert found.ratio_needed.limits[0] < true.ratio_needed.ratio < found.ratio_needed.limits[1]
    low, high = found.minimum_solvent_range
    assert low < true.minimum_solvent_ratio < high < 1.5 * low
    assert found.stages_range[0] <= true.stages_needed <= found.stages_range[1]
    assert (true.stages_range, true.minimum_solvent_range) == (None, None)


def test_both_ways_to_the_range_of_the_minimum_agree(found, monkeypatch):
    monkeypatch.setattr(designing, "NEARLY_ENDLESS", 0)
    constructed = Design(systems.usual_fit(), found.task).minimum[1]
    assert constructed != found.minimum_solvent_range
    assert constructed == pytest.approx(found.minimum_solvent_range, rel=0.02)


def test_at_the_minimum_no_number_of_stages_is_sure(found):
    near = Design(systems.usual_fit(), task(1.01 * found.minimum_solvent_ratio, target=0.95))
    assert near.stages_range[0] > found.stages_range[1]
    assert near.stages_range[1] is None


def test_a_fit_without_a_covariance_says_how_to_get_ranges():
    stored = systems.usual_fit().model_dump()
    del stored["uncertainty"]["covariance"], stored["uncertainty"]["quantile"]
    old = tieline.extract(tieline.FitResult(**stored), task(target=0.95))
    assert old.stages_needed
    assert old.stages_range is None
    assert any("Run it again" in caution for caution in old.cautions)
