"""Numbers as people write them."""

import math
import re

# Stricter than float(), which also takes "nan", "inf" and "1_000".
NUMERAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")
PLAIN_SIGNS = str.maketrans({"−": "-", "–": "-", ",": "."})


def parse_number(text: str) -> float | None:
    """The finite number that `text` spells with a decimal point or comma, or None."""
    plain = text.strip().translate(PLAIN_SIGNS)
    if not NUMERAL.fullmatch(plain):
        return None
    value = float(plain) + 0.0  # adding zero turns a printed -0.000 into 0
    return value if math.isfinite(value) else None
