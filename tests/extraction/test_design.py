import numpy as np
import pytest
import thermo

from tieline import ExtractionTask, InputError, ParameterSet, extract, flash
from tieline.equilibrium.diagram import map_diagram
from tieline.equilibrium.flash import Surface
from tieline.models.mixture import mixture_at

T = 300.0
TAU = [[0, 3.5, 5.2], [-2.0, 0, 0.3], [0.8, -0.6, 0]]
TYPE_TWO = [[0, 0.6, 3.0], [0.1, 0, 1.6], [2.2, 0.8, 0]]


def nrtl(tau):
    size = len(tau)
    values = {"a": tau, "b": np.zeros((size, size)).tolist(), "alpha": [[0.2] * size] * size}
    names = ["carrier", "solute", "solvent", "other"][:size]
    return ParameterSet(components=names, model="nrtl", parameters=values)


def design(tau=TAU, fraction=0.1, **settings):
    task = {"feed": [1 - fraction, fraction, 0], "solvent": [0, 0, 1], "solvent_ratio": 0.4}
    return extract(nrtl(tau), ExtractionTask(temperature=T, solute="solute", **task | settings))


def flows(stream):
    return stream.amount * np.array(stream.x)


def activities(tau, x):
    alpha = np.full(np.shape(tau), 0.2).tolist()
    return np.array(x) * thermo.NRTL(T=T, xs=x, tau_as=tau, alpha_cs=alpha).gammas()


@pytest.mark.parametrize("arrangement", ["cross-current", "counter-current"])
@pytest.mark.parametrize("count", [1, 2, 7])
@pytest.mark.parametrize(("tau", "ratio"), [(TAU, 0.4), (TYPE_TWO, 4.0)])
def test_every_stage_balances_and_is_at_equilibrium(arrangement, count, tau, ratio):
    found = design(tau, arrangement=arrangement, stages=count, solvent_ratio=ratio)
    feed, solvent = np.array([0.9, 0.1, 0]), np.array([0, 0, ratio])
    raffinates = [feed, *(flows(stage.raffinate) for stage in found.stages)]
    extracts = [*(flows(stage.extract) for stage in found.stages), solvent]
    for k, stage in enumerate(found.stages):
        added = solvent / count if arrangement == "cross-current" else extracts[k + 1]
        np.testing.assert_allclose(
            raffinates[k] + added, raffinates[k + 1] + extracts[k], atol=1e-12
        )
        one, other = (activities(tau, stream.x) for stream in (stage.raffinate, stage.extract))
        np.testing.assert_allclose(one, other, rtol=1e-7)
        assert stage.extract.x[2] > stage.raffinate.x[2]
    leaving = flows(found.raffinate) + flows(found.extract)
    np.testing.assert_allclose(leaving, feed + solvent, atol=1e-12)
    assert found.recovery == pytest.approx(flows(found.extract)[1] / 0.1)


def dilute(ratio, **settings):
    """Saturated liquids, so that the flows are constant; and the extraction factor."""
    organic, aqueous = sorted(flash(nrtl(TAU), [0.5, 1e-9, 0.5], T), key=lambda phase: phase.x[0])
    feed, solvent = [aqueous.x[0], 1e-8, aqueous.x[2]], [organic.x[0], 0, organic.x[2]]
    found = design(feed=feed, solvent=solvent, solvent_ratio=ratio, **settings)
    return found, ratio * organic.x[1] / aqueous.x[1]


@pytest.mark.parametrize("ratio", [0.05, 0.3, 1.0])
@pytest.mark.parametrize("count", [1, 3, 10])
def test_the_dilute_limit_is_kremser(ratio, count):
    found, factor = dilute(ratio, stages=count)
    assert 1 - found.recovery == pytest.approx((factor - 1) / (factor ** (count + 1) - 1), rel=1e-4)
    found, factor = dilute(ratio, stages=count, arrangement="cross-current")
    assert 1 - found.recovery == pytest.approx((1 + factor / count) ** -count, rel=1e-4)


def test_dilute_stages_and_least_solvent_are_kremser():
    found, factor = dilute(0.6, target=0.99)
    assert found.stages_needed == np.ceil(np.log((factor - 0.99) / 0.01) / np.log(factor) - 1)
    assert found.minimum_solvent_ratio == pytest.approx(0.99 * 0.6 / factor, rel=5e-3)


@pytest.mark.parametrize(("tau", "fraction"), [(TAU, 0.05), (TAU, 0.15), (TYPE_TWO, 0.3)])
def test_the_least_solvent_parts_what_long_cascades_can_and_cannot_do(tau, fraction):
    least = design(tau, fraction, solvent_ratio=3, target=0.9).minimum_solvent_ratio
    enough, short = (
        design(tau, fraction, solvent_ratio=k * least, target=0.9) for k in (1.04, 0.97)
    )
    assert enough.stages_needed > 3
    assert short.stages_needed is None
    assert "The best recovery found" in short.notes[0]


def test_four_components_get_stages_but_no_least_solvent():
    tau = np.zeros((4, 4))
    tau[:3, :3], tau[0, 3], tau[3, 0] = TAU, 4.0, 2.0
    found = design(tau.tolist(), feed=[0.9, 0.1, 0, 0], solvent=[0, 0, 0.8, 0.2], target=0.9)
    assert found.stages_needed
    assert found.minimum_solvent_ratio is None
    assert "ternaries only" in found.notes[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"solvent_ratio": 1e-4}, "stage 1 forms a single liquid"),
        ({"solvent_ratio": 1e3}, "stage 1 forms a single liquid"),
        ({"feed": [1, 0, 0]}, "the feed holds no solute"),
        ({"solvent": [0, 0.5]}, "solvent: 2 fractions"),
        ({"feed": [0.5, 0.1, 0]}, "feed: the mole fractions sum to 0.6"),
    ],
)
def test_an_impossible_task_names_the_cause(settings, message):
    with pytest.raises(InputError, match=message):
        design(**settings)


def test_a_negligible_stray_gap_does_not_hide_the_least_solvent():
    m = [[0, -13.166, -25.509], [-4.893, 0, 3.816], [-50, -2.234, 0]]
    values = {"a": m, "b": np.zeros((3, 3)).tolist(), "Q": 31.977}
    model = ParameterSet(components=list("ABC"), model="margules3", parameters=values)
    diagram = map_diagram(Surface(mixture_at(model, T)))
    assert len(diagram.branches) > len(diagram.regions()) == 1
    streams = {"feed": [0.01, 0, 0.99], "solvent": [0, 1, 0], "solvent_ratio": 0.1}
    found = extract(model, ExtractionTask(temperature=T, solute="A", target=0.9, **streams))
    assert 0 < found.minimum_solvent_ratio < 1
