import json
import re
from dataclasses import replace
from datetime import timedelta
from html.parser import HTMLParser
from types import SimpleNamespace
from typing import get_args

import pytest
from fastapi.testclient import TestClient

from tests.pages.samples import MARKUP_NAME, assessed, measurements, result
from tests.pages.stage import PREFIX, Stage
from tieline.intake import read_bytes
from tieline.intake.answers import Answers
from tieline.intake.examples import template
from tieline.intake.findings import AnswerName
from tieline.intake.kinds import KINDS
from tieline.measurements import Measurements
from tieline.regression.options import FitOptions
from tieline.store.systems import add_system
from tieline.web.pages import formats
from tieline.web.pages import jobs as job_pages
from tieline.web.pages.import_kinds import IMPORTED


class Page(HTMLParser):
    def __init__(self, response):
        super().__init__()
        self.status, self.source = response.status_code, response.text
        self.elements, self.text = [], ""
        self.feed(response.text)
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        if tag in ("th", "td"):
            self.text += " "

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [found[attribute] for _, found in self.elements if attribute in found]


@pytest.fixture
def stage(tmp_path):
    return Stage(tmp_path)


@pytest.fixture
def client(stage):
    with TestClient(stage.behind_prefix, base_url=f"http://127.0.0.1{PREFIX}") as client:
        yield client


def shared_path(client, fit_id):
    url = client.post(f"/api/v1/fits/{fit_id}/share").json()["url"]
    return url.removeprefix(f"http://127.0.0.1{PREFIX}")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    stage = Stage(tmp_path_factory.mktemp("data"))
    with TestClient(stage.behind_prefix, base_url=f"http://127.0.0.1{PREFIX}") as client:
        yield stage, client


@pytest.fixture(scope="module")
def every_page(site):
    stage, client = site
    data = measurements([MARKUP_NAME, 'a"b', "c"])
    system = stage.add_system(data)
    done, waiting = stage.add_result(system, assessed(data)), stage.queue_fit(system)
    paths = [f"/systems/{system}", f"/fits/{done}", f"/fits/{waiting}", shared_path(client, done)]
    return [Page(client.get(path)) for path in ["/", *paths]]


def test_every_address_is_under_the_prefix_and_answers(site, every_page):
    _, client = site
    addresses = {
        address
        for page in every_page
        for address in page.values("href") + page.values("src")
        if not address.startswith("#")
    }
    assert f"{PREFIX}/static/scripts/page.js" in addresses
    addresses.add(f"{PREFIX}/static/plotly/plotly.min.js")  # a script asks for this one
    # The one way out is a link to where the archive is downloaded. Nothing is loaded from there.
    archive = "https://doi.org/10.18434/mds2-2422"
    elements = [element for page in every_page for element in page.elements]
    assert {tag for tag, attributes in elements if archive in attributes.values()} == {"a"}
    for address in addresses - {archive}:
        assert client.get(f"http://127.0.0.1{address}").status_code == 200, address


def test_no_page_has_inline_script_or_style(every_page):
    for page in every_page:
        for tag, attributes in page.elements:
            assert tag != "style"
            assert tag != "script" or "src" in attributes
            assert not [name for name in attributes if name == "style" or name.startswith("on")]


def test_markup_in_a_name_stays_text(every_page):
    for page in every_page:
        assert MARKUP_NAME in page.text
        assert "x" not in page.values("src")
        assert all(json.loads(figure)["data"] for figure in page.values("data-figure"))


def test_ids_are_unique(every_page):
    for page in every_page:
        assert len(set(page.values("id"))) == len(page.values("id"))


def test_an_empty_start_page_says_what_will_appear(client):
    assert "Nothing here yet" in Page(client.get("/")).text


def test_a_mass_file_is_shown_in_its_own_numbers_with_the_readers_notes(stage, client):
    components = measurements(["a", "b"]).components  # 18 and 36 g/mol
    data = Measurements(components, [300], [[[0.5, 0.5], [0.2, 0.8]]], "mass", notes=("A note.",))
    text = Page(client.get(f"/systems/{stage.add_system(data)}")).text
    assert text.index("0.3333 0.6667 0.1111 0.8889") < text.index("0.5000 0.5000 0.2000 0.8000")
    assert "A note." in text


def test_a_system_shows_what_was_stored_even_if_its_file_now_reads_otherwise(stage, client):
    read = read_bytes(template(), "")
    stored = replace(read, temperatures=read.temperatures + 10)
    answers = Answers(edits=[{"row": 1, "column": 1, "text": "# mine"}])
    same, other = (
        Page(
            client.get(
                f"/systems/{add_system(stage.workspace, data, 'a.csv', template(), answers).id}"
            )
        ).text
        for data in (read, stored)
    )
    printed = " ".join(template().decode().splitlines()[-1].split(","))
    assert printed in same
    assert "reads this table differently" not in same
    assert printed not in other
    for expected in ("6 308.15", "reads this table differently", "you typed “# mine”"):
        assert expected in other


def test_a_system_shows_its_pressures_and_uncertainties(stage, client):
    stated = {"pressures": [250, None, 250], "uncertainties": [[[0.002] * 3] * 2, None, None]}
    text = Page(client.get(f"/systems/{stage.add_system(replace(measurements(), **stated))}")).text
    assert "P / kPa" in text
    assert text.count(" 250 ") == 4  # in the tables by mole and by mass
    assert text.count("± 0.0020") == 6


def test_the_import_page_can_answer_every_question_about_every_kind(client):
    page = Page(client.post("/import/reading", files={"file": ("a.csv", template())}))
    assert {f"answer-{name}" for name in get_args(AnswerName)} <= set(page.values("id"))
    assert set(IMPORTED) == set(KINDS)


def test_every_field_of_the_options_form_is_an_option(stage, client):
    source = client.get(f"/systems/{stage.add_system(measurements())}").text
    form = source[source.index('id="fit-form"') :].partition("</form>")[0]
    names = set(re.findall(r' name="(\w+)"', form))
    assert {"optimizer", "bounds"} <= names <= set(FitOptions.model_fields)


def test_a_result_says_what_ran_with_the_defaults_spelled_out(stage, client):
    options = FitOptions(optimizer="jade", controls={"p": 0.2}, finish="nelder-mead")
    ran = {"optimizer": "jade", "options": options, "iterations": 1000, "best_iteration": 812}
    fit = stage.add_result(stage.add_system(measurements()), result().model_copy(update=ran))
    text = " ".join(Page(client.get(f"/fits/{fit}")).text.split())
    assert "JADE (jade) Controls F = 0.5, CR = 0.5, p = 0.2, c = 0.1, archive = 1" in text
    assert "Population 200 Start random Finish nelder-mead" in text
    assert "Iterations 1,000, the best at 812" in text


def test_a_result_shows_its_parameters_the_right_way_round(stage, client):
    fit = stage.add_result(stage.add_system(measurements()), result())
    text = Page(client.get(f"/fits/{fit}")).text
    assert "Sound fit" in text
    assert "0.00420" in text
    assert "aij aji bij / K bji / K αij (alpha) 1–2 0 0 101.5 110.5 0.2" in text


def test_a_result_and_its_link_say_how_far_to_trust_it(stage, client):
    fit = stage.add_result(stage.add_system(measurements()), assessed())
    for path in (f"/fits/{fit}", shared_path(client, fit)):
        text = Page(client.get(path)).text
        assert text.index("Sound fit") < text.index("Mind water.") < text.index("Phase diagram")
        for expected in (
            "Assumed water.",
            "b12 = 101.5 ± 3.2 K b21 = 110.5 K at a bound not determined",
            "b21 -0.97",
            "2 outlier",
            "0.00770 leave-one-out",
            "0.00550 at the measured fraction of acid in phase II, over 2 of 3 tie lines",
            "water + acid splits at 298.15 K extrapolated",
            "RMSD 0.00440; splits water + ketone",
        ):
            assert expected in text


def test_the_form_explains_a_blend_that_leaves_nothing_out(stage, client):
    path = f"/systems/{stage.add_system(measurements())}?blend=1&blend=2&blend=3"
    assert "leave one out" in Page(client.get(path)).text


def test_an_unsound_result_leads_with_its_faults(stage, client):
    unsound = result(three_liquids=True)
    fit = stage.add_result(stage.add_system(measurements()), unsound)
    text = Page(client.get(f"/fits/{fit}")).text
    assert text.index("Not sound") < text.index(unsound.faults[0]) < text.index("Phase diagram")
    assert "Sound fit" not in text
    assert "Not sound" in Page(client.get("/")).text


def test_a_failed_fit_gives_its_reason(stage, client):
    fit = stage.queue_fit(stage.add_system(measurements()), seed=7)
    stage.claim(fit).fail("the worker was lost")
    text = Page(client.get(f"/fits/{fit}")).text
    assert "Fit with seed 7 Change and run again This fit failed. The worker was lost." in text


def test_a_shared_page_has_no_id_and_no_button(stage, client):
    system = stage.add_system(measurements())
    fit = stage.add_result(system, result())
    response = client.get(shared_path(client, fit))
    page = Page(response)
    assert "0.00420" in page.text
    assert fit not in page.source
    assert system not in page.source
    assert not {"button", "form"} & {tag for tag, _ in page.elements}
    assert response.headers["cache-control"] == "no-store"


@pytest.mark.parametrize(
    ("path", "explanation"),
    [
        ("/nowhere", "no page at this address"),
        ("/static/templates/base.html", "no page at this address"),
        ("/systems/gone", "no such system"),
        ("/fits/gone", "no such fit"),
        ("/shared/gone", "may have been revoked"),
    ],
)
def test_what_is_missing_gets_a_page_that_explains(client, path, explanation):
    page = Page(client.get(path))
    assert page.status == 404
    assert explanation in page.text
    assert f"{PREFIX}/" in page.values("href")


def test_the_api_keeps_its_json_errors(client):
    assert client.get("/api/v1/nowhere").json() == {"detail": "Not Found"}


@pytest.mark.parametrize(("value", "text"), [(0, "0.0000"), (0.25, "0.2500"), (3.2e-7, "3.2e−7")])
def test_a_small_solubility_is_not_printed_as_zero(value, text):
    assert formats.fraction(value) == text


def test_equations_get_html_subscripts_and_nothing_else():
    assert formats.typeset("gᴱ < τᵢⱼ") == "g<sup>E</sup> &lt; τ<sub>ij</sub>"


def test_personal_mode_offers_the_report_and_promises_nothing_of_a_link(stage, client):
    fit = stage.add_result(stage.add_system(measurements()), result())
    page = Page(client.get(f"/fits/{fit}"))
    assert "can change nothing" not in page.text
    assert "A link works only on this computer." in page.text
    assert "Download the report" in page.text


def test_no_alpha_is_set_in_italics_where_it_looks_like_an_a(stage, client):
    fit = stage.add_result(stage.add_system(measurements()), result())
    for path in (f"/fits/{fit}", f"/fits/{fit}/workbench", f"/fits/{fit}/equilibrium", "/pairs"):
        source = client.get(path).text
        assert "α" in source
        assert "<i>α" not in source


def test_a_fit_that_ends_at_once_opens_on_its_result(site, monkeypatch):
    stage, client = site
    data = measurements()
    fit = stage.queue_fit(stage.add_system(data))
    lease, result = stage.claim(fit), assessed(data).model_dump(mode="json")
    monkeypatch.setattr(job_pages, "QUICK_JOB", timedelta(0))
    assert 'id="progress"' in client.get(f"/fits/{fit}").text

    monkeypatch.setattr(job_pages, "QUICK_JOB", timedelta(minutes=1))
    monkeypatch.setattr(
        job_pages, "time", SimpleNamespace(sleep=lambda _: lease.finish(result, []))
    )
    assert 'id="diagram"' in client.get(f"/fits/{fit}").text
