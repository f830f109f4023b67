"""The schema and its ids. A change of schema needs a migration in alembic/versions."""

import re
import secrets
from collections.abc import Iterable
from datetime import UTC, datetime

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    ColumnElement,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
    false,
    text,
)

_IDENTIFIER = re.compile(r"[0-9a-f]{32}")


def new_identifier() -> str:
    """One that cannot be guessed, so that it also serves as a token."""
    return secrets.token_hex(16)


def matches(column: ColumnElement[str], identifier: str) -> ColumnElement[bool]:
    """Compare with text from outside. PostgreSQL answers some text, such as NUL, with an error."""
    return column == identifier if _IDENTIFIER.fullmatch(identifier) else false()


def among(column: ColumnElement[str], identifiers: Iterable[str]) -> ColumnElement[bool]:
    """As `matches`, for any of several."""
    return column.in_([each for each in identifiers if _IDENTIFIER.fullmatch(each)])


class UtcDateTime(TypeDecorator[datetime]):
    """SQLite forgets the time zone and PostgreSQL answers in the server's; both come back UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


def now() -> datetime:
    return datetime.now(UTC)


# SQLite can alter only those constraints that have names.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)

workspaces = Table(
    "workspaces",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("created_at", UtcDateTime, nullable=False, default=now),
)

# The hidden workspaces in which imports are put together. `expires` is as for a job's lease.
staging_areas = Table(
    "staging_areas",
    metadata,
    Column("id", ForeignKey(workspaces.c.id, ondelete="CASCADE"), primary_key=True),
    Column("owner_id", String(32), nullable=False),
    Column("expires", Double, nullable=False),
)

# One row for each browser or script that has given the access password.
admissions = Table(
    "admissions",
    metadata,
    Column("digest", String(64), primary_key=True),
    Column("created_at", UtcDateTime, nullable=False, default=now),
)

systems = Table(
    "systems",
    metadata,
    Column("id", String(32), primary_key=True),
    Column(
        "workspace_id", ForeignKey(workspaces.c.id, ondelete="CASCADE"), nullable=False, index=True
    ),
    Column("name", Text, nullable=False),
    Column("basis", String(16), nullable=False),
    Column("source", Text, nullable=False),
    Column("notes", JSON, nullable=False),
    Column("created_at", UtcDateTime, nullable=False, default=now),
    Column("filename", Text, nullable=False),
    # Large columns come last: SQLite reads through a row to reach a column.
    Column("cloud_points", JSON, nullable=False),
    # What each phase of each tie line summed to in the file, with 1 for a perfect sum.
    Column("sums", JSON, nullable=False),
    Column("answers", JSON, nullable=False),
    Column("upload", LargeBinary, nullable=False),
    Column("kind", String(32), nullable=False, server_default="tie-lines"),
    # Its owner's own words. `notes` are the reader's.
    Column("note", Text, nullable=False, server_default=""),
    # The older system that this one supersedes, which may have been deleted since.
    Column("corrects", String(32), index=True),
    # Solute, carrier and solvent, if its owner has chosen them.
    Column("roles", JSON(none_as_null=True)),
    # For lists. The digests find namesakes: PostgreSQL cannot index a text of any length.
    Column("point_count", Integer, nullable=False, server_default="0"),
    Column("lowest_temperature", Double, nullable=False, server_default="0"),
    Column("highest_temperature", Double, nullable=False, server_default="0"),
    Column("name_digest", String(16), nullable=False, server_default=""),
    Column("file_digest", String(16), nullable=False, server_default=""),
    # In bytes, with its components and points.
    Column("size", Integer, nullable=False, server_default="0"),
    Index("ix_systems_size", "workspace_id", "size"),
    Index("ix_systems_newest", "workspace_id", "created_at", "id"),
    Index(
        "ix_systems_alike",
        "workspace_id",
        "name_digest",
        "lowest_temperature",
        "highest_temperature",
        "file_digest",
        "created_at",
        "id",
    ),
)

components = Table(
    "components",
    metadata,
    Column("system_id", ForeignKey(systems.c.id, ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("molar_mass", Double),
    Column("r", Double),
    Column("q", Double),
    Column("cas", Text),
)

tie_lines = Table(
    "tie_lines",
    metadata,
    Column("system_id", ForeignKey(systems.c.id, ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("temperature", Double, nullable=False),
    # Mole fractions, in the order of the components.
    Column("phase_1", JSON, nullable=False),
    Column("phase_2", JSON, nullable=False),
    Column("feed", JSON(none_as_null=True)),
    Column("source_row", Integer),
    # In kPa.
    Column("pressure", Double),
    # Of both phases, with null for a fraction that has none.
    Column("uncertainties", JSON(none_as_null=True)),
)

# Of a system of another kind than tie lines, in the units of `BinaryData`.
binary_points = Table(
    "binary_points",
    metadata,
    Column("system_id", ForeignKey(systems.c.id, ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("temperature", Double, nullable=False),
    Column("x", Double, nullable=False),
    Column("value", Double, nullable=False),
    Column("y", Double),
    Column("uncertainty", Double),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", String(32), primary_key=True),
    Column(
        "workspace_id", ForeignKey(workspaces.c.id, ondelete="CASCADE"), nullable=False, index=True
    ),
    # The study of which this is a run.
    Column("parent_id", ForeignKey("jobs.id", ondelete="CASCADE"), index=True),
    Column("kind", String(32), nullable=False),
    Column("status", String(16), nullable=False),
    Column("progress", Double, nullable=False),
    Column("stage", Text, nullable=False),
    Column("error", Text),
    Column("attempts", Integer, nullable=False),
    # Known to take long, so that it lets other jobs go first.
    Column("lengthy", Boolean, nullable=False, default=False),
    Column("lease_pool", String(32)),
    Column("lease_holder", String(32)),
    # Seconds since 1970 on the database's clock, so that workers' clocks need not agree.
    Column("lease_expires", Double),
    Column("share_token", String(32), unique=True),
    Column("created_at", UtcDateTime, nullable=False, default=now),
    Column("started_at", UtcDateTime),
    Column("finished_at", UtcDateTime),
    Column("options", JSON, nullable=False),
    Column("convergence", JSON, nullable=False),
    Column("result", JSON(none_as_null=True)),
    # What its owner calls it, if anything.
    Column("name", Text),
    Column("size", Integer, nullable=False, server_default="0"),
    Index("ix_jobs_size", "workspace_id", "size"),
    Index("ix_jobs_status", "status", "created_at"),
    Index("ix_jobs_newest", "workspace_id", "kind", "created_at", "id"),
    # A search need not read through every result to reach the few names.
    Index(
        "ix_jobs_named",
        "workspace_id",
        "name",
        "id",
        sqlite_where=text("name IS NOT NULL"),
        postgresql_where=text("name IS NOT NULL"),
    ),
)

# The stored systems that a job works on. It has none if its options are its whole input.
job_inputs = Table(
    "job_inputs",
    metadata,
    Column("job_id", ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("system_id", ForeignKey(systems.c.id, ondelete="CASCADE"), nullable=False, index=True),
)

# The workspace's library. `fingerprint` stands for a pair's substances, model and numbers.
saved_pairs = Table(
    "saved_pairs",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("workspace_id", ForeignKey(workspaces.c.id, ondelete="CASCADE"), nullable=False),
    Column("fingerprint", String(64), nullable=False),
    Column("created_at", UtcDateTime, nullable=False, default=now),
    Column("entry", JSON, nullable=False),
    UniqueConstraint("workspace_id", "fingerprint"),
)

# The worker processes that have lately shown a sign of life.
workers = Table(
    "workers",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("host", Text, nullable=False),
    Column("compiling", Boolean, nullable=False),
    Column("expires", Double, nullable=False),
)

# The index of the ThermoML Archive. It belongs to no workspace, and its rows are only ever added.
published_articles = Table(
    "published_articles",
    metadata,
    # The DOI in lower case.
    Column("id", Text, primary_key=True),
    Column("doi", Text, nullable=False),
    # Of the file that was read, so that a second run need not parse it.
    Column("digest", String(32), nullable=False),
    Column("first_author", Text, nullable=False),
    Column("year", Text, nullable=False),
    Column("title", Text, nullable=False),
    Column("citation", Text, nullable=False),
)

# Each name under which a substance is found. A substance is its InChIKey, where it has one.
published_names = Table(
    "published_names",
    metadata,
    Column("spelling", Text, primary_key=True),
    Column("substance", String(32), primary_key=True, index=True),
    Column("is_preferred", Boolean, primary_key=True),
    Column("name", Text, nullable=False),
    Column("formula", Text, nullable=False),
)

published_sets = Table(
    "published_sets",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("article_id", Text, nullable=False, index=True),
    Column("position", Integer, nullable=False),
    Column("kind", String(32), nullable=False),
    # Its substances, sorted and joined by spaces.
    Column("mixture", Text, nullable=False, index=True),
    Column("size", Integer, nullable=False),
    Column("points", Integer, nullable=False),
    Column("lowest_temperature", Double, nullable=False),
    Column("highest_temperature", Double, nullable=False),
    Column("lowest_pressure", Double),
    Column("highest_pressure", Double),
    Column("components", JSON, nullable=False),
    Column("numbers", JSON, nullable=False),
)
