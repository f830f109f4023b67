"""An index of published data, which all workspaces share."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.create_table(
        "published_articles",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("doi", sa.Text, nullable=False),
        sa.Column("digest", sa.String(32), nullable=False),
        sa.Column("first_author", sa.Text, nullable=False),
        sa.Column("year", sa.Text, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("citation", sa.Text, nullable=False),
    )
    op.create_table(
        "published_names",
        sa.Column("spelling", sa.Text, primary_key=True),
        sa.Column("substance", sa.String(32), primary_key=True, index=True),
        sa.Column("is_preferred", sa.Boolean, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("formula", sa.Text, nullable=False),
    )
    op.create_table(
        "published_sets",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("article_id", sa.Text, nullable=False, index=True),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("mixture", sa.Text, nullable=False, index=True),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("points", sa.Integer, nullable=False),
        sa.Column("lowest_temperature", sa.Double, nullable=False),
        sa.Column("highest_temperature", sa.Double, nullable=False),
        sa.Column("lowest_pressure", sa.Double),
        sa.Column("highest_pressure", sa.Double),
        sa.Column("components", sa.JSON, nullable=False),
        sa.Column("numbers", sa.JSON, nullable=False),
    )
