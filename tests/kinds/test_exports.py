"""The library and the command line write every format of every kind of result alike."""

import pytest

from tests.article import articles
from tests.kinds.running import SELF_CONTAINED, result_of, sample
from tests.pages import samples
from tests.report import joint_results
from tests.studies.samples import outcome, summarised
from tieline import ArticleResult, InputError, JointResult, export
from tieline.cli import main
from tieline.regression.result import FitResult
from tieline.regression.studies.result import StudyResult
from tieline.report.exports import FORMATS
from tieline.report.exports.assembled import AssembledSet


def sample_result(result_type):
    if result_type is FitResult:
        return samples.result()
    if result_type is JointResult:
        return joint_results.joint()
    if result_type is AssembledSet:
        return joint_results.assembled()
    if result_type is ArticleResult:
        return articles.made_up()
    if result_type is StudyResult:
        return summarised([outcome()])
    [kind] = [kind for kind in SELF_CONTAINED if kind.result is result_type]
    return result_type.model_validate_json(result_of(kind.name, sample(kind)))


@pytest.mark.parametrize("result_type", FORMATS, ids=lambda each: each.__name__)
def test_the_command_writes_what_the_library_does(result_type, tmp_path, capsysbinary):
    result, path = sample_result(result_type), tmp_path / "result.json"
    path.write_bytes(export(result, "json"))
    assert result_type.model_validate_json(path.read_bytes()) == result
    # An office file holds the time of its writing, and a report random ids.
    for name in set(FORMATS[result_type]) - {"xlsx", "docx", "zip", "html"}:
        assert main(["export", str(path), "--format", name]) == 0
        assert capsysbinary.readouterr().out == export(result, name), name
    with pytest.raises(InputError, match=r"format: .*'exe'; choose from json"):
        export(result, "exe")
