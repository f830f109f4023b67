"""A cell's value as the user sees it, but not rounded: 0.125 in a percent format is "12.5%"."""

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

# An empty cell is "".
Value = str | float
Rows = Iterable[tuple[int, list[Value]]]
# A title, and the rows with their numbers; None if they are known to be too many.
Sheet = tuple[str, Rows | None]

LONGEST_FORMAT = 255
TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|[eE][-+]|.', re.IGNORECASE | re.DOTALL)
CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d*)?)\]")
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
DIGITS = ("0", "#", "?", "general", "@")
# Signs, the brackets of an accountant's negative and currencies say nothing about a measurement.
ORNAMENTS = " \u00a0\u202f()+-−$€£¥￥"


@dataclass(frozen=True)
class NumberFormat:
    """Words before and after the number, and the power of ten by which it is shown enlarged."""

    before: str = ""
    after: str = ""
    power: int = 0

    def show(self, number: float) -> Value:
        before, after = (
            text if text.strip(ORNAMENTS) else "" for text in (self.before, self.after)
        )
        if self.power:
            # In decimal, since 0.07 * 100 is 7.000000000000001.
            number = float(Decimal(repr(number)).scaleb(self.power))
        return f"{before}{repr(number).removesuffix('.0')}{after}" if before or after else number


def shown(number: float, code: str) -> Value:
    """`code` is a number format of Excel. Its sections are for positive, negative and zero."""
    if code == "General":
        return number
    sections = _sections(code[:LONGEST_FORMAT])
    if any(condition for condition, _ in sections):
        applying = (
            form
            for condition, form in sections
            if not condition or COMPARISONS[condition[1]](number, float(condition[2]))
        )
        return next(applying, NumberFormat()).show(number)
    index = 0 if number > 0 else 1 if number < 0 else 2
    return sections[index if index < len(sections) else 0][1].show(number)


@lru_cache(maxsize=256)
def _sections(code: str) -> list[tuple[re.Match[str] | None, NumberFormat]]:
    sections: list[list[str]] = [[]]
    for token in TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [
        (next(filter(None, map(CONDITION.fullmatch, tokens)), None), _number_format(tokens))
        for tokens in sections
    ]


def _number_format(tokens: list[str]) -> NumberFormat:
    places = [k for k, token in enumerate(tokens) if token.lower() in DIGITS]
    if not places:  # such as a dash for zero
        return NumberFormat()
    before, rest = tokens[: places[0]], tokens[places[0] :]
    # Each comma that follows the last digit shows the number in thousands.
    commas = re.match(r"\.?(,*)", "".join(tokens[places[-1] + 1 :]))
    power = 2 * tokens.count("%") - 3 * len(commas[1] if commas else "")
    if "%" in before:  # Turkish puts the sign first
        before, rest = [token for token in before if token != "%"], [*rest, "%"]
    return NumberFormat(_words(before), _words(rest), power)


def _words(tokens: list[str]) -> str:
    """What a format prints besides digits, without colours and padding."""
    silent = (*DIGITS, ".", ",", "/", "e+", "e-")
    return "".join(
        token.strip('"') if token[0] == '"' else token[-1]
        for token in tokens
        if token.lower() not in silent and not (len(token) > 1 and token[0] in "[_*")
    )
