"""The routes and pages, on a server that workspaces share."""

import html
import json
import re

import numpy as np
import pytest

from tests.api.labs import Lab, add_fit, add_system
from tests.databases import BACKENDS
from tests.intake.articles import LINE, MASSES, T, data_set, fractions
from tests.kinds.running import work
from tests.published.library import add, packed, record, ternary
from tests.published.test_proposal import PAIR, dilute
from tieline.intake.examples import template

MARKUP = "<b>x</b>"


@pytest.fixture(scope="module", params=BACKENDS)
def lab(request, tmp_path_factory):
    directory = tmp_path_factory.mktemp("data")
    with Lab.running(request.param, directory) as lab:
        api = lab.visitor()
        for path in ("/published", "/published/solvents", f"/systems/{add_system(api)}"):
            assert "tieline published add PATH" in api.get(lab.url + path).raise_for_status().text
        # Its components and its phases are in another order than those of the template.
        turned = data_set([T], fractions(), [(300, *LINE[::-1, [2, 1]].ravel())] * 2)
        backwards = {"toluene": "C7H8", "propanone": "C3H6O", "water": "H2O"}
        files = {f"{k}.json": record(f"10.1000/{k}", ternary(350.0 + k)) for k in range(25)}
        files["turned.json"] = record("10.1000/turned", turned, compounds=backwards, author=MARKUP)
        files["gamma.json"] = record("10.1000/gamma", dilute(300, 7.0), compounds=PAIR)
        add(lab.services.database, packed(directory / "a.tgz", files))
        yield lab


def traces(text):
    figures = (
        json.loads(html.unescape(found)) for found in re.findall('data-figure="(.*?)"', text)
    )
    return [[t for t in f["data"] if "2020" in t.get("name", "")] for f in figures]


def test_every_workspace_reads_the_index_and_takes_its_own_copy_once(lab):
    one, other = lab.visitor(), lab.visitor()
    (found,) = one.get("/published", params={"name": "10.1000/gamma"}).json()
    path = f"/published/{found['id']}"
    taken = [
        api.post(f"{path}/system").raise_for_status().json()["id"] for api in (one, one, other)
    ]
    assert taken[0] == taken[1] != taken[2]
    system = one.get(f"/systems/{taken[0]}").json()
    assert (system["source"], system["binary"]["values"]) == (found["source"], [7.0])
    assert one.get(f"/systems/{taken[0]}/file").content == one.get(f"{path}/file").content
    one.delete(f"/systems/{taken[0]}").raise_for_status()
    assert one.post(f"{path}/system").json()["id"] not in taken
    assert other.get(lab.url + path).status_code == 200


def test_the_proposal_is_taken_whole_or_not_at_all(lab):
    api = lab.visitor()
    system = add_system(api)
    path = f"/systems/{system}/published"
    (proposed,) = api.get(path).json()
    assert (proposed["doi"], proposed["purpose"]) == ("10.1000/gamma", "traces of acetone")
    assert api.post(path, json={"sets": [proposed["id"], "0" * 32]}).status_code == 404
    assert len(api.get("/systems").json()) == 1
    body = api.post(path, json={}).raise_for_status().json()
    assert api.post(path, json={"sets": [proposed["id"]] * 2}).json() == body
    assert (body["systems"][0], len(body["systems"])) == (system, 2)
    assert api.post("/joint-fits", json=body).status_code == 202


def test_the_search_has_pages_and_answers_odd_questions(lab):
    def page(path="/published", status=200, **query):
        answer = lab.visitor().get(lab.url + path, params=query)
        assert (answer.status_code, MARKUP in answer.text) == (status, False)
        return answer.text

    def dois(**query):
        return re.findall(r"doi:10.1000/(\w+)</p>", page(search="water + acetone", **query))

    first, second, beyond = (dois(found_page=number) for number in (1, 2, 3))
    assert (first[0], len(first), len({*first, *second}), beyond) == ("gamma", 20, 27, second)
    assert dois(found_search="2020") == first
    assert dois(found_search="toluene 1000/turned") == ["turned"]
    assert dois(found_sort="temperature", found_page=2) == [*map(str, range(18, 25))]
    assert dois(found_sort="points", found_page=2)[-2:] == ["turned", "gamma"]
    assert dois(found_sort="newest") == first
    assert "2 data sets" in page(search="water", hottest="310 K")
    assert "no article with this DOI" in page(search="10.1000/absent")
    for odd in (MARKUP, "\0", "%", "_", " + ", "é" * 200, "water; water", "H2O; water"):
        page(search=odd, found_page=odd)
        page(search="water", found_search=odd, found_sort=odd)
        page("/published/solvents", 422 * (not odd.strip()) or 200, solute=odd, carrier="toluene")
    assert "is not a number" in page(status=422, search="water", coldest="warm")
    assert "above the highest" in page(status=422, search="water", coldest="400", hottest="300")
    page(status=422, search="water", kind="other")
    page(status=422, search="a" * 201)
    page("/published/solvents", 422, solute="water", carrier="H2O")
    page("/published/nothing", 404)


def test_earlier_tie_lines_are_drawn_in_the_order_and_basis_of_ones_own(lab):
    api = lab.visitor()
    system = add_system(api, template())
    text = api.get(f"{lab.url}/systems/{system}").text
    (triangle,), (distribution,) = traces(text)
    assert "<b>x" not in triangle["name"]
    # Acetone is on top, water on the left and toluene on the right.
    drawn = np.array([triangle[corner][:2] for corner in "bac"]).T
    assert sorted(drawn.tolist()) == pytest.approx(np.array(sorted(LINE.tolist())))
    assert (distribution["x"][0], distribution["y"][0]) == pytest.approx((0.09, 0.35 / 0.09))

    fit = work(lab.services.database, add_fit(api, system))
    url, shown = f"{lab.url}/fits/{fit}", {"earlier": "shown", "basis": "mass"}
    assert "Earlier tie lines" in api.get(url).text
    raffinate, extract = LINE * MASSES / (LINE @ MASSES)[:, None]
    (k,), (s,) = traces(api.get(url, params={"figure": "distribution", **shown}).text)
    ratios = extract / raffinate
    assert (k["x"][0], k["y"][0]) == pytest.approx((raffinate[1], ratios[1]), rel=1e-3)
    assert s["y"][0] == pytest.approx(ratios[1] / ratios[0], rel=1e-3)
    [[right]] = traces(api.get(url, params={"figure": "diagram", "shape": "right", **shown}).text)
    assert sorted(right["y"][:2]) == pytest.approx([raffinate[1], extract[1]], rel=1e-3)
    assert traces(api.get(url, params={"figure": "diagram"}).text) == [[]]
