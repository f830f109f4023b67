"""Published data: its search, its place on a system's page, and its routes."""
