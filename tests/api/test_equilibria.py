"""Equilibrium problems through the API."""

import csv
import math

import pytest

from tests.kinds.running import sample, start, work
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.solving import equilibrate
from tieline.intake.documents import read_document
from tieline.jobs.kinds.equilibrium import EQUILIBRIUM
from tieline.report.figures.tangent_plane import tangent_plane_panels

BINARY = sample(EQUILIBRIUM)["problem"]
ISOMERS = {"nu": [-1, 1], "K": 2}


@pytest.mark.parametrize(
    ("request_body", "cause"),
    [
        ({}, "missing: problem"),
        ({"problem": BINARY | {"feed": [1, "x"]}}, "problem.feed, entry 2"),
        ({"problem": BINARY | {"feed": [1, 2, 3]}}, "feed: 3 entries for 2 components"),
        ({"problem": BINARY | {"reactions": [ISOMERS] * 2}}, "reactions, entry 2: the reactions"),
        (
            {"problem": BINARY, "options": {"finish": "nelder-mead"}},
            "finish: is for the population",
        ),
        (
            {"problem": BINARY, "options": {"optimizer": "pso-c", "iterations": 10**6}},
            "TIELINE_MAX_ITERATIONS",
        ),
    ],
)
def test_a_bad_problem_is_refused_with_its_place(api, request_body, cause):
    before = api.get("/equilibria").json()
    refused = api.post("/equilibria", json=request_body)
    assert (refused.status_code, cause in refused.json()["detail"]) == (422, True), refused.text
    assert api.get("/equilibria").json() == before


def test_the_downloads_hold_the_problem_and_its_phases(api, services, tmp_path):
    request = sample(EQUILIBRIUM, "=1+1")
    job = start(api, EQUILIBRIUM, request)
    file = tmp_path / "problem.json"
    file.write_bytes(api.get(f"/equilibria/{job}/export?format=problem").content)
    assert read_document(file, EquilibriumProblem) == EquilibriumProblem(**request["problem"])

    work(services.database, job)
    text = api.get(f"/equilibria/{job}/export?format=csv").content.decode("utf-8-sig")
    rows = {row[0]: row[1:] for row in csv.reader(text.splitlines()) if row}
    assert rows["Problem"] == ["'=1+1 + oil"]
    assert rows["Verdict"][0] == "The feed splits into two liquids"
    (large, x, _), (small, y, _) = (map(float, rows[f"Liquid {k}"][1:]) for k in (1, 2))
    # The solubility of a symmetric Margules pair, and the balance.
    assert math.log((1 - x) / x) == pytest.approx(3 * (1 - 2 * x))
    assert (large + small, large * x + small * y) == pytest.approx((4, 1))


def test_a_search_that_falls_short_is_not_called_an_equilibrium(api, services):
    options = {"optimizer": "pso-c", "population": 5, "iterations": 1}
    job = work(
        services.database, start(api, EQUILIBRIUM, sample(EQUILIBRIUM) | {"options": options})
    )
    assert not api.get(f"/equilibria/{job}").json()["result"]["shortfall"]["success"]
    page = api.get(api.base_url.join(f"/equilibria/{job}")).text
    assert "did not reach the equilibrium" in page
    assert "Phases at equilibrium" not in page


def test_the_figure_places_the_phases_when_the_feed_lacks_a_component():
    model = {"kind": "Margules", "A": [[0, 1, 1], [1, 0, 3], [1, 3, 0]]}
    result = equilibrate(EquilibriumProblem(components=list("abc"), feed=[0, 1, 3], model=model))
    [panel] = tangent_plane_panels(result)
    traces = {trace.name: trace for trace in panel.figure.data}
    assert panel.figure.layout.xaxis.title.text.endswith("b")
    assert traces["Phases"].x == pytest.approx([phase.x[1] for phase in result.phases])
    assert (traces["Feed"].x, traces["Feed"].y) == (pytest.approx([0.25]), (0,))
    assert min(traces["As a liquid"].y) == pytest.approx(result.tpdf_min, rel=0.01)
