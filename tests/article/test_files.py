"""The zip of an article: from a published record, and from awkward names and sizes."""

import io
import zipfile
from dataclasses import replace

import docx
import numpy as np
import pytest

from tests.article.articles import made_up, published_record
from tests.pages import samples
from tests.report.results import HOSTILE_NAMES
from tests.report.typesetting import NAMES, typeset
from tests.support import referee
from tieline import ArticleResult, export
from tieline.cli import main
from tieline.intake.examples import template
from tieline.report.article.manuscript import Manuscript


def word_tables(path):
    return [
        [[cell.text.replace("−", "-") for cell in row.cells] for row in table.rows]
        for table in docx.Document(path).tables
    ]


@pytest.mark.slow
def test_one_command_turns_a_published_record_into_the_zip(tmp_path, capsys):
    flags = ["--models", "uniquac", "--temperatures", "apart", "--json"]
    output = tmp_path / "paper.zip"
    assert main(["article", str(published_record(tmp_path)), "--output", str(output), *flags]) == 0
    article = ArticleResult.model_validate_json(capsys.readouterr().out)
    zipfile.ZipFile(output).extractall(tmp_path)
    assert typeset(tmp_path / "article.tex") > 5
    assert len([*tmp_path.glob("fits/*.json")]) == 10
    assert len([*tmp_path.glob("figures/*")]) == 3 * len(
        docx.Document(tmp_path / "article.docx").inline_shapes
    )

    # A reader who has only the printed digits gets the printed RMSD from the referee.
    components, *_, parameters, _ = word_tables(tmp_path / "article.docx")
    sizes = {row[0]: [float(row[3]), float(row[4])] for row in components[1:]}
    rows = [row for row in parameters[1:] if row[0] != row[1] or not row[0]]
    results = [fit.result for system in article.systems for fit in system.fits]
    assert len(rows) == 3 * len(results) == 30
    for k in (1, 9):
        result, b = results[k], np.zeros((3, 3))
        for row in rows[3 * k : 3 * k + 3]:
            i, j = (int(number) - 1 for number in row[2].split("–"))
            b[i, j], b[j, i] = (float(row[column].rstrip("†‡")) for column in (3, 5))
        r, q = zip(*map(sizes.get, result.components), strict=True)
        data, printed = result.measurements(), {"a": 0 * b, "b": b, "r": r, "q": q}
        judged = referee().judge(data.temperatures, data.compositions, "uniquac", printed)
        assert judged["rmsd"] == pytest.approx(float(rows[3 * k][-1]), abs=6e-5)


def test_sixty_tie_lines_and_awkward_names_reach_every_file(tmp_path):
    long = samples.measurements(NAMES, [298.15] * 60)
    earlier = replace(samples.measurements(NAMES[::-1]), source="Müller & Łukasz, 50% $\\x")
    others = samples.measurements(HOSTILE_NAMES, [300] * 4), samples.measurements("ab", [300, 320])
    article = made_up(long, *others, literature=[earlier], uncertainty=0.001)
    zipfile.ZipFile(io.BytesIO(export(article, "zip"))).extractall(tmp_path)
    typeset(tmp_path / "article.tex")
    assert (tmp_path / "article.tex").read_text("ascii").count("\n$298.15$ & $0.") == 60
    components, tie_lines, *_ = word_tables(tmp_path / "article.docx")
    assert [row[0] for row in components[1:4]] == NAMES
    assert len(tie_lines) == 2 + 60
    assert earlier.source in (tmp_path / "methods.txt").read_text("utf-8")
    assert b"/Type3" not in (tmp_path / "figures/figure-1.pdf").read_bytes()


@pytest.mark.parametrize(("systems", "temperatures"), [(1, 1), (4, 3), (9, 1), (2, 6)])
def test_no_two_series_of_a_figure_differ_by_colour_alone(systems, temperatures):
    levels = np.repeat(300 + 10 * np.arange(temperatures), 3)
    own = [samples.measurements(["water", "acid", f"ester {k}"], levels) for k in range(systems)]
    earlier = replace(own[0].select([0, 1, 2]), source="Earlier work")
    plates = Manuscript(made_up(*own, literature=[earlier], temperatures="apart")).plates
    assert {plate.width for plate in plates} <= {84, 174}
    names = set()
    for plate in plates:
        traces = [t for panel in plate.panels for t in panel.figure.data if "markers" in t.mode]
        looks = {trace.name: (trace.marker.symbol, trace.marker.size) for trace in traces}
        assert len(set(looks.values())) == len(looks)
        names |= {name for name in looks if name.endswith("]") or "Literature" in name}
    assert len(names) == 2  # in the diagram, and beside D and S


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["a.csv", "missing.csv"], "missing.csv: cannot be opened"),
        (["a.csv", "--literature", "./a.csv"], "given twice"),
        (["vle.csv"], "vle.csv: there are no tie lines"),
        (["a.csv", "--output", "a.csv"], "must end in .zip"),
        (["a.csv", "--output", "nowhere/a.zip"], "no file can be written"),
        (["a.csv", "--solute", "gold"], "no system has a component “gold”"),
        (["a.csv", "--solute", "water", "--solvent", "water"], "must be three components"),
        (["a.csv", "--uncertainty", "5"], "--uncertainty 5"),
    ],
)
def test_the_command_refuses_before_it_fits(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_bytes(template())
    (tmp_path / "vle.csv").write_bytes(template("vle"))
    assert main(["article", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert not [*tmp_path.glob("*.zip")]


def test_the_command_turns_d_over_for_another_solvent(tmp_path, capsys):
    (tmp_path / "a.csv").write_bytes(template())
    flags = ["--models", "margules2", "--solvent", "water", "--json"]
    assert (
        main(["article", str(tmp_path / "a.csv"), "--output", str(tmp_path / "a.zip"), *flags]) == 0
    )
    [system] = ArticleResult.model_validate_json(capsys.readouterr().out).systems
    assert [system.components[k] for k in system.roles] == ["acetone", "toluene", "water"]
    assert all(raffinate[0] < 0.5 < extract[0] for raffinate, extract in system.tie_lines)


def test_the_command_replaces_no_file_that_it_was_not_given(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "article.zip").write_text("mine")
    assert main(["article", "a.csv"]) == 2
    assert "--output" in capsys.readouterr().err
    assert (tmp_path / "article.zip").read_text() == "mine"
