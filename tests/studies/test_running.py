"""Real studies with tiny budgets, in Python and on the command line."""

import json

import pytest

import tieline
from tieline.cli import main
from tieline.intake.examples import template
from tieline.regression.studies.design import plan_runs

TINY = {"population": 8, "iterations": 4, "allow_unsound": True}
TINY_FLAGS = ["--population=8", "--iterations=4", "--allow-unsound"]


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(template())
    return str(path)


def test_repeats_differ_and_each_can_be_repeated_as_a_fit(path):
    data, seen = tieline.read(path), []
    options = tieline.StudyOptions(compare={"optimizer": ["jde", "ga"]}, fit=TINY, repeats=2)
    result = tieline.study(data, options, seen.append, threads=2)
    assert len({str(run.outcome.parameters) for run in result.runs}) == 4
    for run in result.runs:
        choices = result.variants[run.variant].choices
        alone = tieline.fit(data, tieline.FitOptions(**TINY, **choices, seed=run.seed))
        assert (run.outcome.parameters, run.outcome.rmsd) == (alone.parameters, alone.rmsd)
    assert seen[-1].fraction == 1
    assert tieline.StudyResult.model_validate_json(result.model_dump_json()) == result


def test_neighbouring_seeds_share_no_repeat():
    studies = [tieline.StudyOptions(fit={"seed": seed}, repeats=50) for seed in (1, 2)]
    assert len({run.options.seed for each in studies for run in plan_runs(each, 1)}) == 100


def test_a_variant_takes_only_the_shared_options_that_it_can_have():
    options = tieline.StudyOptions(
        compare={"model": ["nrtl", "margules2"], "optimizer": ["pso-i", "jde", "auto"]},
        fit={"preset": "hebboul-pso", "alpha": "fit", "finish": "nelder-mead"},
    )
    swarm, jde, auto, margules, *_ = (run.options for run in plan_runs(options, 1))
    assert (swarm.controls["w"], jde.controls, jde.bounds) == (0.729, {}, (-15, 15))
    assert (jde.finish, auto.finish) == ("nelder-mead", "none")
    assert (swarm.alpha, margules.alpha) == ("fit", 0.2)


def test_raising_from_the_callback_stops_a_study(path):
    def stop(_):
        raise InterruptedError

    endless = tieline.StudyOptions(fit={"optimizer": "jde", "iterations": 10**7}, repeats=9)
    with pytest.raises(InterruptedError):
        tieline.study(tieline.read(path), endless, stop)


def test_the_command_sweeps_and_shows_a_refused_run(path, capsys):
    flags = ["--optimizer=jde", *TINY_FLAGS, "--model=nrtl,margules2", "--fixed=alpha12=0.3"]
    assert main(["study", path, *flags, "--bounds=-5,5", "--bounds=-9,9", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["variants"][1]["label"] == "nrtl, bounds -9 to 9"
    assert [run["status"] for run in result["runs"]] == ["done", "done", "failed", "failed"]
    assert main(["study", path, *flags]) == 0
    assert "Two-suffix Margules: 1 of 1 failed: fixed" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--optimizer=jde,simplex"], "--optimizer jde,simplex: give 'auto'"),
        (["--model=nrtl,nrtl"], "a value of model is given twice"),
        (["--optimizer=jde,code", "--population=5,50"], "code needs at least 6"),
        (["--bounds=1,2", "--bounds=3"], "--bounds 1,2 3: give two numbers"),
        (["--repeats=0"], "--repeats 0: "),
        (["--miscible=1,9"], "no run is possible"),
    ],
)
def test_a_bad_design_is_refused(path, capsys, flags, cause):
    assert main(["study", path, *flags]) == 2
    assert cause in capsys.readouterr().err
