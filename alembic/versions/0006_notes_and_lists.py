"""A system has a note and roles, may correct another, and long lists are read a page at a time."""

import hashlib

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_SUMMARY = {
    "point_count": (sa.Integer, "count(*)"),
    "lowest_temperature": (sa.Double, "min(temperature)"),
    "highest_temperature": (sa.Double, "max(temperature)"),
}


def upgrade() -> None:
    op.add_column("systems", sa.Column("note", sa.Text, nullable=False, server_default=""))
    op.add_column("systems", sa.Column("corrects", sa.String(32)))
    op.add_column("systems", sa.Column("roles", sa.JSON))
    for name, (kind, _) in _SUMMARY.items():
        op.add_column("systems", sa.Column(name, kind, nullable=False, server_default="0"))
    for table in ("tie_lines", "binary_points"):
        own = f"FROM {table} WHERE system_id = systems.id"
        values = ", ".join(f"{name} = (SELECT {how} {own})" for name, (_, how) in _SUMMARY.items())
        op.execute(f"UPDATE systems SET {values} WHERE EXISTS (SELECT 1 {own})")
    _add_digests()
    op.create_index("ix_systems_corrects", "systems", ["corrects"])
    op.create_index("ix_systems_newest", "systems", ["workspace_id", "created_at", "id"])
    likeness = ["name_digest", "lowest_temperature", "highest_temperature", "file_digest"]
    op.create_index("ix_systems_alike", "systems", ["workspace_id", *likeness, "created_at", "id"])
    op.create_index("ix_jobs_newest", "jobs", ["workspace_id", "kind", "created_at", "id"])
    is_named = sa.text("name IS NOT NULL")
    op.create_index(
        "ix_jobs_named",
        "jobs",
        ["workspace_id", "name", "id"],
        sqlite_where=is_named,
        postgresql_where=is_named,
    )


def _add_digests() -> None:
    for name in ("name_digest", "file_digest"):
        op.add_column("systems", sa.Column(name, sa.String(16), nullable=False, server_default=""))
    connection = op.get_bind()
    change = sa.text("UPDATE systems SET name_digest = :name, file_digest = :file WHERE id = :id")
    for row in connection.execute(sa.text("SELECT id, name, filename FROM systems")).all():
        name, file = (hashlib.sha256(text.encode()).hexdigest()[:16] for text in row[1:])
        connection.execute(change, {"id": row.id, "name": name, "file": file})
