"""Who may see what: the workspace of a query, and tickets for the access password.

In shared mode a workspace's id is a hash of its key, so nothing stored opens one.
"""

import hashlib
import hmac
import os
import re
import secrets
from contextlib import suppress
from dataclasses import dataclass

from sqlalchemy import func, insert, select
from sqlalchemy.exc import IntegrityError

from tieline.store.database import Database
from tieline.store.tables import admissions, jobs, new_identifier, workspaces

# The first migration creates it. No key hashes to it.
PERSONAL = "personal"
UNKNOWN_KEY = "no workspace on this server has that key; check that it was copied whole"

_KEY = re.compile(r"[0-9a-f]{48}")


@dataclass(frozen=True)
class Workspace:
    database: Database
    id: str
    # What it may hold. Workers and commands know no limit.
    max_bytes: int | None = None


def personal_workspace(database: Database) -> Workspace:
    return Workspace(database, PERSONAL)


def new_key() -> str:
    return secrets.token_hex(24)


def is_key(text: str) -> bool:
    return _KEY.fullmatch(text) is not None


def workspace_of(database: Database, key: str) -> Workspace:
    """It reads as empty, and cannot be written to, until `establish` has stored it."""
    # A random key cannot be guessed, so a fast hash is enough.
    return Workspace(database, hashlib.sha256(key.encode()).hexdigest()[:32])


def find_workspace(database: Database, key: str) -> Workspace | None:
    if is_key(key) and _exists(workspace := workspace_of(database, key)):
        return workspace
    return None


def establish(workspace: Workspace) -> None:
    if not _exists(workspace):
        # Two first requests may arrive together.
        with suppress(IntegrityError), workspace.database.writing() as connection:
            connection.execute(insert(workspaces).values(id=workspace.id))


def count_waiting_jobs(workspace: Workspace) -> int:
    """A study counts as one for as long as any of its runs waits."""
    waiting = jobs.c.workspace_id == workspace.id, jobs.c.status == "queued"
    count = func.count(func.coalesce(jobs.c.parent_id, jobs.c.id).distinct())
    with workspace.database.reading() as connection:
        return connection.execute(select(count).where(*waiting)).scalar_one()


def _exists(workspace: Workspace) -> bool:
    with workspace.database.reading() as connection:
        found = connection.scalar(select(workspaces.c.id).where(workspaces.c.id == workspace.id))
    return found is not None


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
    """Neither a ticket nor this helps to guess the password, and a new one voids every ticket."""
    return hmac.digest(ticket.encode(), os.fsencode(password), "sha256").hex()
