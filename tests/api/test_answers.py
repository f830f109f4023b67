"""Answers about an uploaded file, and what is kept of it beside the tie lines."""

import json
from dataclasses import replace

import numpy as np
import pytest

from tests.api.labs import key_of
from tieline.intake import read_bytes
from tieline.intake.answers import Answers
from tieline.intake.examples import template
from tieline.measurements import CloudPoint
from tieline.store import systems
from tieline.store.workspaces import workspace_of

HEADERLESS = b"\n".join(row.split(b",", 1)[1] for row in template().splitlines()[-6:])
ANSWERS = {
    "components": [{"name": "water"}, {"name": "acetone"}, {"name": "X", "molar_mass": "C7H8"}],
    "columns": {
        k + 1: {"kind": "fraction", "phase": ("I", "II")[k // 3], "component": k % 3}
        for k in range(6)
    },
}


def upload(api, answers, **fields):
    text = answers if isinstance(answers, str) else json.dumps(answers)
    files = {"file": ("bare.csv", HEADERLESS)}
    return api.post("/systems", files=files, data={"answers": text, **fields})


def test_a_refusal_names_the_field_and_the_field_settles_it(api):
    refused = upload(api, ANSWERS, basis="mole")
    assert refused.status_code == 422
    assert "(field temperature)" in refused.json()["detail"]
    assert api.get("/systems").json() == []

    system = upload(api, ANSWERS, basis="mole", temperature="298.15").json()
    assert system["components"] == ["water", "acetone", "X"]
    assert system["molar_masses"][2] == pytest.approx(92.14, abs=0.01)
    measured = [line["measured"] for line in system["tie_lines"]]
    np.testing.assert_allclose(measured, read_bytes(template(), "").compositions)


def test_constants_hold_only_under_the_name_that_they_were_given_for(api):
    def masses(name):
        third = {"name": name, "given_for": "X", "molar_mass": "92,5", "r": "3,9"}
        answers = ANSWERS | {"components": [*ANSWERS["components"][:2], third]}
        system = upload(api, answers | {"temperature": "298,15"}, basis="mole").json()
        assert system["tie_lines"][0]["T"] == 298.15
        return system["molar_masses"][2]

    assert (masses("X"), masses("Y")) == (92.5, None)


def test_answers_do_not_follow_a_field_to_another_sheet(api):
    refused = upload(api, ANSWERS | {"sheet": "A", "skipped_rows": [2]}, sheet="B")
    assert "the answers were given for “A”, not “B”" in refused.json()["detail"]


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ("{", "not JSON"),
        ({"temperature": "298,150"}, "could be 298150 or 298.15"),
        ({"components": [{"molar_mass": "1,200"}]}, "could be 1200 or 1.2"),
        ({"components": [{"given_for": 1}]}, "given_for must be a name"),
        ("[" * 9_000, "not JSON"),
        ([], "JSON object"),
        ({"colour": 1}, "colour"),
        ({"components": [{"molar_mass": "DES"}]}, "neither a number nor a known formula"),
        ({"components": [{"name": "a\0"}]}, "NUL"),
        ({"sheet": "\ud800"}, "half a character"),
    ],
    ids=[
        "cut",
        "comma",
        "comma in a mass",
        "owner",
        "nested",
        "list",
        "unknown",
        "formula",
        "NUL",
        "surrogate",
    ],
)
def test_bad_answers_are_refused_with_the_cause(api, answers, cause):
    refused = upload(api, answers)
    assert refused.status_code == 422
    assert cause in refused.json()["detail"]


def test_an_archive_carries_answers_cloud_points_feeds_and_sums(lab):
    data = replace(
        read_bytes(template(), ""),
        cloud_points=(CloudPoint(298.15, (0.5, 0.45, 0.05)),),
        feeds=(None, (0.1, 0.8, 0.1), None, None, None, None),
        source_rows=(3, 4, 5, 7, 8, 9),
    )
    answers = Answers(skipped_rows=(6,), columns=ANSWERS["columns"])
    sums = np.array([[0.99, 1]] + 5 * [[1, 1]])
    sender, receiver = lab.visitor(), lab.visitor()
    source, target = (workspace_of(lab.services.database, key_of(a)) for a in (sender, receiver))
    systems.add_system(source, data, "a.csv", b"a", answers, sums)
    archive = {"file": ("w.gz", sender.get("/workspace/export").content)}
    receiver.post("/workspace/import", files=archive).raise_for_status()

    (system,) = systems.list_systems(target)
    moved = systems.load_measurements(target, system.id)
    for part in ("cloud_points", "feeds", "source_rows"):
        assert getattr(moved, part) == getattr(data, part)
    origin = systems.load_origin(target, system.id)
    assert (origin.answers, origin.sums.tolist()) == (answers, sums.tolist())
    page = receiver.get(f"{lab.url}/systems/{system.id}").text
    for words in ("Cloud points", "Feeds", "To check", "1 (99.0%)", "feed lies off tie line 2"):
        assert words in page
