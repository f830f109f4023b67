"""Measured densities: their records, their builder, and the entry points that read a family."""
