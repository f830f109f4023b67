"""What one workspace of a shared server may hold."""

import gzip

import pytest

from tests.api.labs import Lab, add_fit, add_pair, add_system, bearer, key_of
from tests.api.test_archive import contents, send
from tests.databases import BACKENDS
from tests.kinds.running import sample
from tests.pages import samples
from tieline.archive import reading
from tieline.intake.examples import template
from tieline.jobs.kinds import OFFERED
from tieline.store.leases import claim
from tieline.store.usage import used_bytes
from tieline.store.workspaces import find_workspace

LIMIT = 60_000
UPLOAD = {"file": ("a.csv", template())}


def is_past_the_limit(answer):
    return answer.status_code == 413 and "TIELINE_MAX_WORKSPACE_BYTES" in answer.json()["detail"]


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_full_workspace_takes_nothing_more_yet_moves_and_recovers(backend, tmp_path):
    with Lab.running(backend, tmp_path, max_workspace_bytes=LIMIT) as lab:
        api, other, database = lab.visitor(), lab.visitor(), lab.services.database
        requests = {kind.collection: sample(kind, api=api) for kind in OFFERED}
        waiting = [add_fit(api, add_system(api)) for _ in range(2)]
        while (answer := api.post("/systems", files=UPLOAD)).is_success:
            last = answer.json()["id"]
        assert is_past_the_limit(answer)
        workspace = find_workspace(database, key_of(api))
        assert 0.9 * LIMIT < used_bytes(workspace) <= LIMIT
        result = samples.result(samples.measurements()).model_dump(mode="json")
        for fit in waiting:
            assert claim(database, fit, "the test").finish(result, [])
        assert used_bytes(workspace) > LIMIT

        before = lab.rows()
        refused = [api.post(f"/{path}", json=request) for path, request in requests.items()]
        refused += [api.post("/examples/binary")]
        refused += [lab.visitor().post("/systems", files=UPLOAD, headers=bearer(key_of(api)))]
        assert all(map(is_past_the_limit, refused))
        with pytest.raises(Exception, match="413"):
            add_pair(api)
        assert lab.rows() == before

        archive = api.get("/workspace/export").content
        assert send(api, archive).json()["systems"] == 0
        assert send(other, archive).status_code == 201
        assert contents(other) == contents(api)
        half_full = lab.visitor()
        for _ in range(10):
            add_system(half_full)
        before = lab.rows()
        assert is_past_the_limit(send(half_full, archive))
        assert is_past_the_limit(send(half_full, gzip.decompress(archive) * 9))
        assert lab.rows() == before

        for path in (f"/systems/{last}", *(f"/fits/{fit}" for fit in waiting)):
            api.delete(path).raise_for_status()
        assert api.post("/systems", files=UPLOAD).status_code == 201


def test_a_personal_workspace_has_no_limit_but_that_on_one_line(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "_LONGEST_LINE_BYTES", 0)
    limits = {"max_workspace_bytes": 1, "max_upload_bytes": 5000}
    with Lab.running("sqlite", tmp_path, mode="personal", **limits) as lab:
        api = lab.visitor()
        for _ in range(15):
            add_system(api)
        plain = gzip.decompress(api.get("/workspace/export").content)
        assert send(api, plain).json()["already_here"] == 15
        endless = send(api, gzip.compress(plain.splitlines(keepends=True)[0] + b" " * 50_000))
        assert (endless.status_code, "a line of the archive" in endless.text) == (413, True)
