"""UNIFAC and its tie lines, against thermo."""

import json
from dataclasses import replace

import numpy as np
import pytest
from thermo import unifac

import tieline
from tests.pages.samples import measurements
from tieline.cli import main
from tieline.equilibrium.flash import Surface
from tieline.intake.examples import template
from tieline.intake.lookup.substances import substances_of
from tieline.models.mixture import ln_gamma_and_jacobian
from tieline.regression.prediction import Prediction
from tieline.report.figures.gallery import draw

TABLES = {
    "modified": {"subgroups": unifac.DOUFSG, "interaction_data": unifac.DOUF2IP, "version": 1},
    "lle": {"subgroups": unifac.LLEUFSG, "interaction_data": unifac.LLEUFIP, "version": 0},
}
NAMES = ["water", "ethanol", "2-propanol", "acetone", "toluene", "cyclohexane", "acetic acid"]
NAMES += ["ethyl acetate", "chloroform", "diethyl ether", "hexane + benzene (1:2 by mole)"]


def substances(names):
    return substances_of([tieline.Component(str(name)) for name in names])


def by_thermo(names, variant, temperature, x):
    groups = [dict(one.groups[variant]) for one in substances(names)]
    return unifac.UNIFAC.from_subgroups(temperature, list(x), groups, **TABLES[variant])


@pytest.mark.parametrize("variant", TABLES)
@pytest.mark.parametrize("seed", range(12))
def test_activity_coefficients_and_their_slopes_are_thermos(variant, seed):
    random, prediction = np.random.default_rng(seed), None
    while prediction is None:
        names = random.choice(NAMES, 2 + seed % 4, replace=False)
        prediction = Prediction.of(substances(names), variant)
    x, temperature = random.dirichlet(np.ones(len(names))), random.uniform(270, 400)
    ln_gamma, jacobian = ln_gamma_and_jacobian(prediction.mixture_at(temperature), x)
    theirs = by_thermo(names, variant, temperature, x)
    np.testing.assert_allclose(ln_gamma, np.log(theirs.gammas()), atol=1e-11)
    slopes = np.array(theirs.dgammas_dns()) / np.c_[theirs.gammas()]
    np.testing.assert_allclose(jacobian, slopes, atol=1e-9)
    np.testing.assert_allclose(x @ jacobian, 0, atol=1e-10)  # Gibbs-Duhem


@pytest.mark.parametrize(
    "names",
    [
        ("water", "toluene"),
        ("water", "ethanol", "toluene"),
        ("water", "ethanol", "acetone", "toluene"),
    ],
)
def test_predicted_tie_lines_are_in_equilibrium_and_drawn(names):
    data = measurements(names, (298.15, 298.15, 308.15))
    for predicted in tieline.compare_unifac(data).predictions:
        lines = np.array([line.calculated for line in predicted.tie_lines])
        assert predicted.rmsd == pytest.approx(np.sqrt(np.mean((lines - data.compositions) ** 2)))
        for phases, temperature, feed in zip(lines, data.temperatures, data.midpoints, strict=True):
            one, other = (
                x * by_thermo(names, predicted.model, temperature, x).gammas() for x in phases
            )
            np.testing.assert_allclose(one, other, rtol=1e-6)
            assert phases[0, 0] - phases[1, 0] > 0.3
            np.testing.assert_allclose(np.linalg.lstsq(phases.T, feed)[0] @ phases, feed, atol=1e-8)

    size = len(names)
    values = {"a": 2.5 * (1 - np.eye(size)), "b": np.zeros((size, size))}
    values = {name: matrix.tolist() for name, matrix in values.items()}
    given = tieline.ParameterSet(components=names, model="margules2", parameters=values)
    _, panel = draw(tieline.check(data, given), "unifac")
    assert f"{predicted.rmsd:.3g}" in panel.caption
    drawn = {
        value
        for trace in panel.figure.data
        for axis in "axy"
        if axis in trace
        for value in trace[axis]
    }
    assert min(abs(value - lines[0, 0, 1 % (size - 1)]) for value in drawn - {None}) < 1e-6


def test_what_is_missing_is_said_and_never_taken_for_zero():
    assert 32 not in unifac.LLEUFIP[31]
    lle, modified = tieline.compare_unifac(
        measurements(("sulfolane", "DMSO", "hexane"))
    ).predictions
    assert (lle.rmsd, modified.obstacle) == (None, "")
    assert "no parameters for" in lle.obstacle
    assert "DMSO" in lle.obstacle
    lle, _ = tieline.compare_unifac(measurements(("water", "NMP", "hexane"))).predictions
    assert "for NMP, this model has no group NMP" in lle.obstacle
    for predicted in tieline.compare_unifac(measurements(("water", "zzzzz", "hexane"))).predictions:
        assert "for zzzzz, the name is not in the compound database" in predicted.obstacle


def test_a_miscible_prediction_and_a_failed_solver_are_told_apart(monkeypatch):
    data = measurements(("methanol", "ethanol"))
    assert "one liquid at 3 of the 3" in tieline.compare_unifac(data).predictions[1].notes[0]
    monkeypatch.setattr(Surface, "_search", lambda *_: (np.empty((0, 2)), 0.0))
    failed = tieline.compare_unifac(data).predictions[1]
    assert (failed.rmsd, failed.notes) == (None, ())
    assert "solver failed at tie line 1" in failed.obstacle


def test_typed_groups_are_stored_and_feed_the_prior_and_the_prediction(tmp_path, capsys):
    (tmp_path / "data.csv").write_bytes(template())
    known = tieline.read(tmp_path / "data.csv")
    first, solute, last = known.components
    private = replace(known, components=(first, tieline.Component("our solute"), last))
    options = tieline.FitOptions(aim="simulation", groups={"our solute": "CH3:1 CH3CO:1"})
    assert solute.name == "acetone"
    result = tieline.FitResult.model_validate_json(tieline.fit(private, options).model_dump_json())
    assert result.groups[1].counts["modified"] == {"CH3": 1, "CH3CO": 1}
    assert result.groups[1].source == "as typed"
    assert not any("no estimate" in statement for statement in result.prior.statements)
    expected = [one.rmsd for one in tieline.compare_unifac(known).predictions]
    assert [one.rmsd for one in tieline.compare_unifac(result).predictions] == pytest.approx(
        expected
    )
    assert f"{expected[1]:.3g}" in tieline.export(result, "html").decode()

    for flags, is_same in (([], True), (["--groups", "2=CH3:1 CH2:1 OH(P):1"], False)):
        assert main(["unifac", str(tmp_path / "data.csv"), "--json", *flags]) == 0
        printed = json.loads(capsys.readouterr().out)["predictions"]
        assert ([one["rmsd"] for one in printed] == expected) == is_same
    assert main(["fit", str(tmp_path / "data.csv"), "--groups", "2=CH9:1"]) == 2
    assert "groups of acetone: " in capsys.readouterr().err
