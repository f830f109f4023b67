"""What holds for every kind of stand-alone job."""

import gzip
import json

import pytest

from tests.api.labs import share
from tests.pages.samples import MARKUP_NAME
from tests.standalone.running import sample, start, work
from tieline.report.exports import formats_of
from tieline.store.leases import claim
from tieline.store.standalone import STANDALONE

pytestmark = pytest.mark.parametrize("kind", STANDALONE.values(), ids=STANDALONE)


def test_a_job_is_run_shown_shared_and_deleted(lab, kind):
    api, reader = lab.visitor(), lab.visitor()
    job = start(api, kind, sample(kind, MARKUP_NAME + "\r\n水"))
    path = f"/{kind.collection}/{job}"
    assert (api.get(path).json()["status"], api.get(path).json()["result"]) == ("queued", None)
    assert [api.get(f"{path}/export").status_code, api.post(f"{path}/share").status_code] == [
        409
    ] * 2
    assert 'id="progress"' in api.get(lab.url + path).text

    work(lab.services.database, job)
    result = api.get(path).json()["result"]
    assert json.loads(api.get(f"{path}/events").text.removeprefix("data:"))["status"] == "done"
    token = share(api, job, kind.collection)
    [listed] = api.get(f"/{kind.collection}").json()
    assert (listed["id"], listed["share_url"]) == (job, f"{lab.url}/shared/{token}")
    assert api.get(f"{path}/export").json() == reader.get(f"/shared/{token}").json() == result
    for name in formats_of(kind.result):
        own = api.get(f"{path}/export?format={name}").raise_for_status()
        assert reader.get(f"/shared/{token}/export?format={name}").content == own.content
        assert not set(own.headers["content-disposition"]) & set("<\r\n")
    assert "format: " in api.get(f"{path}/export?format=exe").json()["detail"]
    for page in (path, f"{path}/edit", f"/{kind.name}", f"/shared/{token}"):
        text = api.get(lab.url + page).raise_for_status().text
        assert ("&lt;img" in text, MARKUP_NAME in text) == (True, False), page

    api.delete(f"{path}/share").raise_for_status()
    assert reader.get(f"/shared/{token}").status_code == 404
    token = share(api, job, kind.collection)
    api.delete(path).raise_for_status()
    assert (api.get(path).status_code, reader.get(f"/shared/{token}").status_code) == (404, 404)


def test_cancelling_and_deleting_stop_the_worker(lab, kind):
    api = lab.visitor()
    cancelled, deleted, failed = (start(api, kind, sample(kind)) for _ in range(3))
    leases = [claim(lab.services.database, job, "the test") for job in (cancelled, deleted, failed)]
    assert api.post(f"/{kind.collection}/{cancelled}/cancel").json()["status"] == "cancelled"
    api.delete(f"/{kind.collection}/{deleted}").raise_for_status()
    assert [lease.fail("no answer") for lease in leases] == [False, False, True]
    assert "was cancelled" in api.get(f"{lab.url}/{kind.collection}/{cancelled}").text
    assert "No answer." in api.get(f"{lab.url}/{kind.collection}/{failed}").text


@pytest.mark.parametrize("word", ["a\0", "a\ud800"], ids=ascii)
def test_text_that_cannot_be_stored_is_refused(lab, kind, word):
    api, headers = lab.visitor(), {"Content-Type": "application/json"}
    body = json.dumps(sample(kind, word))
    assert api.post(f"/{kind.collection}", content=body, headers=headers).status_code == 422
    assert api.get(f"/{kind.collection}").json() == []


def test_a_job_moves_with_its_workspace(lab, kind):
    source, target = lab.visitor(), lab.visitor()
    job = work(lab.services.database, start(source, kind, sample(kind)))
    archive = gzip.decompress(source.get("/workspace/export").content)
    header, line, end = archive.splitlines()
    for damage in ({"options": {}}, {"result": {}}):
        damaged = b"\n".join([header, json.dumps(json.loads(line) | damage).encode(), end])
        assert target.post("/workspace/import", files={"file": damaged}).status_code == 422
    target.post("/workspace/import", files={"file": archive}).raise_for_status()
    [moved] = target.get(f"/{kind.collection}").json()
    before = source.get(f"/{kind.collection}/{job}").json()
    assert target.get(f"/{kind.collection}/{moved['id']}").json() == before | {"id": moved["id"]}
