"""What holds for every kind of job."""

import gzip
import json
import re

import pytest

from tests.api.labs import add_system, share
from tests.kinds.running import leases_of, sample, start, work
from tests.pages.samples import MARKUP_NAME
from tieline.jobs.kinds import OFFERED
from tieline.report.exports import formats_of
from tieline.store.studies import settle_studies

pytestmark = pytest.mark.parametrize("kind", OFFERED, ids=lambda kind: kind.name)


def form_of(kind, request):
    return kind.form.format(system_id=request.get("systems", [""])[0])


def test_a_job_is_run_shown_shared_and_deleted(lab, kind):
    api, reader = lab.visitor(), lab.visitor()
    request = sample(kind, MARKUP_NAME + ("\r\n水" if kind.inputs == "none" else "水"), api)
    job = start(api, kind, request)
    path = f"/{kind.collection}/{job}"
    if kind.run:  # otherwise it runs, and has a result, from the start
        assert (api.get(path).json()["status"], api.get(path).json()["result"]) == ("queued", None)
        assert api.get(f"{path}/export").status_code == 409
    assert api.post(f"{path}/share").status_code == 409
    assert 'id="progress"' in api.get(lab.url + path).text

    work(lab.services.database, job)
    result = api.get(path).json()["result"]
    assert json.loads(api.get(f"{path}/events").text.removeprefix("data:"))["status"] == "done"
    token = share(api, job, kind.collection)
    [listed] = api.get(f"/{kind.collection}").json()
    assert (listed["id"], listed["share_url"]) == (job, f"{lab.url}/shared/{token}")
    assert api.get(f"{path}/export").json() == reader.get(f"/shared/{token}").json() == result
    filenames = []
    for name, chosen in formats_of(kind.result).items():
        own = api.get(f"{path}/export?format={name}")
        shared = reader.get(f"/shared/{token}/export?format={name}")
        if chosen.refusal(kind.result.model_validate(result)):
            assert own.status_code == shared.status_code == 422
            continue
        # An office file holds the time of its writing, and a report random ids.
        assert name in ("xlsx", "docx", "zip", "html") or shared.content == own.content
        assert not set(own.raise_for_status().headers["content-disposition"]) & set("<\r\n")
        filenames.append(re.search('filename="(.*?)"', own.headers["content-disposition"])[1])
        assert {"img", name, *kind.name.split("_")} <= set(re.split("[-.]", filenames[-1]))
    assert len(set(filenames)) == len(filenames)
    assert "format: " in api.get(f"{path}/export?format=exe").json()["detail"]
    for page in (path, f"{path}/edit", form_of(kind, request), f"/shared/{token}"):
        text = api.get(lab.url + page).raise_for_status().text
        assert ("&lt;img" in text, MARKUP_NAME in text) == (True, False), page

    api.delete(f"{path}/share").raise_for_status()
    assert reader.get(f"/shared/{token}").status_code == 404
    token = share(api, job, kind.collection)
    api.delete(path).raise_for_status()
    assert (api.get(path).status_code, reader.get(f"/shared/{token}").status_code) == (404, 404)
    assert [each["id"] for each in api.get("/systems").json()] == request.get("systems", [])


def test_a_job_is_named_by_its_owner_alone(lab, kind):
    api, stranger, name = lab.visitor(), lab.visitor(), f"{MARKUP_NAME} 水"
    request = sample(kind, api=api)
    job = work(lab.services.database, start(api, kind, request))
    path, token = f"/{kind.collection}/{job}", share(api, job, kind.collection)
    before = api.get(path).json()
    assert before["name"] is None

    named = api.patch(path, json={"name": f" {MARKUP_NAME}\r\n水 "}).json()
    assert named == before | {"name": name, "title": name}
    for page in (path, form_of(kind, request), f"/shared/{token}"):
        text = api.get(lab.url + page).raise_for_status().text
        assert ("&lt;img" in text, MARKUP_NAME in text) == (True, False), page
    assert "%E6%B0%B4" in api.get(f"{path}/export").headers["content-disposition"]

    for body in ({}, {"name": 1}, {"name": "a" * 121}, {"name": "a\0"}, {"name": "a\ud800"}):
        headers = {"Content-Type": "application/json"}
        assert api.patch(path, content=json.dumps(body), headers=headers).status_code == 422
    refused = [stranger.patch(path, json={"name": "mine"}), stranger.delete(path)]
    refused += [stranger.get(f"{lab.url}{path}/edit"), stranger.post(f"{path}/share")]
    assert [answer.status_code for answer in refused] == [404] * 4
    assert api.get(path).json() == named
    assert api.patch(path, json={"name": " "}).json() == before


def test_a_jobs_request_runs_it_again(lab, kind):
    api, stranger = lab.visitor(), lab.visitor()
    first = api.get(f"/{kind.collection}/{start(api, kind, sample(kind, api=api))}").json()
    second = api.post(f"/{kind.collection}", json=first["request"]).raise_for_status().json()
    assert (second["request"], second["id"] == first["id"]) == (first["request"], False)
    if kind.inputs == "none":
        return
    assert stranger.post(f"/{kind.collection}", json=first["request"]).status_code == 404
    own, other = *first["request"]["systems"], add_system(api)
    statuses = [
        api.post(f"/{kind.collection}", json=first["request"] | {"systems": ids}).status_code
        for ids in ([], [own, own], [other], [other, own])
    ]
    assert statuses == [422, 422, 202, 202 if kind.inputs == "several" else 422]
    api.delete(f"/systems/{own}").raise_for_status()
    [left] = api.get(f"/{kind.collection}").json()
    assert api.get(f"/{kind.collection}/{left['id']}").json()["request"]["systems"] == [other]


def test_cancelling_and_deleting_stop_the_worker(lab, kind):
    api, database = lab.visitor(), lab.services.database
    cancelled, deleted, failed = (start(api, kind, sample(kind, api=api)) for _ in range(3))
    leases = [leases_of(database, job) for job in (cancelled, deleted, failed)]
    assert api.post(f"/{kind.collection}/{cancelled}/cancel").json()["status"] == "cancelled"
    api.delete(f"/{kind.collection}/{deleted}").raise_for_status()
    held = [{lease.fail("no answer") for lease in each} for each in leases]
    assert held == [{False}, {False}, {True}]
    settle_studies(database)
    assert "was cancelled" in api.get(f"{lab.url}/{kind.collection}/{cancelled}").text
    cause = "No answer." if kind.run else "Every run failed."
    assert cause in api.get(f"{lab.url}/{kind.collection}/{failed}").text


@pytest.mark.parametrize("word", ["a\0", "a\ud800"], ids=ascii)
def test_text_that_cannot_be_stored_is_refused(lab, kind, word):
    api, headers = lab.visitor(), {"Content-Type": "application/json"}
    if kind.inputs == "none":
        request = sample(kind, word)
    else:
        options = {"distinct": [word]} if kind.name == "joint" else {"solute": word}
        request = sample(kind, api=api) | (options if kind.run else {"fit": options})
    body = json.dumps(request)
    assert api.post(f"/{kind.collection}", content=body, headers=headers).status_code == 422
    assert api.get(f"/{kind.collection}").json() == []


def test_a_job_moves_with_its_workspace(lab, kind):
    source, target = lab.visitor(), lab.visitor()
    job = work(lab.services.database, start(source, kind, sample(kind, api=source)))
    before = source.patch(f"/{kind.collection}/{job}", json={"name": "Kept"}).json()
    archive = gzip.decompress(source.get("/workspace/export").content)
    *earlier, last, end = archive.splitlines()
    for damage in ({"options": {"no": 1}}, {"result": {}}, {"name": "a" * 121}):
        damaged = b"\n".join([*earlier, json.dumps(json.loads(last) | damage).encode(), end])
        assert target.post("/workspace/import", files={"file": damaged}).status_code == 422
    target.post("/workspace/import", files={"file": archive}).raise_for_status()
    [moved] = target.get(f"/{kind.collection}").json()
    after = json.dumps(target.get(f"/{kind.collection}/{moved['id']}").json())
    after = after.replace(moved["id"], job)
    for old, new in zip(source.get("/systems").json(), target.get("/systems").json(), strict=True):
        after = after.replace(new["id"], old["id"])
    assert json.loads(after) == before
