"""Joint fits through the API and the routes of their pages."""

import html
import json
import re
import subprocess
import sys

import pytest

from tests.api.labs import add_system
from tests.kinds.joint_data import dilute_file, files, vapour_file
from tests.kinds.running import start, work
from tieline.intake.examples import template
from tieline.jobs.kinds.joint import JOINT

ANTOINE = {"form": "log10_mmHg_C", "A": 7.117, "B": 1210.6, "C": 229.66}


def add_all(api):
    return [add_system(api, content, name) for name, content in files().items()]


def form_texts(lab, api, path):
    page = api.get(lab.url + path).raise_for_status().text
    return dict(json.loads(html.unescape(re.search('data-texts="(.*?)"', page)[1])))


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (dilute_file("hexane", "octanol"), {}, "no substance in common"),
        (vapour_file(("zzyzxol", "water")), {}, "need the vapour pressure of “zzyzxol”"),
        (vapour_file(scale=50), {}, "above 500 kPa"),
        (vapour_file(), {"vapour_pressures": {"water": ANTOINE | {"C": -900}}}, "gives no number"),
        (vapour_file(), {"weights": [1]}, "1 given for 2"),
        (vapour_file(), {"fixed": {"b19": 1}}, "from 1 to 3"),
        (vapour_file(), {"population": 100_000}, "TIELINE_MAX_POPULATION"),
        (vapour_file(), {"optimizer": "jde", "iterations": 10**7}, "TIELINE_MAX_ITERATIONS"),
        (dilute_file("zzyzxol"), {"model": "uniquac"}, "zzyzxol"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_work_is_refused_at_once_and_said_on_the_form(lab, content, options, cause):
    api = lab.visitor()
    ids = [add_system(api, template()), add_system(api, content)]
    refusal = api.post("/joint-fits", json=options | {"systems": ids})
    assert (refusal.status_code, api.get("/joint-fits").json()) == (422, [])
    assert cause in refusal.json()["detail"]
    if not options:
        assert cause in api.get(f"{lab.url}/joint", params={"with": ids}).text


def test_vetting_loads_no_compiled_code():
    program = "import sys, tieline.regression.joint.vetting; assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", program], check=True)


def test_fits_and_studies_refuse_other_data_than_tie_lines(lab):
    api = lab.visitor()
    body = {"systems": [add_system(api, vapour_file())]}
    for collection in ("fits", "studies"):
        assert "this needs tie lines" in api.post(f"/{collection}", json=body).json()["detail"]


def test_the_reopened_form_asks_the_same_and_follows_the_substances(lab):
    api = lab.visitor()
    lines, vapour, dilute = add_all(api)
    plain = {"model": "uniquac", "missing": "estimate", "seed": 3}
    asked = plain | {
        "systems": [lines, vapour, dilute],
        "weights": [1, 2.5, 0],
        "distinct": ["propanone"],
        "same": [["acetone", "propanone"]],
        "fixed": {"b13": -250.5, "m21": 0.1},
        "ranges": {"b31": [-900, 0]},
        "miscible": [["acetone", "toluene"]],
        "r": [0.92, 2.57, 3.92, 1.43],
        "groups": {"methanol": "CH3OH:1"},
        "vapour_pressures": {"acetone": ANTOINE},
    }
    job = start(api, JOINT, asked)
    texts = form_texts(lab, api, f"/joint-fits/{job}/edit")

    def read(texts):
        body = {"texts": texts, "options": plain}
        return api.post(f"{lab.url}/joint/request", json=body).raise_for_status().json()

    assert read(texts) == api.get(f"/joint-fits/{job}").json()["request"]
    # With methanol and water first, acetone is 3 and toluene is 4.
    reordered = read({f"use.{dilute}": "on"} | texts)
    assert (reordered["fixed"], reordered["weights"]) == ({"b24": -250.5, "m32": 0.1}, [0, 1, 2.5])
    assert reordered["r"] == [1.43, 0.92, 2.57, 3.92]


def test_the_form_shows_a_stranger_nothing(lab):
    api, stranger = lab.visitor(), lab.visitor()
    [lines, *_], _ = add_all(api), add_system(stranger, dilute_file())
    body = {"texts": {f"use.{lines}": "on"}, "options": {}}
    assert "toluene" not in stranger.post(f"{lab.url}/joint/form", json=body).text
    assert "toluene" not in stranger.get(f"{lab.url}/joint?with={lines}").text
    assert stranger.post(f"{lab.url}/joint/request", json=body).status_code == 422
    assert "toluene" in api.post(f"{lab.url}/joint/form", json=body).text


def test_a_system_offers_a_joint_fit_only_if_another_shares_a_pair(lab):
    api = lab.visitor()
    page = f"{lab.url}/systems/{add_system(api, template())}"
    add_system(api, dilute_file())
    assert "/joint?with" not in api.get(page).text
    assert f"with={add_system(api, vapour_file())}" in api.get(page).text


def test_a_result_opens_in_the_workbench_and_the_calculator(lab):
    api = lab.visitor()
    lines, vapour, dilute = add_all(api)
    job = start(api, JOINT, {"systems": [vapour, lines, dilute]})
    path = f"{lab.url}/joint-fits/{job}"
    assert api.get(f"{path}/equilibrium").status_code == 404
    work(lab.services.database, job)
    part = api.get(f"/joint-fits/{job}").json()["result"]["data_sets"][1]["tie_lines"]

    first, second = (api.post(f"{path}/workbench?number=2").json()["id"] for _ in range(2))
    kept = api.get(f"/fits/{first}").json()
    assert (second, kept["system_id"], kept["result"]) == (first, lines, part)
    for page in (f"/fits/{first}", f"/fits/{first}/workbench", f"/systems/{lines}"):
        assert "toluene" in api.get(lab.url + page).raise_for_status().text
    for number in (0, 1, 4):
        assert api.post(f"{path}/workbench?number={number}").status_code == 422
    assert api.get(f"{path}?figure=set-4").status_code == 422
    assert (
        "NO DATA on acetone + methanol; toluene + methanol" in api.get(f"{path}/equilibrium").text
    )


def test_the_page_says_first_that_two_sets_contradict_each_other(lab):
    api = lab.visitor()
    ids = [add_system(api, vapour_file(strength=strength)) for strength in (0.8, 0.3)]
    path = (
        f"{lab.url}/joint-fits/{work(lab.services.database, start(api, JOINT, {'systems': ids}))}"
    )
    page = api.get(path).raise_for_status().text
    assert "contradict each other" in re.search(r'id="warnings".*?</p>', page, re.DOTALL)[0]
    assert re.findall(r"contradicts set (\d)", page) == ["2", "1"]
    assert "workbench" not in page.partition("<main")[2]
    assert "propanone" in api.get(f"{path}/equilibrium").raise_for_status().text
