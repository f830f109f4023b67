"""Workspaces, systems with their components and tie lines, and jobs."""

from datetime import UTC, datetime

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _belongs_to(table: str, column: str) -> sa.ForeignKey:
    parent = column.removesuffix("_id") + "s"
    return sa.ForeignKey(f"{parent}.id", name=f"fk_{table}_{column}", ondelete="CASCADE")


def upgrade() -> None:
    identifier, moment = sa.String(32), sa.DateTime(timezone=True)

    workspaces = op.create_table(
        "workspaces",
        sa.Column("id", identifier, primary_key=True),
        sa.Column("created_at", moment, nullable=False),
    )
    op.bulk_insert(workspaces, [{"id": "personal", "created_at": datetime.now(UTC)}])

    op.create_table(
        "admissions",
        sa.Column("digest", sa.String(64), primary_key=True),
        sa.Column("created_at", moment, nullable=False),
    )

    op.create_table(
        "systems",
        sa.Column("id", identifier, primary_key=True),
        sa.Column(
            "workspace_id", identifier, _belongs_to("systems", "workspace_id"), nullable=False
        ),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("basis", sa.String(16), nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("notes", sa.JSON, nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.Column("filename", sa.Text, nullable=False),
        sa.Column("cloud_points", sa.JSON, nullable=False),
        sa.Column("sums", sa.JSON, nullable=False),
        sa.Column("answers", sa.JSON, nullable=False),
        sa.Column("upload", sa.LargeBinary, nullable=False),
    )
    op.create_index("ix_systems_workspace_id", "systems", ["workspace_id"])

    op.create_table(
        "components",
        sa.Column(
            "system_id", identifier, _belongs_to("components", "system_id"), primary_key=True
        ),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("molar_mass", sa.Double),
        sa.Column("r", sa.Double),
        sa.Column("q", sa.Double),
        sa.Column("cas", sa.Text),
    )

    op.create_table(
        "tie_lines",
        sa.Column("system_id", identifier, _belongs_to("tie_lines", "system_id"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("temperature", sa.Double, nullable=False),
        sa.Column("phase_1", sa.JSON, nullable=False),
        sa.Column("phase_2", sa.JSON, nullable=False),
        sa.Column("feed", sa.JSON),
        sa.Column("source_row", sa.Integer),
    )

    op.create_table(
        "jobs",
        sa.Column("id", identifier, primary_key=True),
        sa.Column("workspace_id", identifier, _belongs_to("jobs", "workspace_id"), nullable=False),
        sa.Column("system_id", identifier, _belongs_to("jobs", "system_id")),
        sa.Column(
            "parent_id",
            identifier,
            sa.ForeignKey("jobs.id", name="fk_jobs_parent_id", ondelete="CASCADE"),
        ),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("stage", sa.Text, nullable=False),
        sa.Column("error", sa.Text),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("lengthy", sa.Boolean, nullable=False),
        sa.Column("lease_pool", identifier),
        sa.Column("lease_holder", identifier),
        sa.Column("lease_expires", sa.Double),
        sa.Column("share_token", identifier),
        sa.Column("created_at", moment, nullable=False),
        sa.Column("started_at", moment),
        sa.Column("finished_at", moment),
        sa.Column("options", sa.JSON, nullable=False),
        sa.Column("convergence", sa.JSON, nullable=False),
        sa.Column("result", sa.JSON),
        sa.UniqueConstraint("share_token", name="uq_jobs_share_token"),
    )
    op.create_index("ix_jobs_workspace_id", "jobs", ["workspace_id"])
    op.create_index("ix_jobs_system_id", "jobs", ["system_id"])
    op.create_index("ix_jobs_parent_id", "jobs", ["parent_id"])
    op.create_index("ix_jobs_status", "jobs", ["status", "created_at"])

    op.create_table(
        "workers",
        sa.Column("id", identifier, primary_key=True),
        sa.Column("host", sa.Text, nullable=False),
        sa.Column("compiling", sa.Boolean, nullable=False),
        sa.Column("expires", sa.Double, nullable=False),
    )
