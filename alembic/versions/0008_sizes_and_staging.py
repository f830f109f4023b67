"""Systems and jobs know their size, and an import is staged out of sight."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    def lengths(*columns: str) -> str:
        return " + ".join(f"coalesce(length(CAST({name} AS TEXT)), 0)" for name in columns)

    width = "(SELECT count(*) FROM components WHERE system_id = systems.id)"
    sizes = {
        "systems": f"length(upload) + point_count * (20 + 40 * {width}) + "
        + lengths("source", "notes", "cloud_points", "sums", "answers"),
        "jobs": lengths("options", "convergence", "result"),
    }
    for table, size in sizes.items():
        op.add_column(table, sa.Column("size", sa.Integer, nullable=False, server_default="0"))
        op.execute(f"UPDATE {table} SET size = 1000 + {size}")
        op.create_index(f"ix_{table}_size", table, ["workspace_id", "size"])
    hidden = sa.ForeignKey("workspaces.id", name="fk_staging_areas_id", ondelete="CASCADE")
    op.create_table(
        "staging_areas",
        sa.Column("id", sa.String(32), hidden, primary_key=True),
        sa.Column("owner_id", sa.String(32), nullable=False),
        sa.Column("expires", sa.Double, nullable=False),
    )
