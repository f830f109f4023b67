"""An article as LaTeX, Word and Excel, and all of it with the figures as one zip."""

import io
import re
import textwrap
import zipfile
from collections.abc import Sequence

from tieline.regression.article.result import ArticleResult
from tieline.report.article.isotherms import MeasuredIsotherm
from tieline.report.article.manuscript import TITLE, Manuscript, things_to_check
from tieline.report.exports.latex import WIDE, document, table_floats
from tieline.report.exports.latex_text import latex_text
from tieline.report.exports.provenance import as_file, in_ascii, one_line
from tieline.report.exports.workbook import workbook_of
from tieline.report.markup import unmarked_text

CONTENTS = """\
article.docx     The methods, references, tables and figures, for Word
article.tex      The same for pdflatex. It needs booktabs and graphicx
tables.xlsx      The tables, with every number at full precision
methods.txt      The methods and references as plain text
references.bib   The references for BibTeX
figures/         Each figure at its printed size, as PDF, SVG and PNG (300 dpi)
fits/            Each fit as JSON, for tieline export, check and flash
"""


def render_article_latex(article: ArticleResult) -> bytes:
    return _latex(Manuscript(article), with_figures=False)


def render_article_workbook(article: ArticleResult) -> bytes:
    return workbook_of(Manuscript(article).numbered_sheets())


def render_article_word(article: ArticleResult) -> bytes:
    from tieline.report.figures.printing import printed  # slow to import

    manuscript = Manuscript(article)
    return _word(manuscript, [printed(plate, ["png"])["png"] for plate in manuscript.plates])


def render_article_zip(article: ArticleResult) -> bytes:
    from tieline.report.figures.printing import printed

    manuscript = Manuscript(article)
    figures = [printed(plate, ["pdf", "svg", "png"]) for plate in manuscript.plates]
    methods = [*manuscript.methods, *manuscript.citations.printed()]
    files = {
        "README.txt": _read_me(article),
        "article.docx": _word(manuscript, [each["png"] for each in figures]),
        "article.tex": _latex(manuscript, with_figures=True),
        "tables.xlsx": workbook_of(manuscript.numbered_sheets()),
        "methods.txt": as_file([one_line(unmarked_text(text)) + "\n" for text in methods]),
        "references.bib": manuscript.citations.bibtex().encode(),
    }
    for number, formats in enumerate(figures, 1):
        files |= {f"figures/figure-{number}.{kind}": content for kind, content in formats.items()}
    for number, system in enumerate(article.systems, 1):
        name = "-".join(re.findall(r"[A-Za-z0-9]+", in_ascii(" ".join(system.components))))[:60]
        for fit in system.fits:
            span = MeasuredIsotherm(system, fit.rows).label.replace("–", "-").replace(" ", "")
            if fit.result:
                path = f"fits/{number}-{name}-{fit.model}-{span}.json"
                files[path] = fit.result.model_dump_json().encode()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, data in files.items():
            archive.writestr(path, data)
    return content.getvalue()


def _read_me(article: ArticleResult) -> bytes:
    fits = (fit.result for system in article.systems for fit in system.fits if fit.result)
    sections = {
        "Check before you submit": things_to_check(article),
        "What was looked up": [*dict.fromkeys(note for fit in fits for note in fit.notes)],
    }
    lines = [f"Written by Tieline {article.version}.", "", CONTENTS]
    for heading, items in sections.items():
        bullets = (
            textwrap.fill(f"- {one_line(item)}", 96, subsequent_indent="  ") for item in items
        )
        lines += [heading, "", *bullets, ""] if items else []
    return as_file(lines)


def _latex(manuscript: Manuscript, with_figures: bool) -> bytes:
    body = ["", r"\section*{Methods}"]
    body += [line for text in manuscript.methods for line in ("", latex_text(text))]
    body += ["", r"\section*{References}", r"\begingroup\small\raggedright"]
    body += [
        rf"\hangindent=1.6em {latex_text(text)}\par" for text in manuscript.citations.printed()
    ]
    body += [r"\endgroup"]
    for number, table in enumerate(manuscript.tables, 1):
        body += [*table_floats(table, WIDE), *[r"\clearpage"] * (number % 10 == 0)]
    for number, plate in enumerate(manuscript.plates if with_figures else (), 1):
        body += [
            *[r"\clearpage"] * (number % 10 == 1),
            "",
            r"\begin{figure}[!htbp]",
            r"\centering",
            rf"\edef\shown{{\ifdim{plate.width}mm>\linewidth\the\linewidth\else{plate.width}mm\fi}}",
            r"\includegraphics[width=\shown,height=0.86\textheight,keepaspectratio]"
            f"{{figures/figure-{number}.pdf}}",
            rf"\caption{{{latex_text(plate.caption)}}}",
            r"\end{figure}",
        ]
    return as_file(document(body, ["booktabs", *["graphicx"] * with_figures], margin="17mm"))


def _word(manuscript: Manuscript, pictures: Sequence[bytes]) -> bytes:
    from tieline.report.exports.word import WordFile  # slow to import

    file = WordFile(TITLE)
    for heading, paragraphs, style in (
        ("Methods", manuscript.methods, "Normal"),
        ("References", manuscript.citations.printed(), "Table note"),
    ):
        file.add(heading, "Heading 1")
        for text in paragraphs:
            file.add(text, style)
    for number, table in enumerate(manuscript.tables, 1):
        file.add_table(table, number)
    for number, (plate, png) in enumerate(zip(manuscript.plates, pictures, strict=True), 1):
        file.add_figure(png, plate.width, plate.caption, number)
    return file.content()
