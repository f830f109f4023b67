"""Many fits, side by side: optimizers, objectives, models and settings over repeats."""
