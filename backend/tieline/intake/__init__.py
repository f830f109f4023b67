"""From a file to measurements: bytes become a grid of cells, and the grid is interpreted."""

from tieline.intake.reading import read, read_bytes

__all__ = ["read", "read_bytes"]
