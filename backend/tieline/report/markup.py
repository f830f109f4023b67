"""Text with italics, subscripts and superscripts, for every medium.

Such text is `Markup` with the tags <i>, <sub> and <sup>, which pages and Plotly show as it is.
Any other string is literal, and `Markup.format` keeps it so.
"""

import re
from typing import NamedTuple

from markupsafe import Markup

_TAG = re.compile(r"<(/?)(i|sub|sup)>")


class Stretch(NamedTuple):
    """`script` is sub, sup or empty."""

    text: str
    is_italic: bool = False
    script: str = ""


def stretches(text: str) -> list[Stretch]:
    if not isinstance(text, Markup):
        return [Stretch(text)]
    first, *rest = _TAG.split(str(text))
    found, is_italic, script = [Stretch(Markup(first).unescape())], False, ""
    for closes, tag, words in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        if tag == "i":
            is_italic = not closes
        else:
            script = "" if closes else tag
        found.append(Stretch(Markup(words).unescape(), is_italic, script))
    return [stretch for stretch in found if stretch.text]


def unmarked_text(text: str) -> str:
    """For a medium without styles."""
    marks = {"": "", "sub": "_", "sup": "^"}
    return "".join(marks[each.script] + each.text for each in stretches(text))


def with_subscripts(heading: str) -> Markup:
    """A table's plain heading, in which b_ij has a subscript."""
    if isinstance(heading, Markup):
        return heading
    return Markup(re.sub(r"_(\w+)", r"<sub>\1</sub>", str(Markup.escape(heading))))
