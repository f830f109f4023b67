"""Mixture densities: their correlation, and which of two liquids floats. See docs/density.md."""
