"""Whatever the names and the size of a result, its LaTeX typesets and stays on the page."""

import random
import re

import pytest

from tests.pages import samples
from tests.report import joint_results
from tests.report.results import HOSTILE_NAMES
from tests.report.typesetting import NAMES, typeset
from tieline import export
from tieline.report.exports.latex import NARROW, document, table_floats
from tieline.report.exports.latex_text import latex_text
from tieline.report.tables import Table

LONG_NAME = "trihexyl(tetradecyl)phosphonium bis(2,4,4-trimethylpentyl)phosphinate " * 2 + "m" * 60
MANUSCRIPT = r"""\documentclass[12pt]{article}\usepackage{booktabs}
\begin{document}Before.\input{tables}After.\typeout{Read to the end}\end{document}"""


def result_with(names, count):
    result = samples.result(samples.measurements(names))
    return result.model_copy(update={"tie_lines": (result.tie_lines * count)[:count]})


@pytest.mark.parametrize(
    ("names", "count"),
    [(NAMES, 60), (NAMES, 22), ([*HOSTILE_NAMES, LONG_NAME, *NAMES], 30), (NAMES[:2], 3)],
    ids=["60 tie lines", "22 tie lines", "eight components", "binary"],
)
def test_a_fit_typesets_alone_with_every_tie_line(names, count, tmp_path):
    text = export(result_with(names, count), "latex")
    (tmp_path / "tables.tex").write_bytes(text)
    assert typeset(tmp_path / "tables.tex") >= count // 25
    numbers = re.findall(r"^\$(\d+)\$ & [^&]* & measured", text.decode("ascii"), re.MULTILINE)
    assert set(map(int, numbers)) == set(range(1, count + 1))


@pytest.mark.parametrize("result", [lambda: result_with(NAMES, 60), joint_results.joint])
def test_the_tables_typeset_inside_a_manuscript(result, tmp_path):
    (tmp_path / "tables.tex").write_bytes(export(result(), "latex"))
    (tmp_path / "paper.tex").write_text(MANUSCRIPT)
    typeset(tmp_path / "paper.tex")
    assert "Read to the end" in (tmp_path / "paper.log").read_text("latin-1")


def test_any_character_typesets(tmp_path):
    signs = [*map(chr, [*range(0x530), *range(0x1D00, 0x2300), *range(0x6C00, 0x6C40), 0x1F9EA])]
    random.Random(1).shuffle(signs)
    rows = [["".join(signs[k : k + 6]), 1.0] for k in range(0, len(signs), 6)]
    lines = document(table_floats(Table("Signs", ["Name", "x"], rows), NARROW), ["booktabs"])
    (tmp_path / "signs.tex").write_text("\n".join(lines), "ascii")
    assert typeset(tmp_path / "signs.tex") > 5


def test_names_keep_their_look():
    assert latex_text("[C₁₂mim]⁺") == r"{[}C\textsubscript{12}mim{]}\textsuperscript{+}"
    assert latex_text("2,2′-é") == r"2,2${}^\prime$-\'{e}"
