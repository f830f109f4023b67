"""The limits at their defaults: the last value that passes, and the first that does not."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.api.labs import add_fit, add_system


def table(components, tie_lines):
    header = [f"c{k} ({phase})" for phase in ("I", "II") for k in range(components)]
    lean = [0.01] * (components - 1)
    row = ",".join(map(str, [298.15, 1 - sum(lean), *lean, *lean, 1 - sum(lean)]))
    return "\n".join([",".join(["T/K", *header]), *[row] * tie_lines]).encode()


@pytest.mark.parametrize(
    ("largest", "beyond", "words"),
    [
        ((3, 2000), (3, 2001), ["tie lines: 2,001", "2,000", "TIELINE_MAX_TIE_LINES"]),
        ((3, 20), (3, 200_000), ["far more rows", "2,000", "TIELINE_MAX_TIE_LINES"]),
        ((8, 20), (9, 20), ["components: 9", "8", "TIELINE_MAX_COMPONENTS"]),
    ],
)
def test_the_size_of_a_system(lab, largest, beyond, words):
    api = lab.visitor()
    refused = api.post("/systems", files={"file": ("big.csv", table(*beyond))})
    assert refused.status_code == 422
    assert all(word in refused.json()["detail"] for word in ["big.csv: ", *words])
    assert api.get("/systems").json() == []
    add_system(api, table(*largest))


@pytest.mark.parametrize(
    "path", ["/api/v1/systems", "/import/reading", "/api/v1/densities/files", "/density/reading"]
)
def test_a_huge_upload_is_refused_in_little_memory(lab, path):
    api, content = lab.visitor(), table(3, 10) + b"\n298.15,0.2,0.3,0.5,0.1,0.1,0.8" * 319_000
    url = api.base_url.join(path)
    api.post(url, files={"file": ("small.csv", b"1")})  # loads whatever the route needs
    tracemalloc.start()
    try:
        answer = api.post(url, files={"file": ("big.csv", content)})
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert "far more rows" in answer.text
    assert peak < 50_000_000  # with the client's copies


@pytest.mark.parametrize(("option", "limit"), [("population", 2000), ("iterations", 20_000)])
def test_the_size_of_a_search(lab, option, limit):
    api = lab.visitor()
    path = f"/systems/{add_system(api)}/fits"
    refused = api.post(path, json={"optimizer": "pso-c", option: limit + 1})
    assert refused.status_code == 422
    assert f"{limit:,} (TIELINE_MAX_{option.upper()})" in refused.json()["detail"]
    assert api.get(path).json() == []
    assert api.post(path, json={"optimizer": "pso-c", option: limit}).status_code == 202


def test_a_burst_stops_at_the_waiting_jobs_of_one_workspace(lab):
    api, colleague = lab.visitor(), lab.visitor()
    system = add_system(api)
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: api.post(f"/systems/{system}/fits"), range(58)))
    answers.sort(key=lambda answer: answer.status_code)
    assert [answer.status_code for answer in answers] == [202] * 50 + [429] * 8
    assert "TIELINE_MAX_WAITING_JOBS" in answers[-1].json()["detail"]

    add_fit(colleague, add_system(colleague))
    api.post(f"/fits/{answers[0].json()['id']}/cancel")
    add_fit(api, system)
