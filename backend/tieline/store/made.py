"""Whether something that was made is still of use."""

from sqlalchemy import select, union_all

from tieline.store.tables import jobs, matches, systems
from tieline.store.workspaces import Workspace


def still_stands(workspace: Workspace, identifier: str) -> bool:
    """True of the workspace's systems, and of its jobs unless they failed or were cancelled."""
    system, job = (
        select(table.c.id).where(
            table.c.workspace_id == workspace.id, matches(table.c.id, identifier)
        )
        for table in (systems, jobs)
    )
    either = union_all(system, job.where(jobs.c.status.not_in(("failed", "cancelled"))))
    with workspace.database.reading() as connection:
        return connection.execute(either).first() is not None
