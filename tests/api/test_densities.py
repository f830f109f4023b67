"""Density fits from files, their limits, and what they tell a tie-line result."""

import html
import json
import re

import pytest

from tests.api.labs import Lab, add_fit, add_system, share
from tests.density.samples import FAULTS, NEARLY_PURE, measured, result_of
from tests.kinds.running import work
from tests.pages.samples import MARKUP_NAME
from tieline.intake import examples as tie_lines
from tieline.intake.densities import examples
from tieline.store.leases import claim

BARE = b"t,w ethanol,w water,rho\n25,0,1,0.997\n25,0.3,0.7,0.951\n25,0.6,0.4,0.887\n25,1,0,0.785\n"
ANSWERS = {"unit": "g/cm3", "temperature_unit": "C"}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    limits = {"max_density_points": 150, "max_population": 100, "max_iterations": 500}
    with Lab.running("sqlite", tmp_path_factory.mktemp("data"), **limits) as lab:
        yield lab


def upload(api, *contents, **fields):
    files = [("file", (f"{k}.csv", content)) for k, content in enumerate(contents, 1)]
    fields = {name: json.dumps(value) for name, value in fields.items()}
    return api.post("/densities/files", files=files, data=fields)


def fitted(lab, api, *contents, **fields):
    job = upload(api, *contents, **fields).raise_for_status().json()["id"]
    return work(lab.services.database, job)


def text_of(answer):
    return " ".join(html.unescape(re.sub("<.*?>", "", answer.raise_for_status().text)).split())


def tie_line_fit(lab, api, names, *lines):
    fit, result = add_fit(api, add_system(api)), result_of(names, *lines or [NEARLY_PURE])
    assert claim(lab.services.database, fit, "the test").finish(result.model_dump(mode="json"), [])
    return fit


def floats(lab, api, path, **query):
    return api.get(lab.url + path, params={"figure": "floats"} | query)


def test_files_are_asked_about_and_fitted_as_a_family(small):
    api = small.visitor()
    refusal = upload(api, BARE)
    assert refusal.status_code == 422
    assert refusal.json()["detail"] == (
        "1.csv: row 1, column 4 (“rho”): the density has no unit (field answers.unit)"
    )
    other = BARE.replace(b"ethanol", b"methanol")
    options = {"model": "rackett", "constants": {"water": {"Tc": 650}}}
    job = fitted(small, api, BARE, other, answers=ANSWERS, options=options)
    fit = api.get(f"/densities/{job}").json()
    assert fit["title"] == "ethanol + water and 1 other mixture"
    point = fit["result"]["data"]["mixtures"][0]["points"][1]
    assert (point["T"], point["density"]) == (298.15, 951)
    assert point["x"][0] == pytest.approx(0.3 / 46.068 / (0.3 / 46.068 + 0.7 / 18.015), rel=1e-4)
    water = fit["result"]["constants"][1]
    assert (water["Tc"], water["sources"]["Tc"], water["Pc"]) == (650, "given", 22.064)
    assert api.post("/densities", json=fit["request"]).status_code == 202


@pytest.mark.parametrize(("content", "message"), FAULTS.items(), ids=["unit", "negative", "hot"])
def test_a_fault_is_named_at_once(small, content, message):
    api = small.visitor()
    refusal = upload(api, examples.template(), content)
    assert refusal.status_code == 422
    assert refusal.json()["detail"].startswith(f"2.csv: {message}")
    assert api.get("/densities").json() == []


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        (2, {}, "points: 264 is more than this server's limit of 150 (TIELINE_MAX_DENSITY_POINTS)"),
        (1, {"model": "li", "optimizer": "jde", "iterations": 5}, "population: 200 is more"),
        (1, {"model": "li", "optimizer": "ibfo"}, "iterations: 3,200 is more"),
        (1, {"model": "network", "optimizer": "pso-c", "iterations": 5}, "population: 3,960"),
        (1, {"model": "network", "optimizer": "ibfo", "iterations": 200}, "4 trainings: 800 is"),
        (1, {"model": "cubic"}, "options: model is “cubic”"),
        (1, {"constants": {"water": {"Pc": 22064}}}, "options: constants.water.Pc is"),
    ],
)
def test_limits_and_bad_options(small, files, options, message):
    refusal = upload(small.visitor(), *[examples.example()] * files, options=options)
    assert refusal.status_code == 422
    assert message in refusal.json()["detail"]


def test_missing_constants_stop_only_the_models_that_need_them(small):
    api, content = small.visitor(), measured().replace(b"ethanol", MARKUP_NAME.encode())
    refusal = upload(api, content, options={"model": "li"}).json()["detail"]
    assert ("needs Tc, Pc, Vc and omega of" in refusal, "--constants" in refusal) == (True, False)

    job = fitted(small, api, content, options={"finish": False}, compare=True)
    result = api.get(f"/densities/{job}").json()["result"]
    own, *refused, network = result["comparison"]
    assert own["errors"]["aad_percent"] == result["aad_percent"] < network["errors"]["aad_percent"]
    assert [one["model"] for one in refused if one["refusal"]] == [
        "rackett",
        "spencer-danner",
        "li",
    ]
    page = f"{small.url}/densities/{job}"
    assert "Spencer-Danner was not fitted. 1.csv: this model needs" in text_of(api.get(page))
    for query in ("", "figure=isotherms", "figure=parity", "figure=calculator&T=300&x=0.5"):
        assert MARKUP_NAME not in api.get(f"{page}?{query}").raise_for_status().text


def test_the_calculator_warns_and_refuses(small):
    api = small.visitor()
    token = share(api, fitted(small, api, measured()), "densities")

    def ask(query, view="calculator"):
        return small.visitor().get(f"{small.url}/shared/{token}?figure={view}&{query}")

    density = float(re.search(rb"298.15,0.40,0.60,(.*)", measured())[1])
    by_mass = 0.4 * 46.069 / (0.4 * 46.069 + 0.6 * 18.015)
    for query in ("T=298,15&x=0.4", f"T=298.15&x={by_mass}&basis=mass"):
        answer = text_of(ask(query))
        assert float(answer.split()[0]) == pytest.approx(density, abs=0.1)
        assert "outside" not in answer
    assert "340 K is outside the data, which cover 298.15 to 308.15 K" in text_of(
        ask("T=340&x=0.4")
    )
    for query in ("T=25&x=0.4", "T=300&x=40", "T=300&x=a", "T=300", "T=300&x=0.4&mixture=1"):
        assert ask(query).status_code == 422, query
    for axis in ("1-0", "0-2", "-1-0", "²-0"):
        assert ask(f"axis={axis}", "isotherms").status_code == 422, axis


def test_a_file_takes_the_place_of_its_namesake_in_an_earlier_fit(small):
    api, other = small.visitor(), BARE.replace(b"ethanol", b"methanol")
    form = {"earlier": fitted(small, api, BARE, other, answers=ANSWERS)}
    url, files = f"{small.url}/density/reading", {"file": ("1.csv", measured())}
    mixtures = api.post(url, data=form, files=files).json()["data"]["mixtures"]
    assert [(one["file"], len(one["points"])) for one in mixtures] == [("2.csv", 4), ("1.csv", 12)]
    assert small.visitor().post(url, data=form).status_code == 404


def test_densities_among_tie_lines_are_pointed_to_their_page(small):
    api = small.visitor()
    lines = b"x1 (I),x2 (I),x1 (II),x2 (II),density/(kg/m3)\n0.9,0.1,0.2,0.8,990\n"
    for content, is_pointed in ((measured(), True), (BARE, True), (lines, False)):
        files = {"file": ("a.csv", content)}
        assert ("/densities/files" in api.post("/systems", files=files).text) == is_pointed
        page = api.post(f"{small.url}/import/reading", files=files).text
        assert ("Continue to the density fit" in page) == is_pointed
    assert "no column holds densities" in upload(api, tie_lines.template()).text


@pytest.mark.parametrize(
    ("solvent", "verdict"),
    [
        ("toluene", "On top: phase II, richer in toluene. Below: phase I, richer in water."),
        ("chloroform", "On top: phase I, richer in water. Below: phase II, richer in chloroform."),
    ],
)
def test_the_right_way_up_for_owner_and_reader(small, solvent, verdict):
    api = small.visitor()
    fit = tie_line_fit(small, api, ["water", solvent])
    for who, path in ((api, f"/fits/{fit}"), (small.visitor(), f"/shared/{share(api, fit)}")):
        text = text_of(floats(small, who, path))
        assert text.startswith(verdict)
        assert "Pure water, 997 ± 2 kg/m³ at 298.15 K: reference equation of state" in text


def test_an_unknown_liquid_is_asked_about(small):
    api = small.visitor()
    path = f"/fits/{tie_line_fit(small, api, ['water', MARKUP_NAME])}"
    answer = floats(small, api, path)
    assert MARKUP_NAME not in answer.text
    assert f"What is the density of “{MARKUP_NAME}”?" in text_of(answer)
    assert "On top" not in text_of(answer)

    def given(density):
        return floats(small, api, path, **{"densities.1": density, "molar_masses.1": "C7H8"})

    assert text_of(given("1300")).startswith("On top: phase I,")
    assert "Too close to settle" in text_of(given("982"))
    assert text_of(given("995")).startswith("It is too uncertain to say")
    assert "1 g/cm³ is 1000 kg/m³" in given("1.3").json()["detail"]


def test_only_the_owner_gets_the_workspaces_latest_measurements(lab):
    api, stranger = lab.visitor(), lab.visitor()
    fit = tie_line_fit(lab, api, ["water", "ethanol", "hexane"], ([0.6, 0.4, 0], [0, 0, 1]))
    path, own = f"/fits/{fit}", "Phase I: your densities of ethanol + water."
    fitted(lab, stranger, measured())
    fitted(lab, api, examples.template())
    from_tables = text_of(floats(lab, api, path))
    assert "your densities" not in from_tables

    fitted(lab, api, measured(offset=30))  # it scatters less, so only its age speaks against it
    fitted(lab, api, measured())
    density = float(re.search(rb"298.15,0.40,0.60,(.*)", measured())[1])
    text = text_of(floats(lab, api, path))
    assert (own in text, f"{density:.0f} ± 1" in text) == (True, True)
    assert own not in text_of(floats(lab, api, path, tables_only="on"))
    for reader in (api, stranger):
        shared = text_of(floats(lab, reader, f"/shared/{share(api, fit)}"))
        assert ("your densities" in shared, f"{density:.0f} ± 1" in shared) == (False, False)
