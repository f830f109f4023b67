"""What the workbench's routes refuse, and what a refit keeps."""

import threading

import pytest
from fastapi.testclient import TestClient

from tests.pages import samples
from tests.pages.stage import Stage
from tieline.jobs.kinds.tie_lines import FIT
from tieline.regression.options import FitOptions
from tieline.regression.warmup import warm_up
from tieline.store.jobs import get_job, list_jobs
from tieline.web.workbench import gate

PAIRS = ("12", "13", "21", "23", "31", "32")
FORM = {
    "model": "nrtl",
    **{f"a{pair}": "0" for pair in PAIRS},
    **{f"b{pair}": "700" if "2" not in pair else "50" for pair in PAIRS},
    **{f"alpha{pair}": "0.2" for pair in PAIRS},
    **{f"{name}{k}": "1" for name in ("use", "weight") for k in (1, 2, 3)},
}


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    warm_up()
    stage = Stage(tmp_path_factory.mktemp("workbench"))
    stage.client = TestClient(stage.app, base_url="http://127.0.0.1")
    stage.system = stage.add_system(samples.measurements())
    options = FitOptions(optimizer="jade", fixed={"b12": 50}, miscible=[(1, 2)])
    result = samples.result().model_copy(update={"options": options})
    stage.fit = stage.add_result(stage.system, result)
    return stage


def post(stage, action, **changes):
    return stage.client.post(f"/fits/{stage.fit}/workbench/{action}", json=FORM | changes)


@pytest.mark.parametrize(
    ("action", "changes", "cause"),
    [
        ("trial", {"b21": "nan"}, "b21: give a number"),
        ("trial", {"b21": "900000"}, "row 2, column 1"),
        ("trial", {"temperature": "-4"}, "temperature: give a number"),
        ("trial", {"model": "wilson"}, "model: "),
        ("save", {"alpha13": "7"}, "alpha13: give a number from 0 to 1"),
        ("refit", {"weight2": "-1"}, "weight of tie line 2"),
        ("refit", {"use1": "", "use2": ""}, "too few tie lines"),
    ],
)
def test_bad_input_is_named_and_stores_nothing(stage, action, changes, cause):
    before = list_jobs(stage.workspace, FIT.name)
    answer = post(stage, action, **changes)
    assert answer.status_code == 422
    assert cause in answer.json()["detail"]
    assert list_jobs(stage.workspace, FIT.name) == before


@pytest.mark.parametrize(("third", "is_known"), [("toluene", True), ("my solvent", False)])
def test_mass_is_offered_where_the_molar_masses_can_be_looked_up(stage, third, is_known):
    bare = {"components": ["water", "acetone", third], "molar_masses": None, "cas_numbers": None}
    fit = stage.add_result(stage.system, samples.result().model_copy(update=bare))
    page = stage.client.get(f"/fits/{fit}/workbench").text
    assert [text in page for text in ('name="basis"', "kg/h")] == [is_known] * 2
    if is_known:
        feed = {"tool": "feed", "basis": "mass", "feed1": "0.5", "feed2": "0", "feed3": "0.5"}
        asked = FORM | feed | {"temperature": "298.15"}
        answer = stage.client.post(f"/fits/{fit}/workbench/trial", json=asked)
        assert "92.138 g/mol" in answer.text


@pytest.mark.parametrize("search", ["", "afresh"])
def test_a_refit_keeps_what_was_asked_of_the_fit(stage, search):
    job = post(stage, "refit", alpha13="0.3", search=search).json()["id"]
    options = FitOptions(**get_job(stage.workspace, FIT.name, job).options)
    assert options.fixed == {"b12": 50, "alpha13": 0.3}
    assert (options.miscible, options.optimizer) == ([(1, 2)], "auto")
    assert (options.initial is None) == (search == "afresh")


@pytest.mark.parametrize("search", ["", "afresh"])
@pytest.mark.parametrize(
    ("name", "edit", "value"),
    [
        ("b12", {"b12": "75"}, 75),
        ("a_2_1", {"a21": "0.5"}, 0.5),
        ("tau31", {"b31": "596.3"}, 2),
        ("alpha31", {"alpha13": "0.35"}, 0.35),
    ],
)
def test_a_refit_holds_a_fixed_value_as_edited_and_keeps_the_aim(stage, search, name, edit, value):
    known = [(2, 1, 4.5, 298.15)]
    asked = FitOptions(aim="simulation", fixed={name: 0.3}, known_gamma_infinity=known)
    fit = stage.add_result(stage.system, samples.result().model_copy(update={"options": asked}))
    answer = stage.client.post(
        f"/fits/{fit}/workbench/refit", json=FORM | edit | {"search": search}
    )
    options = FitOptions(**get_job(stage.workspace, FIT.name, answer.json()["id"]).options)
    assert options.fixed == {name: pytest.approx(value)}
    assert (options.aim, options.alpha, options.known_gamma_infinity) == (
        "simulation",
        "fit",
        known,
    )


def test_a_fit_without_a_result_has_no_workbench(stage):
    job = stage.queue_fit(stage.system)
    assert stage.client.get(f"/fits/{job}/workbench").url.path == f"/fits/{job}"
    assert stage.client.post(f"/fits/{job}/workbench/trial").status_code == 409


def test_a_trial_does_not_wait_for_the_compiler(stage, monkeypatch):
    compiled = threading.Event()
    compiler = threading.Thread(target=compiled.wait, daemon=True)
    compiler.start()
    monkeypatch.setattr(gate, "prepare_kernels", lambda: compiler)
    monkeypatch.setattr(gate, "is_compiling", compiler.is_alive)
    monkeypatch.setattr(gate, "PATIENCE_SECONDS", 0)
    answer = post(stage, "trial")
    assert (answer.status_code, answer.json()) == (202, {"waiting": gate.COMPILING})
    compiled.set()
    compiler.join()
    assert "RMSD" in post(stage, "trial").json()["verdict"]
