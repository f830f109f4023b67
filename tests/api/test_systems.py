import socket

import pytest

from tieline.intake import read_bytes
from tieline.intake.examples import EXAMPLES, template

HEADER = b"T/K,a (I),b (I),c (I),a (II),b (II),c (II)\n"
ROW = b"298.15,0.9,0.08,0.02,0.05,0.15,0.8\n"


def upload(api, content, name="data.csv", **fields):
    return api.post("/systems", files={"file": (name, content)}, data=fields)


def test_an_upload_is_listed_shown_and_deleted(api):
    created = upload(api, api.get("/template").content)
    assert created.status_code == 201
    system = created.json()
    path = f"/systems/{system['id']}"

    assert system["components"] == ["water", "acetone", "toluene"]
    expected = read_bytes(template(), "").compositions.tolist()
    assert [line["measured"] for line in system["tie_lines"]] == expected
    assert api.get(path).json() == system
    assert api.get(f"{path}/file").content == template()
    assert [listed["id"] for listed in api.get("/systems").json()] == [system["id"]]

    assert api.delete(path).status_code == 204
    assert api.get(path).status_code == api.delete(path).status_code == 404
    assert api.get("/systems").json() == []


def test_every_example_becomes_a_system(api):
    for name in EXAMPLES:
        assert api.post(f"/examples/{name}").status_code == 201
    newest_first = [example.filename for example in reversed(EXAMPLES.values())]
    assert [system["filename"] for system in api.get("/systems").json()] == newest_first

    unknown = api.post("/examples/tea")
    assert unknown.status_code == 404
    assert all(name in unknown.json()["detail"] for name in EXAMPLES)


def test_a_field_supplies_the_temperature_that_a_file_leaves_open(api):
    rows = template().splitlines()[-7:]
    content = b"\n".join(row.split(b",", 1)[1] for row in rows)
    system = upload(api, content, temperature="310", basis="").json()
    assert {line["T"] for line in system["tie_lines"]} == {310}
    assert "temperature" in upload(api, content, temperature="nan").json()["detail"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", ["empty"]),
        (HEADER + ROW + ROW.replace(b"0.15", b"abc"), ["3", "b (II)", "abc"]),
        (HEADER + ROW, ["too few tie lines"]),
        (bytes(range(256)), []),
        (template().replace(b"water", b"wa\x00ter"), []),
    ],
    ids=["empty", "text", "one tie line", "binary", "NUL in a name"],
)
def test_bad_files_are_explained_and_not_stored(api, content, words):
    refused = upload(api, content)
    assert refused.status_code == 422
    for word in ["data.csv: ", *words]:
        assert word in refused.json()["detail"]
    assert api.get("/systems").json() == []


def test_a_missing_file_is_named(api):
    refused = api.post("/systems")
    assert (refused.status_code, refused.json()) == (422, {"detail": "file: this is missing"})


def test_the_size_limit_is_exact(api, services):
    full = template().ljust(services.settings.max_upload_bytes, b"\n")
    refused = upload(api, full + b"\n")
    assert refused.status_code == 413
    assert "0.05 MB" in refused.json()["detail"]
    assert api.get("/systems").json() == []
    assert upload(api, full).status_code == 201


@pytest.mark.parametrize("chunked", [False, True])
def test_an_oversized_upload_is_refused_before_it_ends(api, chunked):
    start = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
    start += b"1" * 100_000
    framing = b"Transfer-Encoding: chunked" if chunked else b"Content-Length: 1000000000"
    request = (
        b"POST /api/v1/systems HTTP/1.1\r\nHost: 127.0.0.1\r\n"
        b"Content-Type: multipart/form-data; boundary=b\r\n" + framing + b"\r\n\r\n"
    )
    if chunked:
        request += b"%x\r\n%s\r\n" % (len(start), start)
    with socket.create_connection((api.base_url.host, api.base_url.port), timeout=60) as connection:
        connection.sendall(request)
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_a_file_name_is_only_a_name(api):
    body = b'--b\r\nContent-Disposition: form-data; name="file"; filename="../../x\x00\x1b;y.csv"'
    body += b"\r\n\r\n" + template() + b"\r\n--b--\r\n"
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    system = api.post("/systems", content=body, headers=headers).json()
    assert system["filename"] == "x;y.csv"
    download = api.get(f"/systems/{system['id']}/file")
    assert download.headers["content-disposition"] == 'attachment; filename="x-y.csv"'


def test_unknown_ids_are_not_found_on_any_route(api, done):
    paths = api.get("/openapi.json").json()["paths"]
    routes = [(method, path) for path in paths if "{" in path for method in paths[path]]
    assert len(routes) >= 14
    for method, path in routes:
        for unknown in ("0" * 32, "%00", "' OR '1'='1"):
            url = path[: path.index("{")] + unknown + path[path.index("}") + 1 :]
            answer = api.request(method, url, json={"name": "a"} if method == "patch" else None)
            assert (answer.status_code, type(answer.json()["detail"])) == (404, str), url


def test_health_tells_which_part_is_down(api, services, monkeypatch):
    assert api.get("/health").status_code == 200
    monkeypatch.setattr(services.queue, "up", False)
    health = api.get("/health")
    assert health.status_code == 503
    assert health.json() == {"database": True} | dict.fromkeys(
        ("queue", "workers", "compiling", "disk_full"), False
    )


def test_no_viewer_that_needs_a_cdn_is_served(api):
    for path in ("/docs", "/redoc", "/api/v1/docs", "/api/v1/redoc"):
        assert api.get(api.base_url.join(path)).status_code == 404
