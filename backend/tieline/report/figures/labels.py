"""Component names as Plotly text: literal, and narrow enough for a phone."""

import html
import re
from collections.abc import Iterable, Sequence

FULL_WIDTH = 30
# Chemical names have few spaces, so a line may also end at their punctuation.
_PIECES = re.compile(r"[^\s\-)\]]*[\s\-)\]]*")


def literal(text: str) -> str:
    """Plotly renders HTML-like tags, fills in %{…}, and in a notebook reads $…$ as TeX."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("{", "&#123;")


def wrapped(text: str, width: int = FULL_WIDTH) -> str:
    lines = [""]
    for piece in _PIECES.findall(text):
        for start in range(0, len(piece), width):
            part = piece[start : start + width]
            if len(lines[-1] + part.rstrip()) > width:
                lines.append("")
            lines[-1] += part
    return "<br>".join(literal(line.strip()) for line in lines)


def numbered(names: Sequence[str], index: int, width: int = FULL_WIDTH) -> str:
    """The name with the number that tables use for it, as in "water (1)"."""
    return f"{wrapped(names[index], width)} ({index + 1})"


def hover_text(heading: str, composition: Iterable[float], symbol: str = "x") -> str:
    fractions = (f"{symbol}<sub>{i}</sub> = {x:.4g}" for i, x in enumerate(composition, start=1))
    return "<br>".join([f"<b>{heading}</b>", *fractions])


def temperature_span(temperatures: Sequence[float]) -> str:
    low, high = min(temperatures), max(temperatures)
    return f"{low:g} K" if low == high else f"{low:g}–{high:g} K"
