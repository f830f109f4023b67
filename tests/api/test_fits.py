import json
import re
from contextlib import ExitStack
from urllib.parse import unquote

import pytest

from tieline.regression.options import FitOptions


def events(response):
    lines = response.iter_lines()
    return (json.loads(line.removeprefix("data: ")) for line in lines if line.startswith("data: "))


def test_options_are_named_as_on_the_command_line(api, system):
    path = f"/systems/{system['id']}/fits"
    default = api.post(path)
    chosen = api.post(path, json={"optimizer": "pso-c", "allow-unsound": True})

    assert default.status_code == chosen.status_code == 202
    assert FitOptions(**default.json()["options"]) == FitOptions()
    assert FitOptions(**chosen.json()["options"]) == FitOptions(
        optimizer="pso-c", allow_unsound=True
    )
    assert [fit["id"] for fit in api.get(path).json()] == [
        chosen.json()["id"],
        default.json()["id"],
    ]


def test_bad_options_are_explained_and_start_nothing(api, system):
    path = f"/systems/{system['id']}/fits"
    for body, cause in [
        (b'{"optimizer": "guess"}', "optimizer: give 'auto'"),
        (b'{"colour": 1}', "colour: "),
        (b'{"bounds": [NaN, 1]}', "bounds.0: "),
        (b'{"bounds": [2, 1]}', "low end"),
        (b'{"miscible": [["water", "tea"]]}', "no component 'tea'"),
        (b'{"fixed": {"\\ud800\\u0000": 1}}', "fixed"),
        (b'{"seed": ', "not JSON"),
        (b"[]", "body: "),
    ]:
        refused = api.post(path, content=body, headers={"Content-Type": "application/json"})
        assert refused.status_code == 422, body
        assert cause in refused.json()["detail"]
    as_form = api.post(path, data={"seed": "1"})
    assert "application/json" in as_form.json()["detail"]
    assert api.get(path).json() == []


def test_a_waiting_fit_says_why(api, services, fit, monkeypatch):
    assert (fit["status"], fit["progress"], fit["result"]) == ("queued", 0, None)
    assert (fit["stage"], fit["compiling"]) == ("Waiting for a free worker", False)
    monkeypatch.setattr(services.queue, "compiling", True)
    waiting = api.get(f"/fits/{fit['id']}").json()
    assert waiting["compiling"]
    assert waiting["stage"].startswith("Compiling")


def test_progress_is_streamed_and_survives_a_reconnection(api, fit, lease, result):
    path = f"/fits/{fit['id']}/events"
    with api.stream("GET", path) as response:
        assert response.headers["content-type"].startswith("text/event-stream")
        stream = events(response)
        assert next(stream)["status"] == "running"
        lease.renew(0.5, "two\n\nlines", [(5, 0.5)])
        halfway = next(stream)
    assert (halfway["progress"], halfway["stage"]) == (0.5, "two\n\nlines")
    assert halfway["convergence"] == [[5, 0.5]]

    with api.stream("GET", path) as response:
        stream = events(response)
        assert next(stream) == halfway
        lease.finish(result, [])
        assert [(event["status"], event["progress"]) for event in stream] == [("done", 1)]


def test_more_streams_than_threads_or_connections_block_nothing(api, fit):
    with ExitStack() as stack:
        streams = [
            events(stack.enter_context(api.stream("GET", f"/fits/{fit['id']}/events")))
            for _ in range(50)
        ]
        assert {next(stream)["status"] for stream in streams} == {"queued"}
        assert api.post(f"/fits/{fit['id']}/cancel").json()["status"] == "cancelled"
        for stream in streams:
            assert [event["status"] for event in stream] == ["cancelled"]


def test_deleting_the_system_ends_its_fit_and_its_stream(api, system, fit, lease):
    with api.stream("GET", f"/fits/{fit['id']}/events") as response:
        stream = events(response)
        next(stream)
        api.delete(f"/systems/{system['id']}")
        assert list(stream) == []
    assert not lease.is_held()


def test_a_fit_without_a_result_cannot_be_exported_or_shared(api, fit, lease):
    lease.fail("no split was found")
    path = f"/fits/{fit['id']}"
    assert api.get(path).json()["error"] == "no split was found"
    for refused in (api.get(f"{path}/export"), api.post(f"{path}/share")):
        assert refused.status_code == 409
        assert "failed" in refused.json()["detail"]


def test_the_result_is_the_same_everywhere(api, system, done, result):
    assert api.post(f"{done}/cancel").json()["status"] == "done"
    assert api.get(done).json()["result"] == result
    assert api.get(f"{done}/export?format=json").json() == result
    (listed,) = api.get(f"/systems/{system['id']}/fits").json()
    assert (listed["rmsd"], listed["sound"]) == (0.25, False)

    unknown = api.get(f"{done}/export?format=doc")
    assert unknown.status_code == 422
    assert "json, csv" in unknown.json()["detail"]


def test_component_names_cannot_reach_into_the_headers(api, done):
    download = api.get(f"{done}/export?format=csv")
    assert download.headers["content-type"].startswith("text/csv")
    assert "set-cookie" not in download.headers
    names = re.fullmatch(
        r"""attachment; filename="[\w-]+\.csv"; filename\*=UTF-8''([\w%-]+\.csv)""",
        download.headers["content-disposition"],
        re.ASCII,
    )
    assert "水" in unquote(names[1])
    assert len(unquote(names[1]).encode()) <= 255


@pytest.mark.parametrize("ending", ["revoked", "system deleted"])
def test_a_share_link_opens_one_result_until_it_ends(api, system, done, result, ending):
    url = api.post(f"{done}/share").json()["url"]
    base, token = url.split("/shared/")
    assert f"{base}/api/v1/" == api.base_url
    assert api.post(f"{done}/share").json()["url"] == api.get(done).json()["share_url"] == url
    assert api.get(f"/shared/{token}").json() == result
    assert api.get(f"/shared/{token}/export").json() == result
    assert api.get(f"/fits/{token}").status_code == 404
    assert api.get(done.replace("fits", "shared")).status_code == 404

    target = f"{done}/share" if ending == "revoked" else f"/systems/{system['id']}"
    assert api.delete(target).status_code == 204
    assert api.get(f"/shared/{token}").status_code == 404
    assert api.get(f"/shared/{token}/export").status_code == 404


def test_a_new_link_is_not_the_revoked_one(api, done):
    revoked = api.post(f"{done}/share").json()["url"]
    api.delete(f"{done}/share")
    assert api.post(f"{done}/share").json()["url"] != revoked


def test_a_share_link_keeps_the_path_prefix(api_under_prefix, done):
    url = api_under_prefix.post(f"{done}/share").json()["url"]
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/lab/tieline/shared/[0-9a-f]{32}", url)
