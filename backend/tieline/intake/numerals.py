"""Numbers as people write them."""

import math
import re

# Stricter than float(), which also takes "nan", "inf" and "1_000".
NUMERAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")
PLAIN_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "‑": "-", ",": "."})
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
LONGEST_NUMBER = 60
BELOW_DETECTION = re.compile(
    r"n\.? ?d\.?|n/d|not detected|b\.?d\.?l\.?|tr\.?|traces?"
    r"|[<≤] ?(?:lo[dq]|dl|[\d.,]+(?:e[-−]\d+| ?[×x·] ?10\^?[-−⁻]\w+)? ?%?)",
    re.IGNORECASE,
)
# 0.123(4), 0.123 ± 0.004, 1.2 × 10^-3, 12 %, and a footnote mark.
ANNOTATED = re.compile(
    r"(?P<value>[-−+]?[\d.,]+(?:[eE][-−+]?\d+)?)"
    r"(?: ?\(±? ?(?P<bracket>[\d.,]+)\)| ?%? ?(?:±|\+/?[-−]) ?(?P<spread>[\d.,]+"
    r"(?:[eE][-−+]?\d+)?))?"
    r"(?: ?[×x·*] ?10\^?(?P<power>[-−–]\d+))? ?%?"
)
# A letter needs decimals before it, since 2a is a label. An e or a g could be something else.
FOOTNOTE_MARK = re.compile(
    r"(?:(?<=[\d)%]) ?[*†‡§ᵃᵇᶜᵈᵉᶠ]+|(?:(?<=[.,]\d)|(?<=[.,]\d\d)|(?<=\d{3})|(?<=[)%]))"
    r"(?: ?\^?[a-df](?:,[a-f])*| ?[(\[][a-f][)\]]|\^e))$"
)


def parse_number(text: str) -> float | None:
    """The finite number that `text` spells with a decimal point or comma, or None."""
    plain = text.strip().translate(PLAIN_SIGNS)
    if not NUMERAL.fullmatch(plain):
        return None
    value = float(plain) + 0.0  # adding zero turns a printed -0.000 into 0
    return value if math.isfinite(value) else None


def parse_measured(text: str) -> float | None:
    """As `parse_number`, for a cell that may carry an uncertainty, a percent sign or a limit.

    What was not detected is 0, as tables usually print it.
    """
    if len(text) > LONGEST_NUMBER:
        return None
    if (value := parse_number(text)) is not None:
        return value
    if is_below_detection(text):
        return 0.0
    text = text.removesuffix(footnote_mark(text))
    match = ANNOTATED.fullmatch(text.translate(SUPERSCRIPTS) if "⁻" in text else text)
    if not match:
        return None
    value = parse_number(match["value"] + (f"e{match['power']}" if match["power"] else ""))
    return value / 100 if value is not None and "%" in text else value


def footnote_mark(text: str) -> str:
    match = FOOTNOTE_MARK.search(text)
    return match[0] if match else ""


def is_below_detection(text: str) -> bool:
    return bool(BELOW_DETECTION.fullmatch(text))
