import html
import re

import pytest

from tests.regression import systems
from tests.report import results
from tieline.regression.options import FitOptions
from tieline.report.exports import export


def report_of(result):
    return export(result, "html").decode().partition("</main>")[0]


def repeated(report):
    script, names = re.search(r'<pre id="recipe">(.*?)</pre>', report, re.DOTALL)[1], {}
    exec(html.unescape(script), names)
    return names["result"]


def test_the_report_has_the_verdict_and_every_setting_and_repeats_the_fit():
    result = systems.fit(systems.ternary(), seed=7, alpha=0.3, fixed={"b23": 100})
    report = report_of(result)
    text = " ".join(html.unescape(re.sub(r"<.*?>", " ", report)).split())
    for expected in ("Sound fit", "seed 7", f"Tieline {result.version}", 'fixed {"b23": 100.0}'):
        assert expected in text
    assert f"1 300 measured {result.tie_lines[0].measured[0][0]:.4f}" in text
    for option in FitOptions.model_fields:
        assert f"<dt>{option.replace('_', ' ')}</dt>" in report
    again = repeated(report)
    assert again.options == result.options
    assert again.rmsd == pytest.approx(result.rmsd, rel=1e-6)
    assert systems.interactions(again) == pytest.approx(systems.interactions(result), abs=1e-4)


@pytest.mark.parametrize("make", [results.binary, results.quaternary])
def test_given_parameters_are_judged_again_and_names_stay_text(make):
    result = results.with_hostile_names(make())
    report = report_of(result)
    assert "<img" not in report
    assert "</script" not in report
    again = repeated(report)
    assert again.components == result.components
    assert again.rmsd == pytest.approx(result.rmsd)
