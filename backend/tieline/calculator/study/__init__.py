"""Optimizers side by side on equilibrium problems, whose global minima are known."""
