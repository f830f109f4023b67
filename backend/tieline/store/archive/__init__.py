"""A whole workspace as one file, the same from SQLite and from PostgreSQL."""

from tieline.store.archive.exporting import export_workspace
from tieline.store.archive.importing import Imported, import_workspace

__all__ = ["Imported", "export_workspace", "import_workspace"]
