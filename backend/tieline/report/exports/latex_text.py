"""Any text as ASCII that pdflatex typesets with its basic fonts, and that runs no command."""

import itertools
import re
import unicodedata

from tieline.report.markup import stretches

_GREEK = {
    *("alpha", "beta", "gamma", "delta", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *("nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
}
_MATH = {
    **{unicodedata.lookup(f"greek small letter {n.replace('mb', 'm')}"): f"\\{n}" for n in _GREEK},
    **{"ε": r"\varepsilon", "ς": r"\varsigma", "ο": "o", "Γ": r"\Gamma", "Δ": r"\Delta"},
    **{"Θ": r"\Theta", "Λ": r"\Lambda", "Ξ": r"\Xi", "Π": r"\Pi", "Σ": r"\Sigma", "Φ": r"\Phi"},
    **{"Ψ": r"\Psi", "Ω": r"\Omega", "Υ": r"\Upsilon", "∆": r"\Delta", "∑": r"\Sigma"},
    **{"−": "-", "×": r"\times", "∞": r"\infty", "±": r"\pm", "·": r"\cdot", "⋅": r"\cdot"},
    **{"∙": r"\cdot", "•": r"\bullet", "≈": r"\approx", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq"},
    **{"→": r"\rightarrow", "←": r"\leftarrow", "↔": r"\leftrightarrow", "≡": r"\equiv"},
    **{"′": r"{}^\prime", "ʹ": r"{}^\prime", "″": r"{}^{\prime\prime}", "°": r"{}^\circ"},
    **{"†": r"\dagger", "‡": r"\ddagger", "§": r"\mathsection", "√": r"\surd", "÷": r"\div"},
    **{"<": "<", ">": ">", "|": "|", "\\": r"\backslash", "~": r"\sim", "$": r"\mathdollar"},
    **{"{": r"\{", "}": r"\}"},
}
_SIGNS = {
    **{sign: f"${command}$" for sign, command in _MATH.items()},
    **{sign: "\\" + sign for sign in "&%#_"},
    # After a line's end, a bracket or a star would be read as an option.
    **{"[": "{[}", "]": "{]}", "*": "{*}", "^": r"\^{}", '"': "''", "`": "{`}", "\xa0": "~"},
    **{"‘": "{`}", "’": "'", "“": "{``}", "”": "''", "ʼ": "'", "´": "'", "…": r"\ldots{}"},
    **{"–": "--", "—": "---", "‐": "-", "‑": "-", "‒": "--", "⁄": "/", "\xad": ""},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ı": r"\i{}"},
    **{"œ": r"\oe{}", "Œ": r"\OE{}", "ł": r"\l{}", "Ł": r"\L{}", "đ": "d", "Đ": "D"},
    **{"®": r"\textsuperscript{(R)}", "©": "(c)"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)),
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_SCRIPTS = {"sub": r"\textsubscript", "sup": r"\textsuperscript"}
# A word of this length may end a line anywhere: chemical names have no hyphenation points.
_LONGEST_WORD = 16


def latex_text(text: str) -> str:
    """A character that pdflatex has no glyph for is shown by its code, as in [U+6C34]."""
    parts = []
    for stretch in stretches(text):
        words = _words(stretch.text)
        words = rf"\textit{{{words}}}" if stretch.is_italic else words
        parts.append(f"{_SCRIPTS[stretch.script]}{{{words}}}" if stretch.script else words)
    # x with both indices has one above the other.
    stacked = r"\\textsubscript\{(\w+)\}\\textsuperscript\{(\w+)\}"
    return re.sub(stacked, r"$_{\\mathrm{\1}}^{\\mathrm{\2}}$", "".join(parts))


def _words(text: str) -> str:
    spaced = "".join(c if c.isprintable() or c in "\xa0\xad" else " " for c in text)
    return " ".join(map(_word, re.split(" +", unicodedata.normalize("NFC", spaced))))


def _word(word: str) -> str:
    pieces = []
    for script, run in itertools.groupby(word, _script_of):
        signs = [*map(_sign, run)]
        pieces += [f"{_SCRIPTS[script]}{{{''.join(signs)}}}"] if script else signs
    if len(word) > _LONGEST_WORD or "[U+" in "".join(pieces).replace("{[}", "["):
        pieces[:-1] = (piece + _break_after(piece, k) for k, piece in enumerate(pieces[:-1], 1))
    return "".join(pieces)


def _break_after(piece: str, position: int) -> str:
    if piece.endswith(("{]}", ")", ",", "/", "-")):
        return r"\allowbreak{}"
    return r"\penalty5000{}" * (position % 8 == 0)


def _script_of(sign: str) -> str:
    kind = unicodedata.decomposition(sign).partition(" ")[0]
    return {"<sub>": "sub", "<super>": "sup"}.get(kind, "")


def _sign(sign: str) -> str:
    if sign in _SIGNS or sign.isascii():
        return _SIGNS.get(sign, sign)
    letter, *marks = list(unicodedata.normalize("NFKD", sign))
    if letter == sign:
        return f"{{[}}U+{ord(sign):04X}{{]}}"
    if not all(map(unicodedata.combining, marks)):
        return "".join(map(_sign, (letter, *marks)))
    written = _sign(letter)
    for mark in marks:
        if mark in _ACCENTS and letter.isascii():
            written = f"\\{_ACCENTS[mark]}{{{written}}}"
    return written
