"""Numbers as people type them into a form."""

from tieline.errors import InputError
from tieline.intake.grid import quoted
from tieline.intake.numerals import parse_number


def typed_number(text: str, label: str) -> float:
    value = parse_number(text)
    if value is None:
        cause = f"{quoted(text)} is not a number" if text.strip() else "give a number"
        raise InputError(f"{label}: {cause}")
    return value
