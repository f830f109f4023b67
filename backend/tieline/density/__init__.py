"""Mixture densities: their correlation, and which liquid floats. See docs/method/density.md."""
