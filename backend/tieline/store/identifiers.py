"""Ids and tokens that cannot be guessed."""

import re
import secrets

from sqlalchemy import ColumnElement, false

_IDENTIFIER = re.compile(r"[0-9a-f]{32}")


def new_identifier() -> str:
    return secrets.token_hex(16)


def matches(column: ColumnElement[str], identifier: str) -> ColumnElement[bool]:
    """Compare with text from outside. PostgreSQL answers some text, such as NUL, with an error."""
    return column == identifier if _IDENTIFIER.fullmatch(identifier) else false()
