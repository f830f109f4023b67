from tests.databases import database, settings, system, workspace

__all__ = ["database", "settings", "system", "workspace"]
