"""Tickets for those who have given the access password.

Only a digest of ticket and password together is stored. Neither a ticket nor the table helps to
guess the password, and a new password voids every ticket.
"""

import hmac
import os

from sqlalchemy import insert, select

from tieline.store.database import Database
from tieline.store.identifiers import new_identifier
from tieline.store.tables import admissions


def admit(database: Database, password: str) -> str:
    ticket = new_identifier()
    with database.writing() as connection:
        connection.execute(insert(admissions).values(digest=_digest(ticket, password)))
    return ticket


def is_admitted(database: Database, ticket: str, password: str) -> bool:
    known = select(admissions.c.digest).where(admissions.c.digest == _digest(ticket, password))
    with database.reading() as connection:
        return connection.scalar(known) is not None


def _digest(ticket: str, password: str) -> str:
    return hmac.digest(ticket.encode(), os.fsencode(password), "sha256").hex()
