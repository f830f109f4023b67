"""A tie line may have a pressure and stated uncertainties."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("tie_lines", sa.Column("pressure", sa.Double))
    op.add_column("tie_lines", sa.Column("uncertainties", sa.JSON(none_as_null=True)))
