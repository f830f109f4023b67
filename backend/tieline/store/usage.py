"""How much a workspace holds, and whether more may be added."""

from pydantic_core import to_json
from sqlalchemy import Connection, Text, cast, func, select

from tieline.store.disk import expect_growth
from tieline.store.errors import TooLargeError
from tieline.store.tables import jobs, saved_pairs, systems
from tieline.store.workspaces import Workspace

# What a system or job takes besides its values: index entries, a name or a note.
ENTRY_BYTES = 1000


class WorkspaceFullError(TooLargeError):
    def __init__(self, limit_bytes: int) -> None:
        super().__init__("with this, the workspace", limit_bytes, "TIELINE_MAX_WORKSPACE_BYTES")
        self.args = (f"{self}; delete systems or results that you no longer need",)


def size_of(*values: object) -> int:
    """About the bytes that they take when stored, whatever the database."""
    return sum(len(each if isinstance(each, bytes) else to_json(each)) for each in values)


def used_bytes(workspace: Workspace) -> int:
    with workspace.database.reading() as connection:
        return read_used_bytes(connection, workspace)


def read_used_bytes(connection: Connection, workspace: Workspace) -> int:
    sizes = {
        systems: systems.c.size,
        jobs: jobs.c.size,
        saved_pairs: func.length(cast(saved_pairs.c.entry, Text)),
    }
    return sum(
        connection.scalar(select(func.sum(size)).where(table.c.workspace_id == workspace.id)) or 0
        for table, size in sizes.items()
    )


def require_room(connection: Connection, workspace: Workspace, size: int) -> None:
    """Call it in the transaction that adds so many bytes, before it does."""
    expect_growth(connection)
    limit = workspace.max_bytes
    if limit is not None and read_used_bytes(connection, workspace) + size > limit:
        raise WorkspaceFullError(limit)
