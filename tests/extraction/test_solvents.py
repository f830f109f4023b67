"""Mass and flow units, solvents side by side, and the two commands."""

import csv
import json

import numpy as np
import pytest

import tieline
from tests.extraction import samples
from tests.regression import systems
from tieline.cli import main
from tieline.equilibrium import diagram
from tieline.extraction.cautions import solvent_loss_cautions
from tieline.report import extraction_tables as tables

M = np.array([18.015, 60.052, 100.16])
DUTY = {"basis": "mass", "solute_fraction": 0.2, "feed_flow": 2000, "flow_unit": "kg/h"}


def design(model=None, **settings):
    task = {"temperature": 300, "feed": [0.8, 0.2, 0], "solvent": [0, 0, 1], "solvent_ratio": 3}
    return tieline.extract(model or samples.light(), tieline.ExtractionTask(**task | settings))


@pytest.fixture(scope="module")
def compared():
    return tieline.compare_solvents([samples.light(), samples.heavy()], tieline.Duty(**DUTY))


def test_a_design_by_mass_is_the_same_design_in_moles():
    by_mass = design(basis="mass", feed_flow=2000, flow_unit="kg/h", stages=3, target=0.9)
    kmol = 2000 * np.array([0.8, 0.2, 0]) / M
    ratio = 6000 / M[2] / kmol.sum()
    settings = {"feed": (kmol / kmol.sum()).tolist(), "solvent_ratio": ratio, "stages": 3}
    in_moles = design(**settings, feed_flow=kmol.sum(), flow_unit="kmol/h", target=0.9)
    assert by_mass.recovery == pytest.approx(in_moles.recovery)
    assert (by_mass.feed.flow, by_mass.solvent.flow) == pytest.approx((2000, 6000))
    assert by_mass.extract.flows == pytest.approx(M * in_moles.extract.flows)
    assert by_mass.extract.w == pytest.approx(
        np.divide(by_mass.extract.flows, by_mass.extract.flow)
    )
    least = in_moles.minimum_solvent_ratio * kmol.sum() * M[2] / 2000
    assert by_mass.minimum_solvent_ratio == pytest.approx(least)
    mixed = design(**settings, feed_flow=2, flow_unit="t/h")
    assert mixed.raffinate.flow == pytest.approx(by_mass.raffinate.flow / 1000)


def test_mass_needs_molar_masses_and_parameters_need_a_solute():
    truth = systems.TRUTHS["nrtl"]
    for settings, place in (
        ({"basis": "mass", "solute": 2}, "basis: "),
        ({"flow_unit": "kg/h", "solute": 2}, "flow_unit: "),
        ({"molar_masses": [18, 60], "solute": 2}, "molar_masses: 2 for 3"),
        ({}, "solute: "),
    ):
        with pytest.raises(tieline.InputError, match=place):
            design(truth, **settings)
    assert design(truth, basis="mass", solute=2, molar_masses=[*M]).solvent.flow == pytest.approx(3)


@pytest.mark.parametrize("settings", [{"basis": "mass"}, {"flow_unit": "kg/h"}])
def test_molar_masses_that_the_data_lack_are_looked_up_and_shown(settings):
    bare = samples.light().model_copy(update={"molar_masses": None})
    found, stated = design(bare, **settings), design(**settings)
    assert found.extract.flows == pytest.approx(stated.extract.flows, rel=1e-4)
    (note,) = set(found.notes) - set(stated.notes)
    assert "60.052 g/mol" in note
    assert design(bare).notes == design().notes


@pytest.mark.parametrize("ratio", [None, 0.3, 1e4])
def test_a_doubtful_fit_is_flagged_with_or_without_a_design(ratio):
    doubtful = samples.light().model_copy(update={"sound": False, "rmsd": 0.1})
    duty = tieline.Duty(**DUTY, solvent_ratio=ratio, temperature=305)
    (outcome,) = tieline.compare_solvents([doubtful], duty).solvents
    assert (outcome.design is None, outcome.minimum_solvent_ratio > 0) == (bool(ratio), True)
    for words in ("not sound", "poorly", "extrapolation"):
        assert sum(words in note for note in outcome.notes) == 1


def test_a_diagram_that_did_not_converge_is_no_finding_about_the_mixture(monkeypatch):
    def fail(_):
        raise tieline.ConvergenceError("no flash")

    fit = samples.light()
    monkeypatch.setattr(diagram._Mapper, "run", fail)
    (outcome,) = tieline.compare_solvents([fit], tieline.Duty(**DUTY)).solvents
    for notes in (outcome.notes, design(fit, target=0.9).notes):
        assert "The minimum solvent ratio could not be worked out." in notes
        assert not any("region" in note for note in notes)


def test_each_solvent_is_its_own_design(compared):
    assert [each.solvent for each in compared.solvents] == ["MIBK", "chloroform"]
    assert [each.on_top for each in compared.solvents] == ["extract", "raffinate"]
    ketone = compared.solvents[0]
    ratio, stages = 1.5 * ketone.minimum_solvent_ratio, ketone.design.stages_needed
    short, own = (design(basis="mass", solvent_ratio=ratio, stages=n) for n in (stages - 1, stages))
    assert short.recovery < 0.95 <= own.recovery == pytest.approx(ketone.design.recovery, abs=1e-3)
    assert ketone.solvent_lost == pytest.approx(2000 * own.raffinate.flows[2], rel=1e-2)
    water, acid, _ = own.extract.flows
    assert ketone.purity == pytest.approx(acid / (acid + water), rel=1e-2)
    assert compared.solvents[1].design.task.feed == pytest.approx([0, 0.2, 0.8])


@pytest.mark.parametrize(("ratio", "cause"), [(0.3, "best recovery"), (1e4, "single liquid")])
def test_a_solvent_that_cannot_do_the_duty_keeps_its_minimum_and_curve(compared, ratio, cause):
    found = tieline.compare_solvents([samples.light()], tieline.Duty(**DUTY, solvent_ratio=ratio))
    (outcome,) = found.solvents
    assert (outcome.design, cause in outcome.notes[0]) == (None, True)
    assert outcome.minimum_solvent_range == pytest.approx(
        compared.solvents[0].minimum_solvent_range
    )
    assert len(outcome.ratios_needed) == 30
    assert tables.comparison_table(found).rows[-1][1] == tables.NOT_FOUND


def test_the_conclusion_says_whether_the_ranges_overlap(compared):
    first = compared.solvents[0]
    least, (low, high) = first.minimum_solvent_ratio, first.minimum_solvent_range
    for factor, words in ((1.001, "overlaps that of other"), (2 * high / low, "no other's range")):
        update = {"solvent": "other", "minimum_solvent_ratio": factor * least}
        other = first.model_copy(update=update | {"minimum_solvent_range": (factor * low, 1e3)})
        said = tables.conclusion(compared.model_copy(update={"solvents": [other, first]}))
        assert "that of MIBK" in said
        assert words in said


@pytest.mark.parametrize(("factor", "words"), [(1, ""), (5, "Do not trust"), (0, "a guess")])
def test_a_loss_that_the_measured_raffinates_do_not_bear_is_flagged(factor, words):
    fit = samples.light()
    lines = [
        line.model_copy(update={"measured": np.array(line.calculated) * [[1, 1, factor], [1] * 3]})
        for line in fit.tie_lines
    ]
    cautions = solvent_loss_cautions(fit.model_copy(update={"tie_lines": lines}), 1, 0, 2)
    assert [words in caution for caution in cautions] == [True] * bool(words)


def test_fits_of_another_duty_are_refused():
    other = samples.named(systems.usual_fit(), "water", "acetone", "MIBK")
    with pytest.raises(tieline.InputError, match=r"acetone .* has no acetic acid"):
        tieline.compare_solvents([samples.light(), other], tieline.Duty(**DUTY))


def test_names_stay_text_in_the_downloads(compared):
    hostile = design(samples.named(systems.usual_fit(), "=1+1", "@acid", "+x"))
    header = next(csv.reader(tables.stream_csv(hostile).decode("utf-8-sig").splitlines()))
    assert all(cell.startswith("'") for cell in header[2:])
    assert "Streams with chloroform" in tables.comparison_csv(compared).decode()


def test_the_commands_give_the_library_s_answers(compared, tmp_path, capsys):
    paths = [tmp_path / "light.json", tmp_path / "heavy.json"]
    for path, result in zip(paths, (samples.light(), samples.heavy()), strict=True):
        path.write_text(result.model_dump_json())
    flows = ["--basis", "mass", "--feed-flow", "2000", "--flow-unit", "kg/h"]
    extract = ["extract", str(paths[0]), "--feed", "0.2", "--solvent-ratio", "3", "--stages", "2"]
    expected = design(basis="mass", feed_flow=2000, flow_unit="kg/h", stages=2)

    assert main([*extract, *flows, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["extract"] == expected.extract.model_dump()
    assert main([*extract, *flows, "--csv"]) == 0
    assert capsys.readouterr().out.encode() == tables.stream_csv(expected)
    assert main([*extract, *flows]) == 0
    assert f"Recovery {100 * expected.recovery:.2f} %" in capsys.readouterr().out
    assert main([*extract, "--flow-unit", "gal"]) == 2
    assert "kg/h" in capsys.readouterr().err
    assert main(["solvents", *map(str, paths), "--solute-fraction", "0.2", *flows, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == compared.model_dump(mode="json")
