"""A system may hold binary data of another kind than tie lines."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    kind = sa.Column("kind", sa.String(32), nullable=False, server_default="tie-lines")
    op.add_column("systems", kind)
    system = sa.ForeignKey("systems.id", name="fk_binary_points_system_id", ondelete="CASCADE")
    op.create_table(
        "binary_points",
        sa.Column("system_id", sa.String(32), system, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("temperature", sa.Double, nullable=False),
        sa.Column("x", sa.Double, nullable=False),
        sa.Column("value", sa.Double, nullable=False),
        sa.Column("y", sa.Double),
        sa.Column("uncertainty", sa.Double),
    )
