import re

import pytest
from fastapi.testclient import TestClient

from tests.pages import samples
from tests.pages.stage import PREFIX, Stage
from tieline.regression.result import FitResult
from tieline.report.exports import FORMATS


@pytest.fixture(scope="module")
def get(tmp_path_factory):
    stage = Stage(tmp_path_factory.mktemp("data"))
    fit = stage.add_result(stage.add_system(samples.measurements()), samples.result())
    with TestClient(stage.behind_prefix, base_url=f"http://127.0.0.1{PREFIX}") as client:
        yield lambda query="": client.get(f"/fits/{fit}?{query}")


def test_the_page_offers_every_format(get):
    assert set(re.findall(r"export\?format=(\w+)", get().text)) == set(FORMATS[FitResult])


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("figure=pie", "figure: there is no 'pie'"),
        ("figure=diagram&temperature=nan", "temperature: "),
        ("figure=diagram&colour=red", "colour: "),
        ("figure=pair-energy&pair=4", "pair: choose a number from 1 to 3"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(get, query, cause):
    answer = get(query)
    assert answer.status_code == 422
    assert answer.json()["detail"].startswith(cause)
