"""Finding one's work: titles, notes, corrections, every list's query, and what a deletion names."""

import html
import re

import pytest

from tests.api.labs import add_fit, add_pair, add_study, add_system, share
from tests.kinds.running import SELF_CONTAINED, sample, start
from tieline.intake.examples import template
from tieline.jobs.kinds import OFFERED

NAME = "water + acetone + toluene"


def at(temperature):
    return template().replace(b"298.15", str(temperature).encode())


def correct(api, original, content=None):
    files = {"file": ("a.csv", content or template())}
    return api.post("/systems", files=files, data={"corrects": original})


def titles(api, path="/systems", **query):
    return [each["title"] for each in api.get(path, params=query).raise_for_status().json()]


def words(answer):
    text = re.sub(r"<.*?>", " ", answer.raise_for_status().text, flags=re.DOTALL)
    return " ".join(html.unescape(text).split())


def question(lab, api, collection, *ids):
    return words(api.post(f"{lab.url}/deletion", json={"collection": collection, "ids": ids}))


def test_namesakes_get_what_tells_them_apart_and_no_more(lab):
    api = lab.visitor()
    add_system(lab.visitor())
    ids = [add_system(api)]
    assert titles(api) == [NAME]
    for temperature, file in [(310, "a"), (310, "b"), (320, "a"), (320, "a")]:
        ids.append(add_system(api, at(temperature), f"{file}.csv"))
    ends = ["298.15 K", "310 K, a.csv", "310 K, b.csv", "320 K, a.csv (1)", "320 K, a.csv (2)"]
    expected = [f"{NAME}, {end}" for end in ends]
    assert titles(api, sort="oldest") == expected
    assert titles(api, page=1, per_page=1) == expected[-1:]
    assert {system["name"] for system in api.get("/systems").json()} == {NAME}

    for system in ids[1:3]:
        api.patch(f"/systems/{system}", json={"name": f"Run {ids.index(system)}"})
    study = api.get(f"/studies/{add_study(api, *ids)}").json()["result"]
    expected[1:3] = "Run 1, 310 K", "Run 2, 310 K"
    assert [system["name"] for system in study["systems"]] == expected


def test_a_name_and_a_note_change_apart_and_are_found(lab):
    api = lab.visitor()
    path, other = f"/systems/{add_system(api)}", add_system(api, at(310))
    api.patch(path, json={"name": "  Büchi\nrun "}).raise_for_status()
    noted = api.patch(path, json={"note": "cloudy\nsample "}).json()
    assert (noted["name"], noted["note"]) == ("Büchi run", "cloudy\nsample")
    api.patch(f"/fits/{add_fit(api, other)}", json={"name": "for the thesis"})
    for search in ("BUCHI", "cloudy toluene", "298"):
        assert titles(api, search=search) == ["Büchi run"]
    assert titles(api, search="thesis") == [NAME]
    assert titles(api, sort="temperature") == titles(api, sort="name") == ["Büchi run", NAME]
    for wrong in ({"name": "x" * 301}, {"note": "a\0"}, {"note": None}, {"corrects": other}):
        assert api.patch(path, json=wrong).status_code == 422
    restored = api.patch(path, json={"name": " "}).json()
    assert (restored["name"], restored["note"]) == (NAME, "cloudy\nsample")


def test_a_correction_supersedes_its_original_wherever_that_shows(lab):
    api = lab.visitor()
    original = add_system(api)
    api.patch(f"/systems/{original}", json={"note": "titrated twice"})
    fit = lab.add_result(api, original)
    pages = [f"{lab.url}/fits/{fit}", f"{lab.url}/shared/{share(api, fit)}"]
    pages += [f"{pages[0]}/workbench", f"{pages[0]}/compare"]
    assert "Good match" in words(api.get(lab.url))
    assert correct(lab.visitor(), original).status_code == 404

    copy = correct(api, original).raise_for_status().json()
    assert (copy["title"], copy["note"]) == (f"{NAME} (corrected)", "titrated twice")
    assert api.get(f"/systems/{original}").json()["corrected_by"] == copy["id"]
    start_page = words(api.get(lab.url))
    assert "Superseded" in start_page
    assert "Good match" not in start_page
    assert all("have since been corrected" in words(api.get(page)) for page in pages)
    assert copy["id"] not in api.get(pages[1]).text
    assert "Fit them together" not in words(api.get(f"{lab.url}/systems/{copy['id']}"))

    again = correct(api, copy["id"], template().replace(b"toluene", b"benzene")).json()
    assert again["title"] == "water + acetone + benzene (corrected 2)"
    api.delete(f"/systems/{copy['id']}").raise_for_status()
    assert api.get(f"/systems/{original}").json()["corrected_by"] == again["id"]
    assert "no longer be marked as superseded" in question(lab, api, "systems", again["id"])
    api.patch(f"/systems/{again['id']}", json={"corrects": None}).raise_for_status()
    assert not any("have since been corrected" in words(api.get(page)) for page in pages)


def test_names_notes_and_corrections_travel_in_an_archive(lab):
    first, second = lab.visitor(), lab.visitor()
    original = add_system(first)
    first.patch(f"/systems/{original}", json={"name": "Run 1", "note": "cloudy"})
    correct(first, original).raise_for_status()
    archive = first.get("/workspace/export").content
    second.post("/workspace/import", files={"file": ("w.gz", archive)}).raise_for_status()
    copy, old = second.get("/systems").json()
    assert (copy["name"], old["name"], old["note"]) == ("Run 1 (corrected)", "Run 1", "cloudy")
    assert copy["corrects"] == old["id"] != original


def test_every_list_takes_the_same_query(lab):
    api = lab.visitor()
    systems = [add_system(api, at(300 + k)) for k in range(3)]
    for k, system in enumerate(systems):
        add_fit(api, systems[0])
        add_study(api, system)
        api.post("/joint-fits", json={"systems": [system]}).raise_for_status()
        add_pair(api, f"solvent {k}")
        for kind in SELF_CONTAINED:
            start(api, kind, sample(kind))
    paths = ["/systems", "/pairs", f"/systems/{systems[0]}/fits"]
    paths += [f"/{kind.collection}" for kind in OFFERED]
    checked = 0
    for path in paths:
        whole = [each["id"] for each in api.get(path).json()]
        page = api.get(path, params={"page": 2, "per_page": 2})
        assert [each["id"] for each in page.json()] == whole[2:], path
        assert page.headers["X-Total-Count"] == str(len(whole))
        assert [each["id"] for each in api.get(f"{path}?sort=oldest").json()] == whole[::-1]
        assert {each["id"] for each in api.get(f"{path}?sort=name").json()} == set(whole)
        assert api.get(f"{path}?search=zzz").json() == api.get(f"{path}?page={10**30}").json() == []
        for wrong in ("sort=colour", "page=0", "per_page=501"):
            assert api.get(f"{path}?{wrong}").status_code == 422
        checked += len(whole) == 3
    assert checked >= 9


@pytest.mark.parametrize("query", ["page=99", "page=-1", "page=²", "sort=x", "search=%00%ff"])
def test_a_page_outlives_its_address(lab, query):
    api = lab.visitor()
    add_system(api)
    assert (NAME in words(api.get(f"{lab.url}/?{query}"))) == ("search" not in query)


def test_a_deletion_names_what_goes_with_it(lab):
    api = lab.visitor()
    systems = [add_system(api, at(300 + k)) for k in range(6)]
    study, fit = lab.add_finished_study(api, *systems), lab.add_result(api, systems[0])
    share(api, study, "studies")
    share(api, fit)
    add_fit(api, systems[0])
    joint = api.post("/joint-fits", json={"systems": systems[:2]}).json()["id"]
    api.patch(f"/joint-fits/{joint}", json={"name": "<b>Both</b>"})

    one = question(lab, api, "systems", systems[0])
    assert f"Delete “{NAME}, 300 K”?" in one
    assert "2 fits and 1 share link" in one
    assert "“Study of optimizers”, with its results on 5 other systems and its share link" in one
    assert "The unfinished joint fit “<b>Both</b>”, with its results on 1 other system" in one
    last = question(lab, api, "systems", *systems[-2:])
    assert "Delete 2 systems?" in last
    assert "4 other systems" in last
    assert "fit" not in last
    assert f"“Fit 1: {NAME}”? Deleted with it Its share link" in question(lab, api, "fits", fit)
    for collection, own in [("systems", systems[0]), ("fits", fit), ("pairs", add_pair(api))]:
        stranger = question(lab, lab.visitor(), collection, own, "no id")
        assert stranger == "This has been deleted already Close"


@pytest.mark.parametrize("kind", [*SELF_CONTAINED, None], ids=lambda kind: kind and kind.name)
def test_leaving_a_workspace_warns_of_anything_in_it(lab, kind):
    api, page = lab.visitor(), f"{lab.url}/workspace"
    assert "I have kept the key" not in words(api.get(page))
    start(api, kind, sample(kind)) if kind else add_pair(api)
    text = words(api.get(page))
    assert f"This workspace holds 1 {kind.noun if kind else 'saved pair'}." in text
    assert "I have kept the key" in text
