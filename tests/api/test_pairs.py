"""A workspace's pairs: saved, held in fits, assembled and archived."""

import gzip
import math
import re
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.api.labs import add_fit, add_pair, add_system, bearer, key_of, share
from tests.kinds.running import work
from tests.pages import samples
from tests.regression.oracle import ln_gamma
from tieline.intake.examples import EXAMPLES
from tieline.models.parameters import ParameterSet
from tieline.regression.joint.result import JointResult
from tieline.store.leases import claim
from tieline.web.pairs.sources import from_result, savable_pairs

ACID = EXAMPLES["acetic-acid"].content()
UNIQUAC = {"model": "uniquac", "alpha": None, "r": [2.2, 0.92], "q": [2.07, 1.4]}
on_sqlite = pytest.mark.parametrize("lab", ["sqlite"], indirect=True)


def gammas(file, fractions, temperature=310.0):
    """By thermo, with every other component absent."""
    parameter_set = ParameterSet.model_validate(file)
    x = np.array([fractions.get(name, 1e-14) for name in parameter_set.components])
    found = ln_gamma(parameter_set, temperature, x)
    return [found[parameter_set.components.index(name)] for name in fractions]


def save(api, job, *components):
    return api.post("/pairs/from-result", json={"job": job, "components": components})


def hold(api, system, *pairs, **options):
    return api.post("/pairs/hold", json={"systems": [system], "pairs": pairs, "options": options})


def assemble(api, *components, **query):
    return api.get("/pairs/assembled", params={"component": components, **query})


def refusal(answer):
    assert answer.status_code == 422, answer.text
    return answer.json()["detail"]


def test_a_pair_outlives_its_fit_and_its_system(lab):
    api = lab.visitor()
    system = add_system(api)
    fit = lab.add_result(api, system, ("water", "ethanol", "privatol"))
    verdict = api.get(f"/fits/{fit}").json()["result"]["verdict"]["headline"]
    saved = save(api, fit, "ethanol", 1)
    assert saved.status_code == 201
    api.delete(f"/systems/{system}").raise_for_status()
    (pair,) = api.get("/pairs").json()
    assert pair == saved.json() == api.get(f"/pairs/{pair['id']}").json()
    assert pair["cas_numbers"] == ["64-17-5", "7732-18-5"]
    assert pair["parameters"]["b"] == [[0, 110.5], [101.5, 0]]
    assert (pair["temperatures"], pair["verdict"]) == ([298.15, 298.15], verdict)
    assert "fitted to 3 tie lines" in pair["source"]
    assert api.delete(f"/pairs/{pair['id']}").status_code == 204
    assert api.get("/pairs").json() == []


def test_saving_twice_makes_one_pair(lab):
    api = lab.visitor()
    fit, headers = lab.add_result(api, add_system(api)), bearer(key_of(api))
    clients = [lab.visitor(headers=headers) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        answers = [*pool.map(lambda k: save(clients[k], fit, 1 + k % 2, 2 - k % 2), range(4))]
    assert sorted(answer.status_code for answer in answers) == [200, 200, 200, 201]
    same = add_pair(api, "ethyl alcohol", "H2O", values={"A": [-55.2, 670.4]})
    assert add_pair(api) == same != add_pair(api, "ethanol", "water")


def test_a_stranger_cannot_use_a_pair_or_a_fit_by_its_id(lab):
    owner, stranger = lab.visitor(), lab.visitor()
    system, pair = add_system(owner, ACID), add_pair(owner, "water", "acetic acid")
    fit, own = lab.add_result(owner, system), add_pair(stranger, "water", "acetone")
    assert save(stranger, fit, 1, 2).status_code == 404
    assert hold(stranger, add_system(stranger, ACID), pair).status_code == 404
    assert hold(stranger, system, own).status_code == 404
    assert "use:" in refusal(assemble(stranger, "water", "acetic acid", use=pair))
    assert "none of these" in refusal(assemble(stranger, "water", "acetic acid"))
    assert "save-pairs" in owner.get(f"{lab.url}/fits/{fit}").text
    assert "save-pairs" not in stranger.get(f"{lab.url}/shared/{share(owner, fit)}").text


@on_sqlite
@pytest.mark.parametrize("model", [{}, UNIQUAC], ids=["nrtl", "uniquac"])
def test_every_unit_gives_the_articles_tau(lab, model):
    api, temperature, energies = lab.visitor(), 300.0, np.array([2500.0, -400.0])  # J/mol
    m = energies / (8.314462618 * temperature) * (-1 if model else 1)
    for unit, values in {
        "J/mol": {"A": energies - 900, "B": np.array([3.0, 3.0])},
        "cal/mol": {"A": energies / 4.184},
        "K": {"A": energies / 8.314462618},
        "tau": {"tau": np.exp(m) if model else m},
        "terms": {"b": (m - math.log(temperature)) * temperature, "e": np.ones(2)},
    }.items():
        values = {name: both.tolist() for name, both in values.items()}
        pair = api.get(f"/pairs/{add_pair(api, unit=unit, values=values, **model)}").json()
        read = ParameterSet.model_validate(pair).parameters.at(temperature)
        assert [read[0, 1], read[1, 0]] == pytest.approx(m, rel=1e-5), unit


@on_sqlite
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"components": ["ethanol", "ethyl alcohol"]}, "one substance"),
        ({"components": ["ethanol", " \0"]}, "blank"),
        ({"alpha": None}, "NRTL needs α"),
        ({"alpha": 0}, "above 0"),
        ({"model": "margules2"}, "nrtl and uniquac"),
        ({"unit": "tau"}, "give some of tau"),
        ({"unit": "tau", "values": {"tau": [670, 1]}}, "check the unit"),
        ({"unit": "tau", "values": {"tau": [2, -1]}} | UNIQUAC, "positive"),
        ({"temperatures": [320, 300]}, "lowest comes first"),
        ({"temperatures": [25, 25]}, "temperatures"),
        ({"components": ["water", "privatol"], "model": "uniquac", "alpha": None}, "privatol"),
    ],
)
def test_an_article_that_cannot_be_right_is_refused(lab, changes, cause):
    api = lab.visitor()
    with pytest.raises(Exception, match="422") as raised:
        add_pair(api, **changes)
    assert cause in refusal(raised.value.response)
    assert api.get("/pairs").json() == []


@on_sqlite
@pytest.mark.parametrize(
    "model",
    [
        {"values": {"a": [0.3, -0.2], "b": [-150, 420]}, "alpha": 0.35},
        {"values": {"b": [-150, 420], "e": [0.02, -0.01], "f": [1e-4, 0]}},
        {"values": {"a": [0.1, 0], "b": [200, -120]}} | UNIQUAC,
    ],
    ids=["nrtl", "more terms", "uniquac"],
)
def test_a_held_pair_keeps_its_activity_coefficients_in_reverse_order(lab, model):
    api = lab.visitor()
    pair = add_pair(api, "ethanoic acid", "H2O", unit="terms", temperatures=[330, 350], **model)
    system = add_system(api, ACID)
    held = hold(api, system, pair, model=model.get("model", "nrtl")).raise_for_status().json()
    assert "outside the range of ethanoic acid + H2O, 330–350 K" in held["warnings"][0]
    fit = api.post(f"/systems/{system}/fits", json=held["options"]).raise_for_status().json()["id"]
    work(lab.services.database, fit)
    result, saved = api.get(f"/fits/{fit}").json()["result"], api.get(f"/pairs/{pair}").json()
    for temperature in (290.0, 350.0):
        assert gammas(result, {"acetic acid": 0.2, "water": 0.8}, temperature) == pytest.approx(
            gammas(saved, {"ethanoic acid": 0.2, "H2O": 0.8}, temperature), abs=1e-9
        )
    assert re.search("<td>a12, a21, (alpha12, )?b12, b21", api.get(f"{lab.url}/fits/{fit}").text)
    assert not np.array(result["parameters"].get("e", np.zeros((3, 3))))[2].any()
    again = save(api, fit, 1, 2)
    assert (again.status_code, again.json()["id"]) == (200, pair)


@on_sqlite
def test_a_pair_that_does_not_suit_the_fit_is_refused(lab):
    api = lab.visitor()
    system, pair = add_system(api, ACID), add_pair(api, "acetic acid", "water")
    other = add_pair(api, "acetic acid", "water", alpha=0.2)
    sized = add_pair(api, "acetic acid", "water", **UNIQUAC)
    assert "given twice" in refusal(hold(api, system, pair, other))
    assert "the model is uniquac" in refusal(hold(api, system, pair, model="uniquac"))
    assert "not two of" in refusal(hold(api, system, add_pair(api)))
    for options in ({"fixed": {"b12": 1}}, {"fixed": {"tau21": 1}}, {"ranges": {"b21": [0, 9]}}):
        assert "held pair" in refusal(hold(api, system, pair, **options))
    cause = refusal(hold(api, system, sized, model="uniquac", r=[0.92, 2.3, 4.6]))
    assert "r of acetic acid is 2.3 in this fit and 2.2 in the saved pair" in cause
    once = hold(api, system, pair, fixed={"b13": 900}).json()
    assert (once["options"]["fixed"]["b13"], once["warnings"]) == (900, [])
    assert hold(api, system, pair, **once["options"]).json() == once


@on_sqlite
def test_a_pair_is_held_among_the_components_of_a_joint_fit(lab):
    api = lab.visitor()
    systems = [add_system(api, ACID), add_system(api)]
    plan = {"systems": systems, "joint": True, "pairs": [add_pair(api, "toluene", "acetic acid")]}
    fixed = api.post("/pairs/hold", json=plan).raise_for_status().json()["options"]["fixed"]
    assert fixed == {"a52": 0, "a25": 0, "b52": 670.4, "b25": -55.2, "alpha25": 0.3}


def test_a_joint_results_gap_is_not_saved_and_its_estimate_is_labelled():
    names, common = ["a", "b", "c", "d"], {"points": 5, "measure": "x", "source": "", "weight": 1}
    common |= {"kind": "tie-lines", "deviation": 0.1, "alone": None, "expected": 0.1}
    result = JointResult(
        **samples.result(samples.measurements(names)).model_dump(
            include={"components", "model", "parameters", "sound", "faults", "seconds"}
        ),
        data_sets=[
            common | {"name": "cold", "components": ["a", "b", "c"], "temperatures": (280, 290)},
            common | {"name": "hot", "components": ["a", "d"], "temperatures": (340, 350)},
        ],
        missing_pairs=[("b", "d"), ("c", "d")],
        estimated_pairs=[("c", "d")],
    )
    assert savable_pairs(result)[-2:] == [(1, 2, False), (2, 3, True)]
    with pytest.raises(ValueError, match=r"no data inform d \+ b"):
        from_result(result, ["d", "b"], "All")
    assert from_result(result, ["d", "c"], "All").origin == "estimate"
    fitted = from_result(result, ["d", "a"], "All")
    assert (fitted.temperatures, fitted.source) == ((340, 350), "All: fitted to hot")


@on_sqlite
def test_an_assembled_file_has_each_pair_and_names_its_gaps(lab):
    api, names = lab.visitor(), ["acetone", "ethyl alcohol", "water"]
    first = add_pair(api)
    add_pair(api, "water", "acetone", unit="terms", values={"b": [400, 300], "e": [0.1, 0]})
    file = assemble(api, *names).raise_for_status().json()
    assert gammas(file, {"water": 0.3, "ethyl alcohol": 0.7}) == pytest.approx(
        gammas(api.get(f"/pairs/{first}").json(), {"water": 0.3, "ethanol": 0.7})
    )
    assert (file["missing_pairs"], file["estimated_pairs"]) == ([names[:2]], [])
    assert "never judged together" in file["warnings"][0]
    for name in ("aspen", "chemsep", "thermo"):
        text = assemble(api, *names, format=name).raise_for_status().text
        assert "acetone + ethyl alcohol" in " ".join(text.replace("\n;", "").split()), name

    while (
        (answer := api.post("/pairs/from-estimate", json={"components": names[:2]}))
        .json()
        .get("waiting")
    ):
        time.sleep(0.2)
    assert (answer.status_code, answer.json()["origin"]) == (201, "estimate")
    file = assemble(api, *names).json()
    assert file["missing_pairs"] == file["estimated_pairs"] == [names[:2]]
    # Measured, either is about 2 to 2.5 in the other at room temperature.
    assert 1.8 < math.exp(gammas(file, {"acetone": 1e-6, "ethyl alcohol": 1}, 298.15)[0]) < 3

    second = add_pair(api, alpha=0.47)
    assert "ethyl alcohol + water has 2 saved pairs" in refusal(assemble(api, *names))
    assert assemble(api, *names, use=second).json()["parameters"]["alpha"][1][2] == 0.47
    assert "one substance" in refusal(assemble(api, *names, "ethanol"))


@on_sqlite
def test_pairs_of_one_fit_assemble_to_that_fit(lab):
    api, result = lab.visitor(), samples.result(samples.measurements(("A", "B", "C")))
    fit = add_fit(api, add_system(api))
    stored = result.model_copy(update={"cas_numbers": ["7732-18-5", None, None]})
    claim(lab.services.database, fit, "the test").finish(stored.model_dump(mode="json"), [])
    for pair in ((1, 2), (3, 1), (2, 3)):
        save(api, fit, *pair).raise_for_status()
    for water in ("A", "water"):
        file = assemble(api, water, "b", "C").json()
        assert file["parameters"] == result.parameters.model_dump()
        assert file["warnings"] == file["missing_pairs"] == []


@on_sqlite
def test_uniquac_pairs_must_agree_on_r_and_q(lab):
    api = lab.visitor()
    add_pair(api, "acetic acid", "water", **UNIQUAC)
    add_pair(api, "acetone", "water", **UNIQUAC | {"q": [2.3, 1.0]})
    cause = refusal(assemble(api, "water", "acetone", "acetic acid", model="uniquac"))
    assert "q of water is 1 in the saved pair acetone + water and 1.4 in" in cause
    file = assemble(api, "water", "toluene", "acetic acid", model="uniquac").json()
    assert file["parameters"]["r"] == pytest.approx([0.92, 3.9228, 2.2], abs=1e-3)


def test_pairs_move_with_the_archive(lab):
    source, target = lab.visitor(), lab.visitor()
    save(source, lab.add_result(source, add_system(source)), 1, 3).raise_for_status()
    add_pair(source, "水", "water", **UNIQUAC)
    archive = source.get("/workspace/export").content

    def send(content):
        return target.post("/workspace/import", files={"file": ("w", content)})

    damaged = gzip.decompress(archive).replace(b'"r":[2.2,', b'"r":[')
    assert "parameters.r must be 2 positive numbers" in refusal(send(damaged))
    assert [send(archive).json()["pairs"] for _ in range(2)] == [2, 0]
    before, after = ([p | {"id": 0} for p in a.get("/pairs").json()] for a in (source, target))
    assert before == after
