"""Users' text in a CSV file, such that no spreadsheet takes it for a formula."""

import re

# A spreadsheet runs a cell that starts with one of these signs. Where it splits at semicolons or
# tabs instead of commas, a cell can also start in the middle of our text.
FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[ "]*[=+\-@])""")


def as_text(cell: str) -> str:
    return FORMULA_START.sub(r"\1'", cell)
