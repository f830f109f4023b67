"""LaTeX tables for an article. They need the booktabs package, and no other.

A long table is several floats and not a longtable, which a journal's two columns would refuse.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from tieline.models.catalogue import MODELS
from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.report import joint_tables, tables
from tieline.report.exports.latex_text import latex_text
from tieline.report.exports.provenance import as_file, comments
from tieline.report.markup import with_subscripts
from tieline.report.page_fitting import COLUMN_GAP, LEADING, Strip, pages, strips, text_width
from tieline.report.steering import departures

# In points: the text of LaTeX's standard article, and its width on A4 with margins of 17 mm.
NARROW, WIDE, HEIGHT = 345, 500, 540


def render_latex(result: FitResult) -> bytes:
    model = MODELS[result.model].title
    verdict, steered = result.verdict, departures(result.options)
    remarks = [f" of {model}.", f"Verdict: {verdict.headline.lower()}.", steered]
    remarks.append("Fitted with a prior on each binary." * bool(result.prior))
    captioned = [
        (tables.component_table(result), ""),
        (tables.parameter_table(result), " ".join(filter(None, remarks))),
        (tables.tie_line_table(result), f". {verdict.match.detail}"),
    ]
    return _tables_file(result, captioned)


def render_joint_latex(result: JointResult) -> bytes:
    verdict = [f" of {MODELS[result.model].title}.", f"Verdict: {result.verdict.headline.lower()}."]
    verdict += [departures(result.options)]
    verdict += ["Fitted with a prior on each binary." * bool(result.prior)]
    verdict += joint_tables.uninformed(result).statements()
    captioned = [
        (tables.component_table(result), ""),
        (joint_tables.joint_parameter_table(result), " ".join(filter(None, verdict))),
        (tables.estimate_table(result), ""),
        (joint_tables.data_set_table(result), ", with their deviations in this fit and alone."),
        (joint_tables.contradiction_table(result), ""),
    ]
    return _tables_file(result, captioned)


def _tables_file(
    result: FitResult | JointResult, captioned: Sequence[tuple[tables.Table, str]]
) -> bytes:
    titled = (replace(table, title=table.title + remark) for table, remark in captioned)
    body = [line for table in titled if table.rows for line in table_floats(table, NARROW)]
    return as_file([*comments(result, "%"), *document(body, ["booktabs"])])


def document(body: Sequence[str], packages: Sequence[str], margin: str = "") -> list[str]:
    """A file that typesets as it is, and that a manuscript can also read with \\input."""
    preamble = [r"\documentclass[a4paper]{article}", *(rf"\usepackage{{{p}}}" for p in packages)]
    preamble += [rf"\usepackage[margin={margin}]{{geometry}}"] * bool(margin)
    preamble += [r"\csname @fptop\endcsname=0pt\relax"]  # a page of floats starts at its top
    return [
        f"% Typeset this file as it is, or use it in a manuscript with {' and '.join(packages)}.",
        r"\ifdefined\section \def\tielinebegin{}\def\tielineend{}\else",
        rf"\def\tielinebegin{{{''.join(preamble)}\begin{{document}}}}",
        r"\def\tielineend{\end{document}}\fi",
        r"\tielinebegin",
        *body,
        "",
        r"\tielineend",
    ]


def table_floats(table: tables.Table, width: float) -> list[str]:
    pieces = [
        (strip, rows) for strip in strips(table, width) for rows in pages(strip, width, HEIGHT)
    ]
    lines = []
    for number, (strip, rows) in enumerate(pieces):
        size, notes = strip.font_size, [latex_text(note) + r"\par" for note in table.notes]
        caption = rf"\caption{{{latex_text(table.title)}}}"
        lines += [
            "",
            r"\begin{table}[!htbp]",
            r"\centering",
            r"\addtocounter{table}{-1}\caption[]{(continued)}" if number else caption,
            rf"\smallskip\fontsize{{{size}}}{{{LEADING * size:g}}}\selectfont",
            rf"\setlength{{\tabcolsep}}{{{COLUMN_GAP / 2:g}pt}}",
            *_tabular(strip, rows, width),
            *(
                [r"\par\smallskip\raggedright", *notes]
                if notes and number == len(pieces) - 1
                else []
            ),
            r"\end{table}",
            # LaTeX holds only so many floats that wait for a page.
            *[r"\clearpage"] * (number % 8 == 7),
        ]
    return lines


def _tabular(strip: Strip, rows: list[list[tables.Cell]], width: float) -> list[str]:
    table, count = strip.table, len(strip.widths)

    def boxed(text: str, room: float) -> str:
        if text_width(text, strip.font_size) <= room:
            return latex_text(text)
        return rf"\parbox[t]{{{room:.0f}pt}}{{\raggedright\strut {latex_text(text)}\strut}}"

    def line(row: Sequence[tables.Cell]) -> str:
        if table.is_subheading(row):
            text = boxed(table.shown(row[0]), width - COLUMN_GAP)
            side = "@{}" * bool(table.notes) + "l"
            return rf"\addlinespace[3pt]\multicolumn{{{count}}}{{{side}}}{{{text}}} \\"
        cells = (
            boxed(cell, room) if isinstance(cell, str) else _number(table.shown(cell))
            for cell, room in zip(row, strip.widths, strict=True)
        )
        return " & ".join(cells) + r" \\"

    alignment = "".join("l" if table.is_text(k) else "r" for k in range(count))
    opening, closing = rf"\begin{{tabular}}{{{alignment}}}", r"\end{tabular}"
    if table.notes:  # as wide as they are
        opening = rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{alignment}@{{}}}}"
        closing = r"\end{tabular*}"
    header = line([*map(with_subscripts, table.header)])
    body = [r"\midrule", *map(line, rows), r"\bottomrule"]
    return [opening, r"\toprule", *_groups(table), header, *body, closing]


def _groups(table: tables.Table) -> list[str]:
    cells, rules, last = [], [], 0
    for label, span in table.spans():
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{latex_text(label)}}}")
        rules += [rf"\cmidrule(l){{{last + 1}-{last + span}}}"] * bool(label)
        last += span
    return [" & ".join(cells) + r" \\", "".join(rules)] if rules else []


def _number(shown: str) -> str:
    """Marks hang to the right, so that the digits stay in line."""
    digits = shown.rstrip("†‡§")
    power = re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", digits)
    marks = latex_text(shown.removeprefix(digits))
    return f"${power}$" + rf"\rlap{{\textsuperscript{{{marks}}}}}" * bool(marks)
