"""A whole workspace as one file, the same from SQLite and from PostgreSQL."""

from tieline.archive.exporting import export_workspace
from tieline.archive.importing import Imported, import_workspace

__all__ = ["Imported", "export_workspace", "import_workspace"]
