"""Studies as jobs. The test itself plays the workers and the caretaker."""

import gzip
import json

import pytest

from tests.api.labs import Lab, add_fit, add_study, add_system, share
from tieline.intake.examples import template
from tieline.store.leases import claim, recover
from tieline.store.scheduling import Pool, claim_next
from tieline.store.studies import settle_studies


@pytest.fixture
def api(lab):
    return lab.visitor()


def statuses(study):
    return [run["status"] for run in study["result"]["runs"]]


def imported(api, archive):
    return api.post("/workspace/import", files={"file": ("w.jsonl.gz", archive)})


def test_results_come_as_runs_end(lab, api):
    study_id = add_study(api, add_system(api))
    first, second = lab.runs_of(study_id)
    lab.end_runs([first], rmsd=0.02)
    recover(lab.services.database)  # the study has no lease, and is no orphan
    study = api.get(f"/studies/{study_id}").json()
    assert (study["status"], study["progress"]) == ("running", 0.5)
    assert study["result"]["pooled"][0]["rmsd"] == pytest.approx(0.02)
    assert api.post(f"/studies/{study_id}/share").status_code == 409

    claim(lab.services.database, second, "the test").fail("no r and q")
    settle_studies(lab.services.database)
    study = api.get(f"/studies/{study_id}").json()
    assert (study["status"], statuses(study)) == ("done", ["done", "failed"])
    assert "1 of 1 failed: no r and q" in api.get(f"{lab.url}/studies/{study_id}").text
    assert "no r and q" in api.get(f"/studies/{study_id}/export?format=csv").text
    assert api.get(f"/studies/{study_id}/export?format=pdf").status_code == 422
    assert api.get(f"/fits/{first}").status_code == 404


def test_a_study_fails_if_every_run_does(lab, api):
    study_id = add_study(api, add_system(api), compare={})
    claim(lab.services.database, *lab.runs_of(study_id), "the test").fail("no r and q")
    settle_studies(lab.services.database)
    assert api.get(f"/studies/{study_id}").json()["status"] == "failed"
    assert "no r and q" in api.get(f"{lab.url}/studies/{study_id}").text


def test_cancelling_stops_the_runs_and_keeps_the_results(lab, api):
    study_id = add_study(api, add_system(api), repeats=2)
    first, second, *_ = lab.runs_of(study_id)
    lab.end_runs([first])
    lease = claim(lab.services.database, second, "the test")
    study = api.post(f"/studies/{study_id}/cancel").json()
    assert statuses(study) == ["done", "cancelled", "cancelled", "cancelled"]
    assert not lease.is_held()
    settle_studies(lab.services.database)
    assert api.get(f"/studies/{study_id}").json()["status"] == "cancelled"


def test_deleting_a_system_deletes_its_studies_and_no_others(lab, api):
    kept, deleted = add_system(api), add_system(api)
    both, other = lab.add_finished_study(api, kept, deleted), lab.add_finished_study(api, kept)
    token = share(api, both, "studies")
    assert lab.visitor().delete(f"/systems/{deleted}").status_code == 404
    assert api.get(f"/shared/{token}").status_code == 200
    api.delete(f"/systems/{deleted}").raise_for_status()
    assert api.get(f"/shared/{token}").status_code == 404
    assert [study["id"] for study in api.get("/studies").json()] == [other]
    assert lab.runs_of(both) == []


def test_a_strangers_system_cannot_be_studied(lab, api):
    body = {"systems": [add_system(api), add_system(lab.visitor())]}
    assert api.post("/studies", json=body).status_code == 404
    assert api.get("/studies").json() == []


def test_names_stay_text(lab, api):
    system = add_system(api, template().replace(b"water", b"<img src=x>"))
    study_id = lab.add_finished_study(api, system, add_system(api))
    for page in ("studies", f"studies/{study_id}", f"shared/{share(api, study_id, 'studies')}"):
        text = api.get(f"{lab.url}/{page}").raise_for_status().text
        assert "&lt;img src=x&gt;" in text
        assert "<img src=x>" not in text


def test_studies_move_with_their_workspace(lab, api):
    system, other = add_system(api), lab.visitor()
    done = api.get(f"/studies/{lab.add_finished_study(api, system)}").json()
    lab.end_runs(lab.runs_of(add_study(api, system))[:1])
    archive = api.get("/workspace/export").content
    imported(other, archive).raise_for_status()
    half, whole = (other.get(f"/studies/{s['id']}").json() for s in other.get("/studies").json())
    assert (whole["status"], whole["result"]) == ("done", done["result"])
    assert (half["status"], statuses(half)) == ("cancelled", ["done", "cancelled"])

    lines = gzip.decompress(archive).splitlines()
    orphans = b"\n".join(line for line in lines if json.loads(line).get("kind") != "study")
    assert "belongs to a study" in imported(other, orphans).json()["detail"]


def test_limits_and_turns(tmp_path):
    with Lab.running("sqlite", tmp_path, max_study_runs=6, max_waiting_jobs=2) as lab:
        api = lab.visitor()
        system = add_system(api)
        for options, cause in (
            ({"repeats": 7}, "TIELINE_MAX_STUDY_RUNS"),
            ({"compare": {"population": [10, 2001]}}, "TIELINE_MAX_POPULATION"),
            ({"compare": {"iterations": [10, 20_001]}}, "TIELINE_MAX_ITERATIONS"),
            ({"systems": []}, "at least one"),
            ({"systems": [system, system]}, "twice"),
        ):
            answer = api.post("/studies", json={"systems": [system]} | options)
            assert (answer.status_code, cause in answer.json()["detail"]) == (422, True), cause

        runs, fit = lab.runs_of(add_study(api, system, repeats=3)), add_fit(api, system)
        assert api.post("/studies", json={"systems": [system]}).status_code == 429
        database, pool = lab.services.database, Pool("pool", 3)
        assert claim_next(database, pool, "first").lease.give_way()  # now known to be long
        turns = [claim_next(database, pool, holder) for holder in "abc"]
        assert [turn.lease.job_id for turn in turns] == [fit, *runs[:2]]
