"""Designing an extraction from a model, and choosing its solvent."""
