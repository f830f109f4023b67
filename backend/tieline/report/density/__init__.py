"""Figures, tables and downloads of density fits."""
