"""Optimizers. They know nothing of chemistry."""
