"""A system's solute, carrier and solvent: chosen once, stored, and followed by its fits."""

from tests.api.labs import add_system

GUESSED = {"solute": "acetone", "carrier": "water", "solvent": "toluene"}
TURNED = {"solute": "acetone", "carrier": "toluene", "solvent": "water"}


def choose(api, system, **roles):
    return api.patch(f"/systems/{system}", json={"roles": roles})


def test_a_choice_is_stored_and_travels_in_an_archive(lab):
    api, other = lab.visitor(), lab.visitor()
    system = add_system(api)
    assert api.get(f"/systems/{system}").json()["roles"] == GUESSED
    assert choose(api, system, solute=2, carrier="toluene", solvent=1).json()["roles"] == TURNED
    assert api.patch(f"/systems/{system}", json={"note": "kept"}).json()["roles"] == TURNED

    archive = api.get("/workspace/export").raise_for_status().content
    other.post("/workspace/import", files={"file": ("a.gz", archive)}).raise_for_status()
    (imported,) = other.get("/systems").json()
    assert other.get(f"/systems/{imported['id']}").json()["roles"] == TURNED


def test_a_wrong_choice_names_its_cause_and_changes_nothing(lab):
    api = lab.visitor()
    system = add_system(api)
    for roles, cause in (
        ({"solute": 2, "carrier": 2, "solvent": 3}, "three components"),
        ({"solute": 2, "carrier": 1, "solvent": "ether"}, "ether"),
        ({"solute": 1, "carrier": 2, "solvent": 3}, "same liquid"),
    ):
        answer = choose(api, system, **roles)
        assert (answer.status_code, cause in answer.json()["detail"]) == (422, True)
    assert api.get(f"/systems/{system}").json()["roles"] == GUESSED
