"""A job has a name, and may have several systems as its inputs."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    job = sa.ForeignKey("jobs.id", name="fk_job_inputs_job_id", ondelete="CASCADE")
    system = sa.ForeignKey("systems.id", name="fk_job_inputs_system_id", ondelete="CASCADE")
    op.create_table(
        "job_inputs",
        sa.Column("job_id", sa.String(32), job, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("system_id", sa.String(32), system, nullable=False),
    )
    op.create_index("ix_job_inputs_system_id", "job_inputs", ["system_id"])
    op.execute(
        "INSERT INTO job_inputs SELECT id, 0, system_id FROM jobs WHERE system_id IS NOT NULL"
    )
    # Only its runs knew a study's systems, and they were made in the order of those.
    op.execute(
        "INSERT INTO job_inputs SELECT parent_id, "
        "row_number() OVER (PARTITION BY parent_id ORDER BY min(created_at)) - 1, system_id "
        "FROM jobs WHERE parent_id IS NOT NULL GROUP BY parent_id, system_id"
    )
    with op.batch_alter_table("jobs") as jobs:
        jobs.drop_index("ix_jobs_system_id")
        jobs.drop_constraint("fk_jobs_system_id", type_="foreignkey")
        jobs.drop_column("system_id")
        jobs.add_column(sa.Column("name", sa.Text))
