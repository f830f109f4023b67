"""Every route of the application, pages included, tried by those who should get nothing.

The routes are read from the application. One with a new kind of id in its path fails here until
`furnish` makes such a thing, and one that needs a body until `BODIES` has it.
"""

import gzip
import itertools
import re
from types import SimpleNamespace

import pytest
from fastapi.routing import iter_route_contexts
from starlette.routing import Mount

from tests.api.labs import Lab, add_fit, add_pair, add_study, add_system, bearer, key_of, share
from tests.kinds.running import SELF_CONTAINED, sample, start, work
from tieline.intake.examples import template
from tieline.jobs.kinds import OFFERED
from tieline.jobs.kinds.article import ARTICLE
from tieline.jobs.kinds.joint import JOINT

PRIVATE, PUBLISHED = "privatol", "publishene"

# Path parameters that name nobody's data.
COMMON = {"name": ["binary"], "folder": ["styles"], "published_id": ["0" * 32]}
# Keywords of the request, by method and path.
UPLOAD = {"files": {"file": ("a.csv", template())}}
BODIES = {
    ("POST", path): UPLOAD
    for path in ("/api/v1/systems", "/import/needed", "/import/reading", "/import/parts")
}
BODIES |= {
    ("PATCH", f"/api/v1/{kind.collection}/{{{kind.name}_id}}"): {"json": {"name": "renamed"}}
    for kind in OFFERED
}
BODIES["PATCH", "/api/v1/systems/{system_id}"] = {"json": {"note": "noted"}}
WITHOUT_PASSWORD = {
    ("GET", "/api/v1/health"),
    ("POST", "/api/v1/access"),
    ("POST", "/numbers"),
    ("GET", "/static/{folder}/{name}"),
}


def routes(app, prefix=""):
    for route in iter_route_contexts(app.routes):
        if isinstance(route.original_route, Mount):
            assert route.original_route.routes, f"cannot see into {route.path}"
            yield from routes(route.original_route, prefix + route.path)
        else:
            yield from ((method, prefix + route.path) for method in sorted(route.methods))


def parameters(path):
    return re.findall(r"{(\w+)", path)


def attempts(lab, client, values, **options):
    """(method, path, answer) of every route, with every combination of `values` in its path."""
    for method, path in routes(lab.app):
        for chosen in itertools.product(*(values[name] for name in parameters(path))):
            url = lab.url + re.sub(r"{.*?}", "{}", path).format(*chosen)
            body = BODIES.get((method, path), {})
            with client.stream(method, url, **body, **options) as answer:
                is_endless = "event-stream" in answer.headers.get("content-type", "")
                content = next(answer.iter_bytes()) if is_endless else answer.read()
            text = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
            answer.everything = f"{answer.headers.multi_items()} {text.decode(errors='replace')}"
            yield method, path, answer


def furnish(lab, api, wanted=None):
    """With `wanted`, the slow kinds of job are made only if their id is among those names."""
    system = add_system(api, template().replace(b"water", PRIVATE.encode()), f"{PRIVATE}.csv")
    published = lab.add_result(api, system, (PUBLISHED, "b", "c"))
    fits = [published, lab.add_result(api, system, (PRIVATE, "b", "c")), add_fit(api, system)]
    ids = {"system_id": [system], "fit_id": fits}
    studied = add_system(api, template().replace(b"water", PUBLISHED.encode()))
    ids["system_id"].append(studied)
    ids["study_id"] = [lab.add_finished_study(api, studied), add_study(api, system)]
    ids["pair_id"] = [add_pair(api, PRIVATE)]
    token, key = share(api, published), key_of(api)
    tokens = [token, share(api, ids["study_id"][0], "studies")]
    for kind in (*SELF_CONTAINED, ARTICLE, JOINT):
        if wanted is not None and f"{kind.name}_id" not in wanted:
            continue
        words = PUBLISHED, PRIVATE, PRIVATE
        own = ids[f"{kind.name}_id"] = [start(api, kind, sample(kind, word, api)) for word in words]
        for job in own[:2]:
            work(lab.services.database, job)
        tokens.append(share(api, own[0], kind.collection))
    return SimpleNamespace(
        api=api,
        ids=ids,
        token=token,
        values=COMMON | ids | {"token": tokens},
        secrets=[PRIVATE, key, *itertools.chain(*ids.values())],
    )


@pytest.fixture(scope="module")
def owner(lab):
    return furnish(lab, lab.visitor())


@pytest.mark.parametrize(
    "holding", ["another cookie", "another key", "nothing", "token as key", "token as cookie"]
)
def test_a_stranger_sees_and_changes_nothing(lab, owner, holding):
    stranger, headers = lab.visitor(), {"Cookie": ""}
    if holding == "another cookie":
        headers = {"Cookie": f"tieline_workspace={key_of(stranger)}"}
    elif holding == "another key":
        headers |= bearer(key_of(stranger))
    elif holding == "token as key":
        headers |= bearer(owner.token)
    elif holding == "token as cookie":
        headers = {"Cookie": f"tieline_workspace={owner.token}"}
    # An id is no token, and a token is no id.
    values = COMMON | {name: [*ids, owner.token] for name, ids in owner.ids.items()}
    values["token"] = [*itertools.chain(*owner.ids.values())]
    before = lab.rows()

    for method, path, answer in attempts(lab, stranger, values, headers=headers):
        for secret in (*owner.secrets, PUBLISHED, owner.token):
            assert secret not in answer.everything, (method, path)
        assert answer.status_code < 500, (method, path)
        if set(parameters(path)) - set(COMMON):
            refusal = 401 if holding == "token as key" and "{token}" not in path else 404
            assert answer.status_code == refusal, (method, path)

    after = lab.rows()
    assert all(set(rows) <= set(after[table]) for table, rows in before.items())
    assert after["jobs"] == before["jobs"]
    assert after["saved_pairs"] == before["saved_pairs"]


def test_a_link_opens_its_result_alone_and_only_reads(lab, owner):
    opened = 0
    for method, path, answer in attempts(lab, lab.visitor(), owner.values):
        assert not [secret for secret in owner.secrets if secret in answer.everything], path
        assert (PUBLISHED in answer.everything) == ("{token}" in path), path
        if "{token}" in path:
            assert (method, answer.status_code) == ("GET", 200)
            assert "set-cookie" not in answer.headers
            opened += 1
    assert opened >= 3


def test_the_owner_reaches_what_strangers_do_not(lab, owner):
    """Or the refusals above might be those of a wrong address."""
    reached = [route for route in routes(lab.app) if set(parameters(route[1])) & set(owner.ids)]
    assert ("GET", "/fits/{fit_id}") in reached
    assert ("DELETE", "/api/v1/systems/{system_id}") in reached
    for method, path in reached:
        who = owner if method == "GET" else furnish(lab, lab.visitor(), parameters(path))
        url = lab.url + path.format(**{name: values[0] for name, values in who.values.items()})
        assert who.api.request(method, url, **BODIES.get((method, path), {})).is_success, path


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
    ids=lambda headers: next(iter(headers.values())),
)
def test_no_write_is_taken_from_another_site(lab, owner, headers):
    before = lab.rows()
    for method, path in routes(lab.app):
        if method not in ("GET", "HEAD"):
            url = lab.url + path.format(**{name: ids[0] for name, ids in owner.values.items()})
            answer = owner.api.request(method, url, headers=headers)
            assert answer.status_code == 403, (method, path)
            assert "set-cookie" not in answer.headers
    assert lab.rows() == before


def test_the_password_gates_all_but_share_links(tmp_path):
    with Lab.running("sqlite", tmp_path, access_password="open sesame") as lab:
        api = lab.visitor()
        api.post("/access", json={"password": "open sesame"}).raise_for_status()
        owner = furnish(lab, api)
        before, headers = lab.rows(), bearer(key_of(api)) | {"Cookie": "tieline_access=guess"}
        for method, path, answer in attempts(lab, lab.visitor(), owner.values, headers=headers):
            is_open = "{token}" in path or (method, path) in WITHOUT_PASSWORD
            assert (answer.status_code != 401) == is_open, (method, path)
            assert "default-src 'none'" in answer.headers["content-security-policy"]
            assert answer.headers["referrer-policy"] == "strict-origin"
        assert lab.rows() == before


def test_personal_mode_answers_no_foreign_host(tmp_path):
    with Lab.running("sqlite", tmp_path, mode="personal") as lab:
        values = {name: ["0"] for _, path in routes(lab.app) for name in parameters(path)}
        api = lab.visitor()
        for method, path, answer in attempts(lab, api, values, headers={"Host": "lab.example"}):
            assert answer.status_code == 403, (method, path)
            assert method == "HEAD" or "TIELINE_MODE" in answer.everything
        for host, status in {
            "localhost:8000": 200,
            "[::1]:8000": 200,
            "localhost.example": 403,
            "127.0.0.1.example": 403,
            "[": 403,
        }.items():
            assert api.get("/systems", headers={"Host": host}).status_code == status, host
        assert api.post("/examples/binary", headers={"Origin": "null"}).status_code == 403
        assert api.post("/examples/binary", headers={"Origin": lab.url}).status_code == 201
        assert api.post("/workspace/key").status_code == 409
        assert not api.cookies
