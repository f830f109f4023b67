"""Joint fits against `thermo`, SciPy and published properties of acetic acid."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import scipy.optimize

import tieline
from tests.joint import sets
from tests.regression import oracle
from tests.support import shared
from tieline.binary_data import BinaryData
from tieline.intake.lookup.substances import substances_of
from tieline.models.parameters import restricted
from tieline.progress import Tracker
from tieline.regression.joint.fitting import fit_joint
from tieline.regression.joint.matching import matched
from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.result import JointResult
from tieline.regression.joint.setup import set_up
from tieline.regression.joint.vapour import Vapour, volatile
from tieline.regression.problem import Problem


def joint(data_sets, **options):
    return fit_joint(data_sets, JointOptions(**options))


@cache
def process():
    return joint(sets.process())


@cache
def family():
    return joint(sets.family())


def test_every_kind_together_recovers_the_parameters():
    result = process()
    assert (result.sound, result.match, result.missing_pairs) == (True, "good", [])
    for temperature in (300, 340):
        true = restricted(sets.TRUTH, result.components).parameters.at(temperature)
        np.testing.assert_allclose(result.parameters.at(temperature), true, atol=0.03)
    assert [each.kind for each in result.data_sets] == [
        "tie-lines",
        "vle",
        "excess-enthalpy",
        "gamma-infinity",
    ]
    assert result.data_sets[1].binary.consistency.is_passed
    assert [each.is_boiling_measured for each in result.binaries] == [True, False, False]
    assert JointResult.model_validate_json(result.model_dump_json()) == result


def test_the_calculated_points_are_thermos():
    result = process()
    vle, enthalpies, gammas = (each.binary for each in result.data_sets[1:])
    expected = [sets.bubble_point(result, vle.data.names, x, 340.0) for x in vle.data.x]
    np.testing.assert_allclose(np.c_[vle.calculated, vle.calculated_y], expected, atol=1e-9)
    expected = [
        sets.thermo_model(result, enthalpies.data.names, x, 320.0).HE() for x in enthalpies.data.x
    ]
    np.testing.assert_allclose(enthalpies.calculated, expected, rtol=1e-6)
    points = zip(gammas.data.x, gammas.data.T, strict=True)
    expected = [
        sets.thermo_model(result, gammas.data.names, x, t).gammas()[int(x)] for x, t in points
    ]
    np.testing.assert_allclose(gammas.calculated, expected, rtol=1e-9)


@pytest.mark.parametrize(
    "data",
    [
        sets.vle(),
        sets.enthalpies(),
        sets.gammas(),
        sets.renamed(sets.vle(), "formic acid", "acetic acid"),
    ],
    ids=["vle", "enthalpy", "gamma", "two acids"],
)
@pytest.mark.parametrize("model", ["nrtl", "uniquac"])
def test_the_kernel_has_the_slopes_of_the_reported_values(data, model, monkeypatch):
    monkeypatch.setattr("tieline.regression.joint.points.KNEE", np.inf)
    options = JointOptions(model=model)
    setup = set_up(matched([data], options), options)
    block = setup.block(0, is_sorted=False)
    used = block.used > 0
    scale = 0.006 * np.sqrt(block.count / used.sum())

    def residuals(point):
        values, y = block.calculated(setup.variables.decode(point))
        misses = (
            values - block.values
            if data.kind == "excess-enthalpy"
            else np.log(values / block.values)
        )
        vapour = [] if y is None else (y - block.y)[used] / 0.015
        return scale * np.append((misses / block.errors())[used], vapour)

    point = np.linspace(0.3, -0.4, len(setup.variables.free))
    with Problem([block], setup.options, Tracker(), variables=setup.variables) as problem:
        assert problem.cost_of(point) == pytest.approx((residuals(point) ** 2).sum(), rel=1e-6)
        slopes = scipy.optimize.approx_fprime(point, residuals, 1e-5)
        np.testing.assert_allclose(
            problem.normal_matrix(point), slopes.T @ slopes, rtol=2e-3, atol=1e-10
        )


@pytest.mark.parametrize(
    ("name", "boiling", "enthalpy"),
    [("acetic acid", 391.1, 23_700), ("formic acid", 374.0, 22_700)],
)
def test_the_dimers_explain_an_acids_low_heat_of_vaporisation(name, boiling, enthalpy):
    """By Clapeyron's equation. The calorimetric heats are from the CRC Handbook; with no dimers
    they would come out at 39 and 34 kJ/mol."""
    (component,) = sets.components(name)
    acid = volatile(component, *substances_of([component]), {})
    vapour = Vapour.at([acid, acid], np.array([boiling - 0.5, boiling, boiling + 0.5]))
    saturated, monomers = vapour.saturated[:, 0], vapour.monomers[1, 0]
    compressibility = saturated[1] / (2 * saturated[1] - monomers)
    slope = np.log(saturated[2] / saturated[0])
    assert 8.314 * boiling**2 * slope * compressibility == pytest.approx(enthalpy, rel=0.08)
    assert vapour.over(np.array([[1.0, 0]] * 3))[0] == pytest.approx(saturated)


def test_a_family_shares_its_pair_and_names_the_one_that_nothing_informs():
    result = family()
    assert result.sound
    assert result.rmsd < 1e-4
    for data, each in zip(sets.family(), result.data_sets, strict=True):
        expected = oracle.calculated(restricted(result, data.names), data)
        found = [line.calculated for line in each.tie_lines.tie_lines]
        np.testing.assert_allclose(found, expected, atol=1e-7)
    assert result.missing_pairs == [("toluene", "ethyl acetate")]
    assert "No data inform toluene + ethyl acetate" in result.warnings[0]
    assert "toluene + ethyl acetate, which no data inform" in result.verdict.use.detail
    assert result.verdict.tone != "good"
    assert "first estimate of distillation" not in result.verdict.use.detail


def test_a_missing_pair_is_estimated_on_request():
    result = joint(sets.family(), missing="estimate")
    assert result.estimated_pairs == result.missing_pairs == [("toluene", "ethyl acetate")]
    gamma = sets.thermo_model(result, ["toluene", "ethyl acetate"], 0, 300.0).gammas()[0]
    assert 1.05 < gamma < 1.6  # they mix almost ideally
    assert family().parameters.b[2][3] == 0 != result.parameters.b[2][3]


@pytest.mark.parametrize("aim", ["closest", "simulation"])
def test_one_set_of_tie_lines_gives_the_single_fit(aim):
    data = sets.tie_lines()
    single = tieline.fit(data, tieline.FitOptions(aim=aim))
    np.testing.assert_allclose(joint([data], aim=aim).parameters.b, single.parameters.b, atol=1e-8)


def test_the_order_of_files_and_of_components_does_not_matter():
    first, second = sets.family()
    turned = replace(
        first, components=first.components[::-1], compositions=first.compositions[..., ::-1]
    )
    usual = joint([first, second, sets.vle()])
    other = joint([sets.vle().swapped(), second, turned])
    found = restricted(other, usual.components).parameters
    np.testing.assert_allclose(found.at(300), usual.parameters.at(300), atol=1e-4)


def test_a_substance_is_one_under_several_names_unless_the_user_says_otherwise():
    first, second = sets.tie_lines(), sets.renamed(sets.vle(), "ethyl alcohol", "H2O")
    assert matched([second, first], JointOptions()).names == ["ethanol", "water", "toluene"]
    assert len(matched([first, second], JointOptions(distinct=["ethyl alcohol"])).names) == 4
    private = sets.renamed(sets.vle(), "my spirit", "water")
    joined = matched([first, private], JointOptions(same=[("ethanol", "my spirit")]))
    assert joined.synonyms == {"my spirit": "ethanol"}


def shifted(data):
    """As another laboratory might have it: a third more solute in the solvent."""
    return replace(data, compositions=data.compositions * [[1, 0.7, 1], [1, 1.5, 1]])


def test_two_laboratories_that_disagree_are_named_and_one_can_merely_check():
    both = [sets.tie_lines(), shifted(sets.tie_lines())]
    result = joint(both)
    assert result.contradictions == [(0, 1)]
    assert "contradict each other" in result.warnings[0]
    assert result.data_sets[0].alone < 1e-4 < result.data_sets[0].deviation
    checked = joint(both, weights=[1, 0])
    assert checked.data_sets[0].deviation < 1e-4
    assert checked.data_sets[1].deviation > result.data_sets[1].deviation
    assert process().contradictions == []


def test_a_long_set_does_not_drown_a_short_one():
    wrong = sets.vle().model_copy(
        update={
            "values": [
                1.03 * p if 0 < x < 1 else p
                for p, x in zip(sets.vle().values, sets.vle().x, strict=True)
            ]
        }
    )
    long = wrong.model_copy(update={k: getattr(wrong, k) * 20 for k in ("T", "x", "values", "y")})
    short, drowned = (joint([sets.vle(), other]).data_sets[0].deviation for other in (wrong, long))
    assert drowned == pytest.approx(short, rel=0.05)


def test_a_pair_whose_vapour_data_show_one_liquid_does_not_split_there():
    """Pressures so high that only a split would reach them."""
    x = np.linspace(0.1, 0.9, 9)
    pure = [
        np.exp(s.vapour.ln_kilopascals(330))
        for s in substances_of(sets.components("acetone", "hexane"))
    ]
    pressures = x * pure[0] * np.exp(2.6 * (1 - x) ** 2) + (1 - x) * pure[1] * np.exp(2.6 * x**2)
    values = {"T": [330] * 9, "x": x.tolist(), "values": pressures.tolist()}
    result = joint(
        [BinaryData(kind="vle", components=sets.components("acetone", "hexane"), **values)]
    )
    assert result.sound
    shares = np.linspace(0.01, 0.99, 300)
    ln_a = [oracle.ln_activity(result, 330, np.array([s, 1 - s]))[0] for s in shares]
    assert (np.diff(ln_a) > 0).all()


def test_the_point_test_fails_a_vapour_that_does_not_follow_from_the_pressures():
    data = sets.vle()
    wrong = data.model_copy(update={"y": [y + 0.15 * y * (1 - y) for y in data.y]})
    result = joint([wrong])
    assert not result.data_sets[0].binary.consistency.is_passed
    assert any("point test" in warning for warning in result.warnings)


@pytest.mark.parametrize(("factor", "words"), [(1.03, "scaled by 1.030"), (7.5, "7.5 times")])
def test_pure_points_are_held_against_the_vapour_pressures(factor, words):
    data = sets.vle(temperature=300.0)
    scaled = data.model_copy(update={"values": [factor * p for p in data.values]})
    assert words in " ".join(joint([scaled]).data_sets[0].remarks)


def test_options_reach_the_fit():
    fixed, search = (
        {"b12": 400.0, "a12": 0.5},
        {"optimizer": "jade", "iterations": 40, "population": 20},
    )
    result = joint(
        sets.process(),
        fixed=fixed,
        miscible=[("ethanol", "toluene")],
        finish="least-squares",
        **search,
    )
    assert (result.parameters.a[0][1], result.parameters.b[0][1]) == (0.5, 400.0)
    assert result.sound
    result = joint(sets.family(), model="uniquac", aim="simulation")
    assert result.sound
    assert len(result.parameters.r) == 4
    assert result.rmsd < 0.02


def too_high():
    return sets.vle().model_copy(update={"values": [100 * p for p in sets.vle().values]})


@pytest.mark.parametrize(
    ("data_sets", "options", "message"),
    [
        (
            lambda: [sets.tie_lines(), sets.renamed(sets.gammas(), "hexane", "acetone")],
            {},
            "no substance in common",
        ),
        (
            lambda: [sets.renamed(sets.vle(), "my extract", "water")],
            {},
            "vapour pressure of “my extract”",
        ),
        (lambda: [too_high()], {}, "above 500 kPa"),
        (lambda: [sets.gammas()] * 61, {}, "1 to 60 data sets"),
        (sets.family, {"weights": [1]}, "1 given for 2 data sets"),
        (sets.family, {"weights": [0, 0]}, "all are zero"),
        (sets.family, {"distinct": ["benzene"]}, "no data set has a component"),
        (sets.family, {"ranges": {"b34": (0, 9)}}, "no data inform toluene . ethyl acetate"),
        (
            lambda: [sets.renamed(sets.gammas(), "ethanol", "ethyl alcohol")],
            {},
            "taken for one substance",
        ),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_the_cause(data_sets, options, message):
    with pytest.raises(tieline.InputError, match=message):
        joint(data_sets(), **options)


def test_a_family_whose_best_point_the_judge_rejects_is_as_close_as_with_its_pair_held():
    """Holding the shared pair from the better single fit gives 0.0117 here."""
    folder = shared("data/joint/family_j-jct-2012-02-024")
    result = joint([tieline.read(path) for path in sorted(folder.glob("*.csv"))])
    assert result.sound
    assert result.rmsd < 1.02 * 0.0117
