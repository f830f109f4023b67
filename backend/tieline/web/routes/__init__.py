"""The routes under /api/v1, one file per resource. A field is never renamed or removed."""
