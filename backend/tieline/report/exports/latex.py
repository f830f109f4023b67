"""LaTeX tables for an article. They need the booktabs package."""

import re

from tieline.models.catalogue import MODELS
from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.report import joint_tables, tables
from tieline.report.exports.provenance import as_file, comments, one_line
from tieline.report.steering import departures

_ESCAPES = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''"},
        # After a line's end, a bracket would be read as an option.
        **{"[": "{[}", "]": "{]}", "−": "$-$"},
        **{"α": r"$\alpha$", "β": r"$\beta$", "γ": r"$\gamma$", "δ": r"$\delta$"},
        **{"ε": r"$\varepsilon$", "τ": r"$\tau$", "ω": r"$\omega$", "Δ": r"$\Delta$"},
        **{"⁻": "$^{-}$", "¹": "$^{1}$", "×": r"$\times$", "∞": r"$\infty$"},
        **{"ᴱ": "$^{E}$"},
    }
)


def render_latex(result: FitResult) -> bytes:
    model = MODELS[result.model].title
    verdict, steered = result.verdict, departures(result.options)
    remarks = [f" of {model}.", f"Verdict: {verdict.headline.lower()}.", steered]
    remarks.append("Fitted with a prior on each binary." * bool(result.prior))
    lines = [*comments(result, "%"), r"% Needs \usepackage{booktabs}."]
    lines += _tabular(tables.component_table(result))
    lines += _tabular(tables.parameter_table(result), " ".join(filter(None, remarks)))
    lines += _tabular(tables.tie_line_table(result), f". {verdict.match.detail}")
    return as_file(lines)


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
    lines = [*comments(result, "%"), r"% Needs \usepackage{booktabs}."]
    for table, remark in captioned:
        lines += _tabular(table, remark) if table.rows else []
    return as_file(lines)


def _text(text: str) -> str:
    return one_line(text).translate(_ESCAPES)


def _heading(heading: str) -> str:
    return re.sub(r"\\_(\w+)", r"$_{\1}$", _text(heading)).replace("$$", "")


def _tabular(table: tables.Table, remark: str = "") -> list[str]:
    def cell(value: tables.Cell) -> str:
        return _text(value) if isinstance(value, str) else f"${_power(table.shown(value))}$"

    alignment = "".join("l" if isinstance(value, str) else "r" for value in table.rows[0])
    return [
        "",
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_text(table.title + remark)}}}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        " & ".join(map(_heading, table.header)) + r" \\",
        r"\midrule",
        *(" & ".join(map(cell, row)) + r" \\" for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]


def _power(number: str) -> str:
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", number)
