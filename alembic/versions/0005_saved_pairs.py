"""A workspace keeps a library of pair parameters."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    owner = sa.ForeignKey("workspaces.id", name="fk_saved_pairs_workspace_id", ondelete="CASCADE")
    op.create_table(
        "saved_pairs",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("workspace_id", sa.String(32), owner, nullable=False),
        sa.Column("fingerprint", sa.String(64), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("entry", sa.JSON, nullable=False),
        sa.UniqueConstraint("workspace_id", "fingerprint", name="uq_saved_pairs_workspace_id"),
    )
